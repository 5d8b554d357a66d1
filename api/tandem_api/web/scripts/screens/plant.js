// What was read, the floor with its flows, and the form that starts a job.

import { address, go } from "../address.js";
import { request } from "../api/client.js";
import { firstScreenOf, importPlant, unplacedOf, uploadOf } from "../api/plants.js";
import { button, card, fill, h, heading, hint } from "../dom.js";
import { unsaved } from "../editor/unsaved.js";
import { amount, counted, inWords, titleOf } from "../format.js";
import { form } from "../parts/fields.js";
import { floor } from "../parts/floor.js";
import { attempt, notice, noticeList } from "../parts/notices.js";
import { periodSwitch } from "../parts/period-switch.js";
import { readingFields } from "../parts/reading-fields.js";
import { settingsForm } from "../settings/form.js";
import { openRecord } from "../settings/record.js";
import { plainly } from "../wording.js";

// Warnings that typing in these parts of the form may have mended.
const OUTDATED_BY = { default_vehicle: "vehicle", odd_vehicle: "vehicle", odd_station_time: "station_times" };

export async function plantScreen(visit) {
  const { signal } = visit;
  const record = await openRecord(visit);
  const { plant, instance } = record.settings;
  const draw = async (period) =>
    (await request(address(`v1/instances/${plant.id}/drawing`, { period }), { signal })).text();
  const picture = floor();
  async function show(period) {
    picture.show(await draw(period));
    picture.pointAt(plant.warnings.map(({ message }) => message));
  }
  await show();
  const [errors, warnings] = [h("div", {}), h("div", { class: "stack" })];
  const periods = periodSwitch((period) => attempt(errors, () => show(period)));
  periods.render(instance.periods, null, "The one with most loads");
  const reading = uploadOf(plant.id) && readAgain(uploadOf(plant.id), record, signal);
  const editor = (words) => h("a", { class: "button", href: record.link("/aisles") }, words);

  function warn() {
    // The form asks for the acceleration, and the answer says if it stayed empty.
    const holds = ({ code }) => code !== "no_acceleration" && !record.settings.hasTyped(OUTDATED_BY[code]);
    const toEditor = h("a", { href: record.link("/aisles") }, "Use or discard them");
    fill(
      warnings,
      unsaved.get(record.key)?.canUndo &&
        notice("warning", "Your changes to the floor are not applied yet. ", toEditor),
      noticeList(
        "warning",
        plant.warnings.filter(holds).map(({ message }) => message),
      ),
    );
  }

  async function solve() {
    if (reading?.isPending()) {
      throw new Error(
        "You have changed how the files are read. Choose Read again first, or undo that change.",
      );
    }
    go(`/jobs/${(await record.submit()).id}`);
  }

  warn();
  return [
    heading(
      titleOf(plant),
      "Check what was read, then describe the vehicle.",
      editor(instance.aisles ? "Edit the aisles" : "Draw the aisles"),
    ),
    warnings,
    errors,
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        h(
          "section",
          { class: "card stage", "aria-label": "What was read" },
          periods.element,
          picture.element,
          whatWasRead(plant),
        ),
        reading?.element,
      ),
      unplacedOf(plant).length
        ? card(
            "The stations have no places yet",
            hint("The files give no positions."),
            editor("Place the stations"),
          )
        : card("Vehicle and limit", settingsForm(record, solve, warn)),
    ),
  ];
}

function whatWasRead(plant) {
  const { stations, periods, aisles } = plant.instance;
  const span = (axis) => {
    const coordinates = stations.map((station) => station[axis]);
    return amount(Math.max(...coordinates) - Math.min(...coordinates));
  };
  const parts = [
    plant.flow_count > 0 && counted(plant.flow_count, "flow"),
    plant.routing_count > 0 && counted(plant.routing_count, "product routing"),
    periods && counted(periods.length, "period"),
    aisles && `${counted(aisles.edges.length, "section")} of aisle`,
  ].filter(Boolean);
  const size = `${counted(stations.length, "station")} on ${span("x")} m × ${span("y")} m`;
  const notes = plant.notes.map((note) => h("li", {}, plainly(note)));
  return h(
    "div",
    { class: "reading" },
    h("h2", {}, size, parts.length > 0 && `, with ${inWords(parts)}`),
    notes.length > 0
      ? h("ul", { class: "notes" }, notes)
      : hint("Lengths are in metres, and rates per hour."),
    !aisles && hint("Without aisles, loops cross an open floor and are joined by conveyors."),
  );
}

function readAgain(upload, record, signal) {
  let fields = null;
  const [slot, reminder] = [h("div", {}), h("div", { role: "status" })];
  const inForce = JSON.stringify(readingFields(upload.typed, upload.reading).typed());
  const isPending = () => JSON.stringify(fields.typed()) !== inForce;

  function show(typed) {
    fields = readingFields(typed, upload.reading, remind);
    fill(slot, fields.element);
    remind();
  }

  function remind() {
    upload.pending = fields.typed();
    const undo = button("Undo the change", () => show(upload.typed), { class: "link" });
    fill(
      reminder,
      isPending() && notice("warning", "This change is not applied until you read the files again. ", undo),
    );
  }

  async function submit() {
    const options = { place_stations: upload.options.place_stations ?? false, ...fields.options() };
    const plant = await importPlant({ ...upload, options, typed: fields.typed() }, signal);
    record.moveTo(plant);
    location.replace(record.link(firstScreenOf(plant)));
  }

  show(upload.pending ?? upload.typed);
  const element = card(
    "Check the reading",
    hint(
      "Where a column or a unit is wrong, change it and read again.",
      upload.drawn && " The floor stays as you drew it.",
    ),
    form(submit, [slot, reminder], h("button", {}, "Read again")),
  );
  return { element, isPending };
}
