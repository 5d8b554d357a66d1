// What the user has set for one plant, and what follows from it: the values in force, and the job's request.

import { money, shortened, toPercent } from "../format.js";
import { FieldError } from "../parts/fields.js";
import { FIELD, FIELDS } from "./declared.js";
import { scaledBy } from "./demand.js";
import { withTimes } from "./handling.js";
import { isEmpty, KINDS } from "./kinds.js";

const rootOf = (name) => name.split("/")[0];

const valueAt = (holder, name) => name.split("/").reduce((part, key) => part?.[key], holder);

function put(holder, name, value) {
  const [key, ...rest] = name.split("/");
  if (!rest.length) holder[key] = value;
  else if (holder[key] || value !== undefined) put((holder[key] ??= {}), rest.join("/"), value);
}

export class Settings {
  /** `typed` has the entry of each field that the user has touched, by its name. The rest follow the plant. */
  constructor(plant, typed = {}) {
    Object.assign(this, { plant, instance: plant.instance, typed });
  }

  /** What a job ran with, by the `options` of its result. Each that is not usual counts as typed. */
  static ofJob(plant, job, options) {
    const loops = { ...options.loops, min: job.first_loop_count };
    const all = new Settings(plant);
    for (const field of FIELDS.filter(({ part }) => part === "options")) {
      // A result leaves out the open floor, which is not usual for a plant with aisles.
      const value = valueAt({ floor: "open", ...options, loops }, field.name);
      if (!isEmpty(value)) all.typed[field.name] = KINDS[field.kind].entryOf(value, field);
    }
    // One by one, since what is usual for a field may depend on the others.
    for (const name of Object.keys(all.typed)) {
      const field = FIELD.get(name);
      if (all.value(name) === all.ask(field, "usual")) delete all.typed[name];
    }
    return all;
  }

  /** A part of a field's declaration, which may depend on these settings. */
  ask = (field, key) => (typeof field[key] === "function" ? field[key](this) : field[key]);

  applies = (field) => !field.applies || Boolean(field.applies(this));

  /** What the field holds: what was typed, or else what the plant has. */
  entry(field) {
    if (field.name in this.typed) return this.typed[field.name];
    const stored = field.part === "changes" ? valueAt(this.instance, field.name) : this.ask(field, "stored");
    const isFilled = field.required === true;
    const value = isFilled ? stored || (stored === 0 ? 0 : this.ask(field, "usual")) : stored;
    return value == null || (!isFilled && value === field.usual)
      ? ""
      : KINDS[field.kind].entryOf(value, field);
  }

  read(field) {
    const entry = this.applies(field) ? this.entry(field) : "";
    return isEmpty(entry) ? {} : KINDS[field.kind].read(entry, field, this);
  }

  /** Undefined for a field that is empty, switched off or wrong. */
  given = (name) => this.read(FIELD.get(name)).value;

  /** Whether the field has something other than 0, be it right or wrong. */
  holds = (name) => Boolean(this.given(name) || this.read(FIELD.get(name)).problem);

  /** What is in force. */
  value = (name) => this.given(name) ?? this.ask(FIELD.get(name), "usual") ?? null;

  /** What is in force, or the entry itself if that is wrong. */
  words(field) {
    const [value, entry] = [this.value(field.name), this.entry(field)];
    if (this.read(field).problem) return entry.trim?.() ?? KINDS[field.kind].words(entry);
    const isNone = value === null && field.kind !== "choice";
    return isNone ? (field.empty ?? "None") : KINDS[field.kind].words(value, field, this);
  }

  /** Whether the user has touched a field of this key of the instance, such as `vehicle`. */
  hasTyped = (key) => Object.keys(this.typed).some((name) => rootOf(name) === key);

  /** The fields under More options that hold something, each with its words. */
  get further() {
    return FIELDS.filter((field) => field.folded).flatMap((field) => {
      const { value, problem } = this.read(field);
      return value == null && !problem ? [] : [[field, `${field.label}: ${this.words(field)}`]];
    });
  }

  /** The body that submits the job. It throws if a field cannot be read. */
  request() {
    const fields = FIELDS.filter(this.applies);
    FieldError.throwFor(fields.map((field) => [field.name, this.#checked(field)]));
    const [changes, options] = [{}, {}];
    for (const { part, name } of fields) {
      const key = rootOf(name);
      if (part === "options") put(options, name, this.given(name));
      // An untouched vehicle is not sent, so that one which the files lack stays marked as assumed.
      if (part !== "changes" || !this.hasTyped(key)) continue;
      if (!(key in changes)) changes[key] = structuredClone(this.instance[key] ?? null);
      put(changes, name, this.given(name) ?? (name === key ? null : undefined));
    }
    if (this.hasTyped("station_times"))
      changes.stations = withTimes(this.instance.stations, this.given("station_times") ?? []);
    if (changes.costs && !changes.costs.vehicle) changes.costs = null;
    if (options.loops) options.loops = { min: this.value("loops/min"), max: this.value("loops/max") };
    if (this.value("name") !== this.instance.name) changes.name = this.value("name");
    Object.assign(changes, scaledBy(this.value("growth"), this.value("name")));
    return {
      instance_id: this.plant.id,
      changes,
      options,
      reference: this.given("reference") ?? this.#brief(),
    };
  }

  #checked(field) {
    const read = this.read(field);
    const isMissing = !read.problem && read.value === undefined && this.ask(field, "required");
    if (isMissing)
      return {
        problem: field.required === true ? "Fill this in." : "Give this too, or leave the others empty.",
      };
    const isReversed = field.name === "loops/min" && this.value("loops/min") > this.value("loops/max");
    return isReversed ? { problem: "This is above the most vehicles to try." } : read;
  }

  /** What tells the jobs of one plant apart, for whoever gives them no name. */
  #brief() {
    const [speed, pickup, dropoff, availability] = [
      "speed",
      "pickup_time",
      "dropoff_time",
      "availability",
    ].map((key) => this.given(`vehicle/${key}`));
    const figures = ["acceleration", "turn_rate", "deceleration", "loaded_speed", "length", "width"]
      .map((key) => FIELD.get(`vehicle/${key}`))
      .filter(({ name }) => this.given(name));
    const price = this.given("costs/vehicle");
    const range = [...new Set(["loops/min", "loops/max"].map(this.value))];
    const words = [
      `${speed} m/s, ${pickup} + ${dropoff} s a load, limit ${toPercent(this.value("max_workload"))}%`,
      this.given("target/minutes") && `within ${this.given("target/minutes")} min`,
      ...figures.map((field) => `${field.label.toLowerCase()} ${this.words(field)}`),
      availability && `available ${toPercent(availability)}%`,
      price && `${money(price, this.given("costs/currency"))} a vehicle`,
      (this.given("loops/min") || this.given("loops/max")) && `Vehicles to try: ${range.join(" to ")}`,
      ...this.further.filter(([{ name }]) => rootOf(name) !== "loops").map(([, text]) => text),
    ];
    return shortened(words.filter(Boolean).join(" · "));
  }
}
