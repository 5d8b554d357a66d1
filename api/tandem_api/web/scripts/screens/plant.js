// What was read, the floor with its flows, and the form that starts a job.

import { go } from "../address.js";
import { get, post, request } from "../api/client.js";
import { getResult } from "../api/jobs.js";
import { importFiles, uploadOf } from "../api/upload.js";
import { card, fold, h, heading, hint } from "../dom.js";
import { amount, counted, plantName, toPercent } from "../format.js";
import { form, values } from "../parts/fields.js";
import { floor } from "../parts/floor.js";
import { noticeList } from "../parts/notices.js";
import { ASSUMED_VEHICLE, optionsForm } from "../parts/options-form.js";
import { readingFields, withFieldNames } from "../parts/reading-fields.js";

export async function plantScreen({ id, query, signal }) {
  const earlierJob = query.get("like");
  const [plant, drawing, earlier] = await Promise.all([
    get(`v1/instances/${id}`, signal),
    request(`v1/instances/${id}/drawing`, { signal }).then((response) => response.text()),
    earlierJob && getResult(encodeURIComponent(earlierJob), null, signal),
  ]);
  const picture = floor();
  picture.show(drawing);

  async function solve(vehicle, metric, options) {
    const body = {
      ...(await source(plant, vehicle, metric, signal)),
      options,
      reference: label(vehicle, options),
    };
    const job = await post("v1/jobs", body, signal);
    go(`/jobs/${job.id}`);
  }

  return [
    heading(plantName(plant.name), "Check what was read, then describe the vehicle."),
    h(
      "div",
      { class: "stack" },
      noticeList(
        "warning",
        plant.warnings.map(({ message }) => withFieldNames(message)),
      ),
    ),
    h(
      "div",
      { class: "columns" },
      h(
        "section",
        { class: "card stage", "aria-label": "What was read" },
        picture.element,
        whatWasRead(plant, signal),
      ),
      card("Vehicle and limit", optionsForm(plant.instance, earlier?.options ?? {}, solve)),
    ),
  ];
}

/** Tells the jobs of one plant apart. */
const label = ({ speed, pickup_time: pickup, dropoff_time: dropoff }, options) =>
  `${speed} m/s, ${pickup} s to pick up, ${dropoff} s to drop off, limit ${toPercent(options.max_workload)}%`;

/** A stored instance never changes. Reading the files again keeps their warnings with the changed one. */
async function source({ id, instance }, vehicle, metric, signal) {
  const stored = instance.vehicle ?? ASSUMED_VEHICLE;
  const sameVehicle = Object.keys(stored).every((key) => stored[key] === vehicle[key]);
  if (sameVehicle && metric === instance.metric) return { instance_id: id };
  const upload = uploadOf(id);
  if (!upload) return { instance: { ...instance, vehicle, metric } };
  return { instance_id: await importFiles(upload.files, { ...upload.options, ...vehicle, metric }, signal) };
}

function whatWasRead(plant, signal) {
  const { stations } = plant.instance;
  const span = (axis) => {
    const coordinates = stations.map((station) => station[axis]);
    return amount(Math.max(...coordinates) - Math.min(...coordinates));
  };
  const demand = [
    plant.flow_count > 0 && counted(plant.flow_count, "flow"),
    plant.routing_count > 0 && counted(plant.routing_count, "product routing"),
  ].filter(Boolean);
  const size = `${counted(stations.length, "station")} on ${span("x")} m × ${span("y")} m`;
  const notes = h(
    "ul",
    { class: "notes" },
    plant.notes.map((note) => h("li", {}, withFieldNames(note))),
  );
  return h(
    "div",
    { class: "reading" },
    h("h2", {}, size, demand.length > 0 && `, with ${demand.join(" and ")}`),
    plant.notes.length > 0 ? notes : hint("Lengths are in metres, and rates per hour."),
    readAgain(uploadOf(plant.id), signal),
  );
}

function readAgain(upload, signal) {
  if (!upload) return null;
  const fields = h("div", {}, readingFields(upload.options));
  const submit = async () => go(`/plants/${await importFiles(upload.files, values(fields), signal)}`);
  return fold("Wrong units?", form(submit, fields, h("button", {}, "Read again")));
}
