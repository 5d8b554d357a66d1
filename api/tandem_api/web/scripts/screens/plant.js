// What was read, the floor with its flows, and the form that starts a job.

import { address, go, link } from "../address.js";
import { get, post, request } from "../api/client.js";
import { getResult } from "../api/jobs.js";
import { firstScreenOf, importPlant, unplacedOf, uploadOf } from "../api/plants.js";
import { card, h, heading, hint } from "../dom.js";
import { amount, counted, inWords, titleOf } from "../format.js";
import { form } from "../parts/fields.js";
import { floor } from "../parts/floor.js";
import { attempt, noticeList } from "../parts/notices.js";
import { optionsForm } from "../parts/options-form.js";
import { periodSwitch } from "../parts/period-switch.js";
import { readingFields, withFieldNames } from "../parts/reading-fields.js";
import { chosenOptions } from "../parts/settings.js";

export async function plantScreen({ id, query, signal }) {
  const earlierJob = query.get("like");
  const draw = async (period) =>
    (await request(address(`v1/instances/${id}/drawing`, { period }), { signal })).text();
  const [plant, drawing, earlier] = await Promise.all([
    get(`v1/instances/${id}`, signal),
    draw(),
    earlierJob && getResult(encodeURIComponent(earlierJob), null, signal),
  ]);
  const { instance } = plant;
  const picture = floor();
  picture.show(drawing);
  const errors = h("div", {});
  const periods = periodSwitch((period) => attempt(errors, async () => picture.show(await draw(period))));
  periods.render(instance.periods, null, "The one with most loads");

  const given = earlier ? chosenOptions(earlier.options, instance) : {};
  // Asked for more vehicles, the search must not be held to the old range or the old design.
  if (query.has("wider")) for (const key of ["loops", "start", "max_moves"]) delete given[key];

  async function solve(job) {
    go(`/jobs/${(await post("v1/jobs", { instance_id: id, ...job }, signal)).id}`);
  }

  const editor = (words) => h("a", { class: "button", href: link(`/plants/${id}/aisles`) }, words);
  const warnings = plant.warnings.map(({ message }) => withFieldNames(message));
  return [
    heading(
      titleOf(plant),
      "Check what was read, then describe the vehicle.",
      editor(instance.aisles ? "Edit the aisles" : "Draw the aisles"),
    ),
    h("div", { class: "stack" }, noticeList("warning", warnings)),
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
        readAgain(uploadOf(id), signal),
      ),
      unplacedOf(plant).length
        ? card(
            "The stations have no places yet",
            hint("The files give no positions."),
            editor("Place the stations"),
          )
        : card("Vehicle and limit", optionsForm(plant, given, solve)),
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
  const notes = plant.notes.map((note) => h("li", {}, withFieldNames(note)));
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

function readAgain(upload, signal) {
  if (!upload) return null;
  const fields = readingFields(upload.options, upload.reading);
  async function submit() {
    const options = { place_stations: upload.options.place_stations ?? false, ...fields.options() };
    go(firstScreenOf(await importPlant({ ...upload, options }, signal)));
  }
  return card(
    "Check the reading",
    hint(
      "Where a column or a unit is wrong, change it and read again.",
      upload.drawn && " The floor stays as you drew it.",
    ),
    form(submit, fields.element, h("button", {}, "Read again")),
  );
}
