import { address } from "../address.js";
import { get, remove, request } from "./client.js";

const OUTAGES = [0, 502, 503, 504];

export const getResult = (id, alpha, signal) =>
  get(address(`v1/jobs/${id}/result`, { routes: false, alpha }), signal);

/** `query` has the `format`, and perhaps an `alpha`, a `period` and a `simulation`. */
export const exportScenario = (id, loopCount, query, signal) =>
  request(address(`v1/jobs/${id}/scenarios/${loopCount}/export`, query), { signal });

// Only tidying up: if it fails, the job stays like any other.
export const discard = (id) => remove(`v1/jobs/${id}`).catch(() => {});

/**
 * Passes each state of the job to `onState` until it ends, through outages, and returns the last.
 * It polls, because an EventSource cannot send a key.
 */
export async function follow(id, onState, signal) {
  const offline = document.querySelector("#offline");
  try {
    for (let pause = 150; ; pause = Math.min(pause * 1.3, 1500)) {
      const began = performance.now();
      try {
        const job = await get(`v1/jobs/${id}`, signal);
        await onState(job);
        offline.hidden = true;
        if (job.finished_at) return job;
      } catch (error) {
        if (!OUTAGES.includes(error.status)) throw error;
        offline.hidden = false;
      }
      // A large result takes long to fetch, and should not be fetched all the time.
      await new Promise((resolve) => setTimeout(resolve, Math.max(pause, performance.now() - began)));
    }
  } finally {
    offline.hidden = true;
  }
}
