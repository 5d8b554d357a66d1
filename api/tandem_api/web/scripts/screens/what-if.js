// Edits one scenario's design, and scores it after each step.

import { go, link, remember } from "../address.js";
import { get, post } from "../api/client.js";
import { evaluatedDesign, jobDesign } from "../api/designs.js";
import { getResult } from "../api/jobs.js";
import { button, fill, h, heading, hint } from "../dom.js";
import { percent, plantName } from "../format.js";
import { designView } from "../parts/design-view.js";
import { openDialog } from "../parts/dialog.js";
import { editPanel } from "../parts/edit-panel.js";
import { demandSummary, Edits, scaledInstance } from "../parts/edits.js";
import { form, numberField, values } from "../parts/fields.js";
import { attempt, errorNotice, verdict } from "../parts/notices.js";
import { inBrief, peakSentence, transitWarning, violationsOf } from "../parts/findings.js";
import { hasDesign, loopOf, scenarioOf } from "../parts/scenarios.js";

export async function whatIfScreen({ id, query, signal }) {
  const vehicles = Number(query.get("vehicles"));
  const [job, result] = await Promise.all([get(`v1/jobs/${id}`, signal), getResult(id, null, signal)]);
  const original = scenarioOf(result, vehicles);
  if (!original || !hasDesign(original)) throw new Error("This job has no design with that many vehicles.");
  const [{ instance }, unedited] = await Promise.all([
    get(`v1/instances/${job.instance_id}`, signal),
    jobDesign(id, original, () => null, signal),
  ]);
  const options = { ...result.options, loops: null, start: null, max_moves: null };
  const edits = new Edits(original.loops, query.get("edits"));
  const designs = new Map([[keyOf(new Edits(original.loops)), unedited]]);
  let waiting = new AbortController();
  signal.addEventListener("abort", () => waiting.abort());

  const answer = h("div", { "aria-live": "polite" });
  const errors = h("div", {});
  const designName = () => [`${edits.loops.length} vehicles`, edits.moveSummary].filter(Boolean).join(", ");
  const describe = () => [designName(), demandSummary(edits.demand)].filter(Boolean).join(", ");
  const view = designView(options, designName, {
    onPick: (part) => (part.station ? panel.select(part.station) : drop(part)),
    onGrab: ({ station }) => station && (panel.select(station), true),
    onDrop: drop,
  });
  const panel = editPanel(edits, instance.stations, {
    onEdit: score,
    onSelect: (station, reveal) => view.mark("station", station, { reveal }),
  });

  function drop({ station, loop = loopOf(edits.loops, station) }) {
    const carried = panel.selected();
    if (carried && loop && loop !== loopOf(edits.loops, carried)) panel.move(carried, loop);
    // Or the next click on a loop would move it again.
    panel.select(null);
  }

  const plant = () =>
    edits.demand ? { instance: scaledInstance(instance, edits.demand) } : { instance_id: job.instance_id };

  function score() {
    remember(`/jobs/${id}/what-if`, { vehicles, edits: edits.saved });
    waiting.abort();
    waiting = new AbortController();
    const mine = waiting.signal;
    const key = keyOf(edits);
    const work = async () => {
      if (!designs.has(key)) {
        view.fade();
        fill(answer, verdict("info", "Working it out…", h("p", {}, `${describe()}.`)));
        const body = {
          ...plant(),
          design: { loops: edits.loops },
          options: { ...options, time_limit: null },
        };
        const onPreview = (scenario) => mine.aborted || fill(answer, firstLook(scenario, options));
        const evaluating = evaluatedDesign(body, { waiting: mine, visit: signal, onPreview });
        designs.set(key, await evaluating.finally(() => mine.throwIfAborted()));
      }
      view.show(designs.get(key), original);
      view.mark("station", panel.selected());
      fill(answer, finding(designs.get(key).scenario, options, describe()));
    };
    attempt(errors, work, (error) => {
      waiting.abort();
      fill(answer);
      return [errorNotice(error), button("Try again", score)];
    });
  }

  async function optimise(limits) {
    const again = { ...options, ...limits, algorithm: "auto", start: { loops: edits.loops } };
    const reference = `Optimised from ${designName()}`;
    return post("v1/jobs", { ...plant(), options: again, reference }, signal);
  }

  function onKey(event) {
    const isUndo = (event.ctrlKey || event.metaKey) && event.key.toLowerCase() === "z";
    if (!isUndo || event.target.closest("input, dialog")) return;
    event.preventDefault();
    (event.shiftKey ? panel.redo : panel.undo).click();
  }
  addEventListener("keydown", onKey, { signal });

  view.show(unedited);
  panel.render();
  score();
  const back = h(
    "a",
    { href: link(`/jobs/${id}`, { vehicles }) },
    `← ${plantName(job.instance_name)}, ${vehicles} vehicles`,
  );
  return [
    heading(
      "What if…",
      back,
      button("Optimise from here", () => offerOptimising(optimise)),
      view.actions,
    ),
    errors,
    answer,
    h(
      "div",
      { class: "columns" },
      h("section", { class: "card stage editing", "aria-label": "The design" }, view.sheet),
      h("div", { class: "stack side" }, panel.element, view.loops),
    ),
  ];
}

const keyOf = (edits) => JSON.stringify([edits.demand, edits.moves]);

function firstLook({ violations, network }, options) {
  const broken = violations.filter(({ code }) => code !== "overloaded").map(({ message }) => message);
  if (!network) return verdict("error", "Not feasible", h("p", {}, inBrief(broken)));
  const peak = percent(network.peak, options.max_workload);
  const words = `No rule is broken. A quick routing gives a peak of ${peak}, which the careful one may lower.`;
  return verdict("info", "Working it out…", h("p", {}, words));
}

function finding(scenario, options, description) {
  const warning = transitWarning(scenario, options);
  const sentences = scenario.feasible
    ? [peakSentence(scenario, options), warning]
    : [inBrief(violationsOf(scenario))];
  const tone = scenario.feasible ? (warning ? "warning" : "good") : "error";
  const title = `${scenario.feasible ? "Feasible" : "Not feasible"}: ${description}`;
  return verdict(tone, title, h("p", {}, sentences.filter(Boolean).join(" ")));
}

function offerOptimising(optimise) {
  const fields = h(
    "div",
    {},
    hint("Starts a new job from the edited design, at the demand that you set. The loops keep their names."),
    numberField("max_moves", "Stations that may change loop", { step: 1, placeholder: "Any" }),
  );
  async function submit() {
    const job = await optimise(values(fields));
    dialog.close();
    go(`/jobs/${job.id}`);
  }
  const cancel = button("Cancel", () => dialog.close());
  const dialog = openDialog(
    "Optimise from here",
    form(submit, fields, cancel, h("button", { class: "primary" }, "Optimise")),
  );
}
