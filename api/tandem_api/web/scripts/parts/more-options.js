// The options that few need. They are folded away, but each that is set stays in sight.

import { button, fill, fold, h } from "../dom.js";
import { naturally, toPercent } from "../format.js";
import { group, numberField, row, selectField, shareField, values } from "./fields.js";
import {
  CHOICES,
  DEFAULTS,
  IMPLIED_OBJECTIVES,
  mostLoops,
  optionInWords,
  OPTIONS,
  TABU_SEARCHES,
} from "./settings.js";
import { startDesign } from "./start-design.js";
import { stationGroups } from "./station-groups.js";

const METRICS = Object.entries({ rectilinear: "Along the axes", euclidean: "In straight lines" });

/** `given` are the options that an earlier job had. An empty field means the service's default. */
export function moreOptions(instance, given) {
  const names = instance.stations.map(({ id }) => id).sort(naturally);
  const lists = {
    together: stationGroups(OPTIONS.together[0], "together", names, given.together, update),
    apart: stationGroups(OPTIONS.apart[0], "apart", names, given.apart, update),
    start: startDesign(given.start, update),
  };
  const details = fold("More options", fieldsOf(instance, given, lists));
  const inUse = h("div", { class: "in-use", role: "group", "aria-label": "Options that are set" });
  // Not on change, which comes as a button is pressed: a new row of chips would move it from under the pointer.
  const element = h("div", { oninput: update }, details, inUse);
  const input = (name) => details.querySelector(`[name="${name}"]`);

  /** Switches off what has no use with the rest. */
  function update() {
    const algorithm = input("algorithm").value || "auto";
    const hasTransit = algorithm === "auto" && input("transit").value !== "false";
    const onAisles = Boolean(instance.aisles) && hasTransit && input("floor").value !== "open";
    const off = {
      objective: algorithm in IMPLIED_OBJECTIVES,
      transit: algorithm !== "auto",
      peak_slack: algorithm in IMPLIED_OBJECTIVES || !["mad", "mse"].includes(input("objective").value),
      max_moves: !lists.start.value(),
      max_conveyor_length: onAisles,
    };
    for (const [name, isOff] of Object.entries(off)) input(name).disabled = isOff;
    const tabu = input("tabu_tenure").closest("fieldset");
    tabu.hidden = tabu.disabled = !TABU_SEARCHES.includes(algorithm);
    input("loops").placeholder = lists.start.value()?.loops.length ?? 2;
    input("most_loops").placeholder = lists.start.value()?.loops.length ?? mostLoops(instance);
    const chip = (entry) =>
      button(`${optionInWords(entry)} ✕`, () => clear([entry[0]]), {
        class: "chip",
        title: "Back to the default",
      });
    const set = Object.entries(options());
    fill(
      inUse,
      set.map(chip),
      set.length > 1 && button("Clear all", () => clear(Object.keys(options())), { class: "link" }),
    );
    element.dataset.floor = onAisles ? "aisles" : "open";
  }

  function clear(keys) {
    details.firstChild.focus();
    for (const key of keys.includes("loops") ? [...keys, "most_loops"] : keys) {
      if (lists[key]) lists[key].clear();
      else input(key).value = "";
    }
    update();
  }

  function options() {
    const { loops, most_loops: most, transit, split_flows: split, ...plain } = values(details);
    delete plain.metric;
    const min = loops ?? Math.min(Number(input("loops").placeholder), most);
    const max = most ?? Math.max(Number(input("most_loops").placeholder), loops);
    const listed = Object.entries(lists).map(([key, list]) => [key, list.value()]);
    return {
      ...((loops || most) && { loops: { min, max } }),
      ...plain,
      ...(transit && { transit: false }),
      ...(split && { split_flows: false }),
      ...Object.fromEntries(listed.filter(([, value]) => value && value.length !== 0)),
    };
  }

  update();
  return { element, options, metric: () => input("metric").value };
}

function fieldsOf(instance, given, { together, apart, start }) {
  function number(name, rest) {
    const [label, unit] = OPTIONS[name];
    const [field, placeholder] =
      unit === "%" ? [shareField, toPercent(DEFAULTS[name])] : [numberField, DEFAULTS[name]];
    return field(name, label, { unit, value: given[name], placeholder, ...rest });
  }
  const whole = (name, placeholder = DEFAULTS[name]) => number(name, { step: 1, placeholder });
  /** The first choice is the default. */
  const select = (name, [usual, ...others] = Object.entries(CHOICES[name])) =>
    selectField(name, OPTIONS[name][0], [["", usual[1]], ...others], { value: String(given[name]) });
  const count = (name, label, value) =>
    numberField(name, label, { step: 1, min: 1, max: instance.stations.length, value });
  const range = row(
    count("loops", "Fewest vehicles to try", given.loops?.min),
    count("most_loops", "Most vehicles to try", given.loops?.max),
  );
  range.dataset.option = OPTIONS.loops[0];
  const periods = instance.periods?.map(({ name }) => [name, `${name} alone`]);
  return [
    range,
    row(instance.aisles && select("floor"), periods && select("period", [["", "All periods"], ...periods])),
    group(
      "Layout rules",
      row(number("clearance"), number("max_conveyor_length", { placeholder: "Any" })),
      row(select("split_flows"), whole("max_singletons", `At most ${DEFAULTS.max_singletons}`)),
      selectField("metric", "On an open floor, vehicles drive", METRICS, { value: instance.metric }),
      together.element,
      apart.element,
    ),
    group("Plan again", start.element, whole("max_moves", "Any")),
    group(
      "Search",
      row(select("algorithm"), select("transit")),
      row(
        select("objective", [["", "Cost, or else peak"], ...Object.entries(CHOICES.objective)]),
        number("peak_slack"),
      ),
      number("alpha", {
        max: 1,
        placeholder: "1 for cost, else 0",
        help: "0 picks the fewest vehicles, 1 the best aim.",
      }),
      row(number("effort", { min: 0.001, max: 100 }), number("time_limit", { placeholder: "Any" })),
      row(whole("seed"), number("traffic_factor", { min: 0.1, max: 100 })),
    ),
    group(
      "Tabu search",
      row(["tabu_tenure", "tabu_patience", "tabu_starts"].map((name) => whole(name, "Default"))),
      row(whole("tabu_stations"), whole("tabu_loops"), number("tabu_threshold", { placeholder: "Default" })),
    ),
  ];
}
