// A design that can be shown: its `scenario`, its `drawing`, and how to `exportAs` a file and `simulate` it.

import { address } from "../address.js";
import { post, remove, request } from "./client.js";
import { exportScenario, follow, getResult } from "./jobs.js";

/** A scenario of a job. `alpha()` is asked at each export, so that a report recommends what the page does. */
export async function jobDesign(jobId, scenario, alpha, signal) {
  const exportAs = (format) => exportScenario(jobId, scenario.loop_count, format, alpha(), signal);
  const simulate = (rest) =>
    post("v1/simulations", { job_id: jobId, loop_count: scenario.loop_count, ...rest }, signal);
  return { scenario, exportAs, simulate, drawing: await (await exportAs("svg")).text() };
}

/**
 * Scores `body.design`. A large one becomes a job, which is deleted when nobody waits for it any more
 * (`waiting`) or, once it has ended, when the screen is left (`visit`). Meanwhile `onPreview` may get
 * the scenario by the quick routing.
 */
export async function evaluatedDesign(body, { waiting, visit, onPreview }) {
  // Not aborted: the answer may name a job, which must be deleted.
  const response = await request("v1/evaluations", { method: "POST", body });
  const answer = await response.json();
  if (response.status === 202) {
    const [scenario] = await Promise.all([
      finished(answer.id, waiting, visit),
      body.options.transit && preview(body, onPreview),
    ]);
    return jobDesign(answer.id, scenario, () => null, visit);
  }
  waiting.throwIfAborted();
  const [scenario] = answer.scenarios;
  const exportAs = async (format) => {
    const file = await request(address("v1/evaluations", { format }), { method: "POST", body });
    if (file.status !== 202) return file;
    const { id } = await file.json();
    await finished(id, visit, visit);
    return exportScenario(id, scenario.loop_count, format, null, visit);
  };
  const simulate = (rest) => post("v1/simulations", { ...body, ...rest }, visit);
  return { scenario, exportAs, simulate, drawing: await (await exportAs("svg")).text() };
}

async function preview(body, onPreview) {
  const answer = await post("v1/evaluations", { ...body, options: { ...body.options, transit: false } });
  if (answer.id) discard(answer.id);
  else onPreview(answer.scenarios[0]);
}

// Only tidying up: if it fails, the job stays like any other.
const discard = (jobId) => remove(`v1/jobs/${jobId}`).catch(() => {});

async function finished(jobId, waiting, visit) {
  try {
    const job = await follow(jobId, () => {}, waiting);
    if (job.status !== "succeeded")
      throw new Error(job.scenarios[0].error ?? "The evaluation was cancelled.");
    const { scenarios } = await getResult(jobId, null, waiting);
    visit.addEventListener("abort", () => discard(jobId));
    return scenarios[0];
  } catch (error) {
    discard(jobId);
    throw error;
  }
}
