// Edits one scenario's design, and scores it after each step.

import { go, link, remember } from "../address.js";
import { get, post } from "../api/client.js";
import { evaluatedDesign, jobDesign } from "../api/designs.js";
import { button, fill, h, heading, hint, listenForUndo } from "../dom.js";
import { percent, plantName, titleOf, vehicles } from "../format.js";
import { aisleClosing } from "../parts/aisle-closing.js";
import { designView } from "../parts/design-view.js";
import { openDialog } from "../parts/dialog.js";
import { editPanel } from "../parts/edit-panel.js";
import { Edits } from "../parts/edits.js";
import { form, numberField, values } from "../parts/fields.js";
import { inBrief, peakSentence, transitWarning, violationsOf } from "../parts/findings.js";
import { attempt, errorNotice, messagesOf, verdict } from "../parts/notices.js";
import { hasDesign, loopOf, scenarioOf } from "../parts/scenarios.js";
import { standingOf } from "../parts/standing.js";
import { demandSummary, scaledBy } from "../settings/demand.js";
import { loadJob, submitted } from "../settings/record.js";
import { shelf } from "../shelf.js";

// The address has the edits too, but the way back to this screen may be a plain link.
const lastEdits = shelf(sessionStorage, "edits");

export async function whatIfScreen({ id, query, signal }) {
  const count = Number(query.get("vehicles"));
  const { job, result, settings } = await loadJob(id, signal);
  const original = scenarioOf(result, count);
  if (!original || !hasDesign(original)) throw new Error("This job has no design with that many vehicles.");
  const { plant } = settings;
  const { name = titleOf(plant), growth } = submitted.get(id) ?? {};
  const choice = { vehicles: count, alpha: query.get("alpha"), period: query.get("period") };
  const options = { floor: "open", ...result.options, loops: null, start: null, max_moves: null };
  const aisleCount = options.floor === "aisles" ? plant.instance.aisles.edges.length : 0;
  // Without transit the service knows neither aisles nor several periods.
  const hasQuickLook = options.transit && options.floor === "open" && !original.periods;
  const edits = new Edits(original.loops, aisleCount, query.get("edits") ?? lastEdits.get(`${id} ${count}`));
  const designs = new Map([
    [keyOf(new Edits(original.loops)), jobDesign(id, original, () => choice.alpha, signal)],
  ]);
  let [waiting, shown, routed] = [new AbortController(), original, null];
  signal.addEventListener("abort", () => waiting.abort());

  const answer = h("div", { "aria-live": "polite" });
  const errors = h("div", {});
  const designName = () => [vehicles(edits.loops.length), ...edits.summary].join(", ");
  const describe = () => [designName(), demandSummary(edits.demand)].filter(Boolean).join(", ");
  const gestures = {
    onPick(part) {
      if (part.station) panel.select(part.station);
      else if (panel.selected()) drop(part);
      else closing?.pick(part.spot);
    },
    onGrab: ({ station }) => station && (panel.select(station), true),
    onDrop: drop,
  };
  const onDrawn = () => (view.floor.mark("station", panel.selected()), closing?.show(shown));
  const view = designView(options, designName, signal, {
    gestures,
    onDrawn,
    period: choice.period,
    onPeriod,
  });
  const back = h("a", {}, `← ${plantName(job.instance_name)}, ${vehicles(count)}`);
  const closing = aisleCount ? aisleClosing(plant.instance, edits, view.floor) : null;
  const onSelect = (station, reveal) => view.floor.mark("station", station, { reveal });
  const panel = editPanel(edits, plant.instance.stations, { onEdit: score, onSelect, closing });

  function onPeriod(period) {
    choice.period = period;
    keepPlace();
  }

  function keepPlace() {
    remember(`/jobs/${id}/what-if`, { ...choice, edits: edits.saved });
    lastEdits.set(`${id} ${count}`, edits.saved);
    back.href = link(`/jobs/${id}`, choice);
  }

  function drop({ station, loop = loopOf(edits.loops, station) }) {
    const carried = panel.selected();
    if (carried && loop) panel.move(carried, loop);
    // Or the next click on a loop would move it again.
    panel.select(null);
  }

  const editedPlant = () => ({
    instance_id: job.instance_id,
    changes: {
      ...scaledBy(edits.demand, name, growth),
      ...(edits.closed.length && { closed_edges: edits.closed }),
    },
  });

  /** While no station has moved, the scenario's own nodes, transfers and routes stay where they still fit. */
  async function editedDesign() {
    if (edits.moves.length) return { loops: edits.loops };
    routed ??= await get(`v1/jobs/${id}/scenarios/${count}`, signal);
    return { loops: routed.loops, network: routed.network, periods: routed.periods };
  }

  function score() {
    keepPlace();
    waiting.abort();
    waiting = new AbortController();
    const mine = waiting.signal;
    const key = keyOf(edits);
    const work = async () => {
      if (!designs.has(key)) {
        view.fade();
        fill(answer, verdict("info", "Working it out…", h("p", {}, `${describe()}.`)));
        const body = {
          ...editedPlant(),
          design: await editedDesign(),
          options: { ...options, time_limit: null },
        };
        const onPreview =
          hasQuickLook && ((scenario) => mine.aborted || fill(answer, firstLook(scenario, options)));
        const evaluating = evaluatedDesign(body, { waiting: mine, visit: signal, onPreview });
        designs.set(key, await evaluating.finally(() => mine.throwIfAborted()));
      }
      shown = designs.get(key).scenario;
      await view.show(designs.get(key), original);
      if (!mine.aborted) fill(answer, finding(shown, options, describe()));
    };
    attempt(errors, work, (error) => {
      waiting.abort();
      fill(answer);
      // The service refuses a closed aisle that cuts the plant in two, and asking again would not help.
      const remedy =
        error.status === 422 ? button("Undo that", () => panel.undo.click()) : button("Try again", score);
      view.floor.pointAt(messagesOf(error));
      return [errorNotice(error), remedy];
    });
  }

  async function optimise(limits) {
    const again = { ...options, ...limits, algorithm: "auto", start: { loops: edits.loops } };
    const reference = `Optimised from ${designName()}`;
    return post("v1/jobs", { ...editedPlant(), options: again, reference }, signal);
  }

  listenForUndo(panel.undo, panel.redo, signal);
  if (edits.saved) await view.show(designs.values().next().value);
  panel.render();
  score();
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
    h("div", { class: "card" }, view.tables),
  ];
}

const keyOf = (edits) => JSON.stringify([edits.demand, edits.moves, edits.closed]);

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
  const [tone, words] = standingOf(scenario, options);
  return verdict(tone, `${words}: ${description}`, h("p", {}, sentences.filter(Boolean).join(" ")));
}

function offerOptimising(optimise) {
  const fields = h(
    "div",
    {},
    hint("Starts a new job from the edited design, at the demand that you set. The loops keep their names."),
    numberField("max_moves", "Stations that may change loop", { whole: true, placeholder: "Any" }),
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
