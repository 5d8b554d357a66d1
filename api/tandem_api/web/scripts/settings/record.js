// The one record of what the user has set: a stored plant, and what was typed for it. The address names the
// record, so every step of the browser's history finds it as it is now, also after a new reading or a new floor.

import { link, remember } from "../address.js";
import { get, post } from "../api/client.js";
import { getResult } from "../api/jobs.js";
import { shelf } from "../shelf.js";
import { Settings } from "./settings.js";

const records = shelf(sessionStorage, "settings");
// What each job was started with. It outlasts the tab, as the job does.
export const submitted = shelf(localStorage, "jobs");

// Asked for more vehicles, the search must not be held to the old range or the old design.
const NARROWING = ["loops/min", "loops/max", "start", "max_moves", "hold"];

/** Fills in fields of a plant's form before it is first opened. */
export const prefill = (plantId, typed) => records.set(plantId, { plant: plantId, typed });

/** The record of a screen's address. With `like`, it starts as that job's. `below` is the path after the plant's. */
export async function openRecord({ id, query, signal }, below = "") {
  const like = query.get("like");
  const key = query.get("settings") ?? (like ? Date.now().toString(36) : id);
  const kept = records.get(key);
  const settings = await (like && !kept ? settingsLike(like, signal) : load(kept ?? { plant: id }, signal));
  if (query.has("wider")) for (const name of NARROWING) delete settings.typed[name];
  signal.throwIfAborted();

  let plantId = settings.plant.id;
  const save = () => records.set(key, { plant: plantId, typed: settings.typed });
  const place = (screen = "") => [
    `/plants/${plantId}${screen}`,
    { settings: key === plantId ? null : key, like },
  ];
  save();
  remember(...place(below));

  return {
    key,
    settings,
    link: (screen) => link(...place(screen)),

    type(name, entry) {
      settings.typed[name] = entry;
      save();
    },

    /** Goes on with a plant that was made from this one. */
    moveTo(plant) {
      plantId = plant.id;
      save();
    },

    async submit() {
      const asked = { plant: plantId, typed: { ...settings.typed } };
      const demand = { name: settings.value("name"), growth: settings.value("growth") };
      const job = await post("v1/jobs", settings.request(), signal);
      submitted.set(job.id, { ...asked, ...demand });
      return job;
    },
  };
}

const load = async ({ plant, typed }, signal) =>
  new Settings(await get(`v1/instances/${plant}`, signal), typed);

/** A job that this browser did not start, or whose first plant is gone, gives the values that it ran with. */
async function settingsLike(jobId, signal) {
  const kept = submitted.get(jobId);
  const isGone = (error) => (error.status === 404 ? null : Promise.reject(error));
  const asTyped = kept && (await load(kept, signal).catch(isGone));
  return asTyped ?? (await loadJob(jobId, signal)).settings;
}

/** A `job` with its `result`, and the `settings` that were in force. */
export async function loadJob(jobId, signal) {
  const id = encodeURIComponent(jobId);
  const [job, result] = await Promise.all([get(`v1/jobs/${id}`, signal), getResult(id, null, signal)]);
  const plant = await get(`v1/instances/${job.instance_id}`, signal);
  return { job, result, settings: Settings.ofJob(plant, job, result.options) };
}
