import { link } from "../address.js";
import { h } from "../dom.js";
import { moment, plantName, vehicles } from "../format.js";
import { status } from "./notices.js";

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
        h("a", { href: jobLink(job) }, plantName(job.instance_name)),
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
  if (job.kind === "simulate") return ["info", "Finished"];
  return found ? ["good", found] : ["error", "Nothing feasible"];
}
