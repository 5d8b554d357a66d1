import { link } from "../address.js";
import { h } from "../dom.js";
import { moment, plantName, vehicles } from "../format.js";
import { status } from "./notices.js";
import { designStanding, simulatedStanding } from "./standing.js";

const REFRESH_MS = 2000;

export const jobLink = (job) => link(`/${job.kind === "simulate" ? "simulations" : "jobs"}/${job.id}`);

/** `action(job)` may add a button to the end of each row, and `choice(job)` a box to its start. */
export function jobList(jobs, action = () => null, choice = () => null) {
  const item = (job) =>
    h(
      "li",
      {},
      choice(job),
      h(
        "div",
        {},
        h("a", { href: jobLink(job), "data-key": job.id }, plantName(job.instance_name)),
        h("small", {}, job.reference),
      ),
      status(...outcome(job)),
      h("time", { datetime: job.created_at }, moment(job.created_at)),
      action(job),
    );
  return h("ul", { class: "job-list" }, jobs.map(item));
}

function outcome(job) {
  const found = job.kind !== "simulate" && job.selected_loop_count && vehicles(job.selected_loop_count);
  if (job.status === "queued") return ["info", "Waiting"];
  if (job.status === "running") return ["info", `Running, ${Math.floor(job.progress.fraction * 100)}%`];
  if (job.status === "failed") return ["error", "Failed"];
  if (job.status === "cancelled") return ["warning", found ? `Cancelled, ${found} so far` : "Cancelled"];
  if (job.kind === "simulate") return simulatedStanding(job.standing ?? "unclear");
  if (!found) return ["error", "Nothing feasible"];
  const [tone, words] = designStanding(job.standing ?? "keeps_up");
  return [tone, tone === "good" ? found : `${words}: ${found}`];
}

/** Shows what `load()` answers, and then again whenever that changes, until the screen is left. */
export async function keepFresh(load, show, signal) {
  let last = null;
  async function refresh() {
    const answer = await load();
    if (JSON.stringify(answer) !== last) show(answer);
    last = JSON.stringify(answer);
  }
  async function repeat() {
    if (signal.aborted) return;
    const isWatched = !document.hidden && !document.querySelector("dialog");
    const failure = isWatched && (await refresh().catch((error) => error));
    // After a failure the list stays as it is. Without a key, each new try would ask for one again.
    if (failure?.status !== 401) setTimeout(repeat, REFRESH_MS);
  }
  await refresh();
  setTimeout(repeat, REFRESH_MS);
  return refresh;
}
