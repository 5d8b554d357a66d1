// A design that can be shown: its `scenario`, and how to `draw` it, `exportAs` a file and `simulate` it.

import { address } from "../address.js";
import { get, post, request } from "./client.js";
import { discard, exportScenario, follow, getResult } from "./jobs.js";

export const TRACE_MINUTES = 10;

/** A scenario of a job. `alpha()` is asked at each export, so that a report recommends what the page does. */
export function jobDesign(jobId, scenario, alpha, signal) {
  const exportAs = (query) =>
    exportScenario(jobId, scenario.loop_count, { ...query, alpha: alpha() }, signal);
  const simulate = (rest) =>
    post("v1/simulations", { job_id: jobId, loop_count: scenario.loop_count, ...rest }, signal);
  return { scenario, exportAs, simulate, draw: drawer(exportAs) };
}

/** Draws each period once. */
function drawer(exportAs) {
  const drawings = new Map();
  return async (period = null) => {
    if (!drawings.has(period)) drawings.set(period, await (await exportAs({ format: "svg", period })).text());
    return drawings.get(period);
  };
}

/**
 * A few minutes of running, as a `trace`. A shared fleet also has a `drawing` of where it loses time, for which it
 * runs longer. The job that records them is not kept.
 */
export async function shortRun(design, settings, signal) {
  const length = { hours: settings.shared_fleet ? 10 : 0.2, warmup_hours: 2, replications: 2 };
  const { id } = await design.simulate({
    simulation: { ...settings, ...length, trace_minutes: TRACE_MINUTES },
  });
  try {
    const job = await succeeded(id, signal);
    const simulation = await get(`v1/jobs/${id}/simulation`, signal);
    return { trace: simulation.trace, ...(simulation.fleet && (await floorOf(job, simulation, signal))) };
  } finally {
    discard(id);
  }
}

/** The `drawing` for a simulation's job, and the `aisles` if a shared fleet drove in their lanes. */
export async function floorOf(job, { options, fleet, period, loop_count: count }, signal) {
  const [plantPath, isInLanes] = [`v1/instances/${job.instance_id}`, options.traffic === "lanes"];
  const [drawing, plant] = await Promise.all([
    fleet && !isInLanes
      ? request(address(`${plantPath}/drawing`, { period }), { signal })
      : exportScenario(job.id, count, { format: "svg", period, simulation: job.id }, signal),
    isInLanes && get(plantPath, signal),
  ]);
  return { drawing: await drawing.text(), aisles: plant.instance?.aisles };
}

async function succeeded(jobId, signal) {
  const job = await follow(jobId, () => {}, signal);
  if (job.status !== "succeeded") throw new Error(job.scenarios[0].error ?? "The job was cancelled.");
  return job;
}

/**
 * Scores `body.design`. A large one becomes a job, which is deleted when nobody waits for it any more
 * (`waiting`) or, once it has ended, when the screen is left (`visit`). Meanwhile `onPreview`, if given, may get
 * the scenario by the quick routing.
 */
export async function evaluatedDesign(body, { waiting, visit, onPreview }) {
  // Not aborted: the answer may name a job, which must be deleted.
  const response = await request("v1/evaluations", { method: "POST", body });
  const answer = await response.json();
  if (response.status === 202) {
    const [scenario] = await Promise.all([
      finished(answer.id, waiting, visit),
      onPreview && preview(body, onPreview),
    ]);
    return jobDesign(answer.id, scenario, () => null, visit);
  }
  waiting.throwIfAborted();
  const [scenario] = answer.scenarios;
  const exportAs = async (query) => {
    const file = await request(address("v1/evaluations", query), { method: "POST", body });
    if (file.status !== 202) return file;
    const { id } = await file.json();
    await finished(id, visit, visit);
    return exportScenario(id, scenario.loop_count, query, visit);
  };
  const simulate = (rest) => post("v1/simulations", { ...body, ...rest }, visit);
  return { scenario, exportAs, simulate, draw: drawer(exportAs) };
}

async function preview(body, onPreview) {
  const answer = await post("v1/evaluations", {
    ...body,
    options: { ...body.options, transit: false, objective: null },
  });
  if (answer.id) discard(answer.id);
  else onPreview(answer.scenarios[0]);
}

async function finished(jobId, waiting, visit) {
  try {
    await succeeded(jobId, waiting);
    const { scenarios } = await getResult(jobId, null, waiting);
    visit.addEventListener("abort", () => discard(jobId));
    return scenarios[0];
  } catch (error) {
    discard(jobId);
    throw error;
  }
}
