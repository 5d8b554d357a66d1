import { post } from "../api/client.js";
import { button, fill, h, hint, setOff } from "../dom.js";
import { fixed } from "../format.js";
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
    // The button is about to go, and would take the keyboard's place with it.
    if (job.finished_at && element.contains(document.activeElement)) document.querySelector("h1").focus();
    element.hidden = Boolean(job.finished_at);
    setOff(cancel, job.cancel_requested);
    bar.value = job.progress.fraction;
    const queued = job.status === "queued";
    const doing = queued ? "Waiting for a worker…" : describe(job);
    fill(words, job.cancel_requested ? "Stopping…" : [doing, job.seconds_left != null && estimate(job)]);
    fill(
      note,
      queued && performance.now() - opened > PATIENCE_MS
        ? "The workers are busy or not running. The job starts as soon as one is free."
        : "Cancelling keeps what has been found. You can leave this page and come back.",
    );
  }

  return { element, render };
}

/** Coarse, since it is a guess. */
function estimate({ status, seconds_left: seconds }) {
  let time = `${Math.max(Math.ceil(seconds / 5), 1) * 5} s`;
  if (seconds > 55)
    time = seconds < 5400 ? `${Math.ceil(seconds / 60)} min` : `${fixed(seconds / 3600, 1)} h`;
  return status === "queued" ? ` It will then take about ${time}.` : `, about ${time} left`;
}
