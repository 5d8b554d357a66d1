import { post } from "../api/client.js";
import { button, fill, h, hint } from "../dom.js";
import { attempt, whileBusy } from "./notices.js";

const PATIENCE_MS = 15_000;

/** A running job's progress with its Cancel button. `describe(job)` says what the workers are doing. */
export function progress(jobId, describe) {
  const opened = performance.now();
  const words = h("strong", {});
  const note = hint();
  const bar = h("progress", { max: 1, "aria-label": "Progress" });
  const errors = h("div", {});
  const stop = () => attempt(errors, async () => render(await post(`v1/jobs/${jobId}/cancel`)));
  const cancel = button("Cancel", () => whileBusy(cancel, stop));
  const element = h(
    "div",
    { class: "card", hidden: true },
    h("div", { class: "progress" }, h("div", {}, words, note), bar, cancel),
    errors,
  );

  function render(job) {
    element.hidden = Boolean(job.finished_at);
    cancel.disabled = job.cancel_requested;
    bar.value = job.progress.fraction;
    const queued = job.status === "queued";
    fill(words, job.cancel_requested ? "Stopping…" : queued ? "Waiting for a worker…" : describe(job));
    fill(
      note,
      queued && performance.now() - opened > PATIENCE_MS
        ? "The workers are busy or not running. The job starts as soon as one is free."
        : "Cancelling keeps what has been found. You can leave this page and come back.",
    );
  }

  return { element, render };
}
