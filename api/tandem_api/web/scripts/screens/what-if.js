// Edits one scenario's design, and scores it after each step.

import { link, remember } from "../address.js";
import { post } from "../api/client.js";
import { evaluatedDesign, jobDesign } from "../api/designs.js";
import { button, fill, h, heading, listenForUndo, setOff } from "../dom.js";
import { percent, plantName, shortened, titleOf, vehicles } from "../format.js";
import { aisleClosing } from "../parts/aisle-closing.js";
import { designView } from "../parts/design-view.js";
import { editPanel } from "../parts/edit-panel.js";
import { Edits } from "../parts/edits.js";
import { inBrief, peakSentence, transitWarning, violationsOf } from "../parts/findings.js";
import { attempt, errorNotice, messagesOf, verdict } from "../parts/notices.js";
import { offerOptimising } from "../parts/optimising.js";
import { delivers, fleetNeeds, goalOf, provenSide } from "../parts/proof.js";
import { hasDesign, isUnproven, scenarioOf } from "../parts/scenarios.js";
import { standingOf } from "../parts/standing.js";
import { workCard } from "../parts/work.js";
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
  const options = { floor: "open", ...result.options, loops: null, keep_layout: false };
  const aisleCount = options.floor === "aisles" ? plant.instance.aisles.edges.length : 0;
  // Without transit the service knows neither aisles nor several periods.
  const hasQuickLook = options.transit && options.floor === "open" && !original.periods;
  const edits = new Edits(original, aisleCount, query.get("edits") ?? lastEdits.get(`${id} ${count}`));
  const unedited = new Edits(original).key;
  const designs = new Map([[unedited, jobDesign(id, original, () => choice.alpha, signal)]]);
  let [waiting, shown, installed] = [new AbortController(), original, null];
  signal.addEventListener("abort", () => waiting.abort());

  const answer = h("div", { "aria-live": "polite", tabindex: -1, class: "finding" });
  const [errors, toDo] = [h("div", {}), h("div", {})];
  const optimising = button("Optimise from here", () => offerOptimising(options, edits.touched, optimise));
  const designName = () => [vehicles(edits.loops.length), ...edits.summary].join(", ");
  const describe = () => [designName(), demandSummary(edits.demand)].filter(Boolean).join(", ");
  const gestures = {
    onPick(part) {
      if (part.station) panel.select(part.station);
      else if (panel.selected()) panel.drop(part);
      else closing?.pick(part.spot);
    },
    onGrab: ({ station }) => station && (panel.select(station), true),
    onDrop: (part) => panel.drop(part),
  };
  const onDrawn = () => (view.floor.mark("station", panel.selected()), closing?.show(shown));
  const view = designView(options, designName, signal, {
    gestures,
    onDrawn,
    period: choice.period,
    onPeriod,
    sizedFleet: () => result.verdict?.shared,
  });
  const back = h("a", {}, `← ${plantName(job.instance_name)}, ${vehicles(count)}`);
  const closing = aisleCount ? aisleClosing(plant.instance, edits, view.floor) : null;
  const onSelect = (station, reveal) => view.floor.mark("station", station, { reveal });
  const loopsOnShow = () => designs.get(edits.key)?.scenario.loops ?? edits.loops;
  const panel = editPanel(edits, plant.instance.stations, { onEdit: score, onSelect, loopsOnShow, closing });

  function onPeriod(period) {
    choice.period = period;
    keepPlace();
  }

  function keepPlace() {
    remember(`/jobs/${id}/what-if`, { ...choice, edits: edits.saved });
    lastEdits.set(`${id} ${count}`, edits.saved);
    back.href = link(`/jobs/${id}`, choice);
  }

  const editedPlant = () => ({
    instance_id: job.instance_id,
    changes: {
      ...scaledBy(edits.demand, name, growth),
      ...(edits.closed.length && { closed_edges: edits.closed }),
      ...(edits.places.length && { moved_stations: edits.places }),
    },
  });

  const editsInWords = () => [...(options.edits ?? []), ...edits.sentences(closing?.nameOf)].map(shortened);

  /** The edited loops, on the layout of the job's design unless a new one is asked for. */
  async function evaluation(target) {
    installed ??= await designFile(designs.get(unedited));
    const edited = {
      start: installed,
      keep_layout: !edits.isLaidAnew,
      hold: edits.held,
      edits: editsInWords(),
    };
    return {
      ...editedPlant(),
      design: { loops: edits.loops },
      options: { ...options, ...edited, max_moves: null, time_limit: null, target },
    };
  }

  /** A simulation takes too long to follow each edit, so the target counts only when `isProving`. */
  function score({ isProving = false } = {}) {
    keepPlace();
    waiting.abort();
    waiting = new AbortController();
    const mine = waiting.signal;
    const { key } = edits;
    const work = async () => {
      setOff(optimising, true);
      if (isProving || !designs.has(key)) {
        view.fade();
        fill(
          answer,
          verdict("info", isProving ? "Simulating…" : "Calculating…", h("p", {}, `${describe()}.`)),
        );
        fill(toDo);
        const body = await evaluation(isProving ? options.target : null);
        const onPreview =
          hasQuickLook &&
          !isProving &&
          ((scenario) => mine.aborted || fill(answer, firstLook(scenario, options)));
        const evaluating = evaluatedDesign(body, { waiting: mine, visit: signal, onPreview });
        designs.set(key, await evaluating.finally(() => mine.throwIfAborted()));
      }
      shown = designs.get(key).scenario;
      await view.show(designs.get(key), original);
      if (mine.aborted) return;
      fill(answer, finding(shown, options, describe(), prove));
      fill(toDo, key !== unedited && workCard(shown, "the design before your edits"));
      setOff(optimising, false);
    };
    attempt(errors, work, (error) => {
      waiting.abort();
      fill(answer);
      // The service refuses a closed aisle that cuts the plant in two, and asking again would not help.
      const remedy =
        error.status === 422
          ? button("Undo that", () => panel.undo.click())
          : button("Try again", () => score({ isProving }));
      view.floor.pointAt(messagesOf(error));
      return [errorNotice(error), remedy];
    });
  }

  function prove() {
    // The button is about to go, and would take the keyboard's place with it.
    answer.focus();
    score({ isProving: true });
  }

  async function optimise(limits) {
    const start = await designFile(designs.get(edits.key));
    const again = { ...options, ...limits, algorithm: "auto", start, edits: editsInWords() };
    const reference = `Optimised from ${designName()}`;
    return post("v1/jobs", { ...editedPlant(), options: again, reference }, signal);
  }

  listenForUndo(panel.undo, panel.redo, signal);
  if (edits.saved) await view.show(designs.values().next().value);
  panel.render();
  score();
  return [
    heading("What if…", back, optimising, view.actions),
    errors,
    answer,
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        h("section", { class: "card stage editing", "aria-label": "The design" }, view.sheet),
        toDo,
      ),
      h("div", { class: "stack side" }, panel.element, view.loops),
    ),
    h("div", { class: "card" }, view.tables),
  ];
}

/** With its layout and its routes. */
const designFile = async (design) => (await design.exportAs({ format: "design" })).json();

function firstLook({ violations, network }, options) {
  const broken = violations.filter(({ code }) => code !== "overloaded").map(({ message }) => message);
  if (!network) return verdict("error", "Not feasible", h("p", {}, inBrief(broken)));
  const peak = percent(network.peak, options.max_workload);
  const words = `No rule is broken. A quick routing gives a peak of ${peak}. The careful routing may lower it.`;
  return verdict("info", "Calculating…", h("p", {}, words));
}

function finding(scenario, options, description, prove) {
  const { proof, fleet_sizing: sizing } = scenario;
  const [tandem, needsProof] = [provenSide(scenario), isUnproven(scenario, options)];
  const sentences = scenario.feasible
    ? [
        tandem && `${delivers(scenario.loop_count, tandem.on_time, proof.target)}.`,
        tandem && sizing && fleetNeeds(tandem, sizing.shared),
        peakSentence(scenario, options),
        transitWarning(scenario, options),
        needsProof && `Only a simulation can show whether it delivers ${goalOf(options.target)}.`,
      ]
    : [inBrief(violationsOf(scenario))];
  const [tone, words] = standingOf(scenario, options);
  return verdict(
    tone,
    `${words}: ${description}`,
    h("p", {}, sentences.filter(Boolean).join(" ")),
    needsProof && button("Prove it", prove),
  );
}
