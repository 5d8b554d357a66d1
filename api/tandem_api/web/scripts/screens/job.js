// A job while it runs and when it has ended: the recommendation, the chart, and one scenario's design.

import { link, remember } from "../address.js";
import { get } from "../api/client.js";
import { jobDesign } from "../api/designs.js";
import { follow, getResult } from "../api/jobs.js";
import { button, card, fill, fold, h, heading, hint, refill } from "../dom.js";
import { moment, plantName, vehicles } from "../format.js";
import { alphaSlider } from "../parts/alpha-slider.js";
import { chart } from "../parts/chart.js";
import { designView } from "../parts/design-view.js";
import { transitWarning, violationsOf } from "../parts/findings.js";
import { attempt, noticeList, status } from "../parts/notices.js";
import { progress } from "../parts/progress.js";
import { recommendation } from "../parts/recommendation.js";
import { scenarioTable } from "../parts/scenario-tables.js";
import { hasDesign, scenarioOf, selectedAt } from "../parts/scenarios.js";
import { sideBySide } from "../parts/side-by-side.js";
import { standingInFull } from "../parts/standing.js";
import { workCard } from "../parts/work.js";

// Dragging the slider passes many scenarios, whose drawings nobody will look at.
const SETTLE_MS = 80;

export async function jobScreen({ id, query, signal }) {
  let job = await get(`v1/jobs/${id}`, signal);
  if (job.kind === "simulate") location.replace(link(`/simulations/${id}`));
  let result = await getResult(id, null, signal);
  signal.throwIfAborted();
  const { options } = result;
  const askedAlpha = Number(query.get("alpha") ?? NaN);
  let alpha = askedAlpha >= 0 && askedAlpha <= 1 ? askedAlpha : options.alpha;
  let pinned = Number(query.get("vehicles")) || null;
  let [shown, period] = [null, query.get("period")];
  const designs = new Map();

  const [answer, errors, drawingErrors, remarks, changes, allScenarios] = Array.from({ length: 6 }, () =>
    h("div", { class: "stack" }),
  );
  answer.ariaLive = "polite";
  const settingsLink = (more) => link(`/plants/${job.instance_id}`, { like: id, ...more });
  const running = progress(
    id,
    ({ progress: { done, total } }) =>
      `${options.target ? "Searching and simulating" : "Searching"}: ${done} of ${total} scenarios done`,
  );
  const tradeOff = chart(options, pin);
  const slider = alphaSlider(options, alpha, (value) => {
    alpha = value;
    pin(null);
  });
  const view = designView(options, () => vehicles(shown), signal, {
    period,
    onPeriod,
    sizedFleet: () => result.verdict?.shared,
  });
  const designOf = (scenario) => jobDesign(id, scenario, () => alpha, signal);
  const systems = options.target && sideBySide(options, designOf, signal);
  const whatIf = h("a", { class: "button" }, "What if…");
  const aboutChart = hint();
  const empty = h("p", { class: "placeholder" });
  const caption = h("div", { class: "stage-caption" });

  function pin(loopCount) {
    pinned = loopCount;
    keepPlace();
    render();
  }

  function onPeriod(name) {
    period = name;
    keepPlace();
  }

  /** What is chosen here is in the address, and goes along to What if. */
  function keepPlace() {
    const choice = { vehicles: pinned, alpha: alpha === options.alpha ? null : alpha, period };
    remember(`/jobs/${id}`, choice);
    whatIf.href = link(`/jobs/${id}/what-if`, { ...choice, vehicles: shown });
  }

  function render() {
    const selected = selectedAt(result, alpha);
    const available = result.scenarios.filter(hasDesign).map((scenario) => scenario.loop_count);
    const wanted = [pinned, selected, result.closest_loop_count].find((count) => available.includes(count));
    fill(answer, recommendation(job, result, selected, settingsLink));
    systems?.render(job, result, selected);
    running.render(job);
    tradeOff.render({ scenarios: result.scenarios, shown: wanted, selected });
    fill(aboutChart, result.warnings.find(({ code }) => code === "peak_rises")?.message);
    slider.render(result, alpha, selected);
    refill(allScenarios, scenarioTable(result, selected, showFromTable));
    const back = selected && button(`Back to ${vehicles(selected)}`, () => pin(null), { class: "link" });
    fill(
      caption,
      wanted &&
        wanted !== selected && [
          h("strong", {}, `Showing ${vehicles(wanted)}`),
          status(...standingInFull(scenarioOf(result, wanted), options)),
          back,
        ],
    );
    fill(
      empty,
      job.finished_at ? "There is no design to show." : "The first design appears here in a moment.",
    );
    const told = selected ?? (job.status === "succeeded" && result.closest_loop_count);
    fill(remarks, wanted && wanted !== told && remarksOn(scenarioOf(result, wanted), options));
    empty.hidden = Boolean(wanted);
    view.sheet.hidden = view.loops.hidden = whatIf.hidden = !wanted;
    if (wanted && wanted !== shown) attempt(drawingErrors, () => show(scenarioOf(result, wanted)));
  }

  function showFromTable(loopCount) {
    pin(loopCount);
    scrollTo(0, 0);
  }

  async function show(scenario) {
    const count = (shown = scenario.loop_count);
    view.fade();
    fill(changes, options.start && workCard(scenario, "the design that this job started from"));
    keepPlace();
    if (!designs.has(count)) {
      await new Promise((resolve) => setTimeout(resolve, SETTLE_MS));
      if (shown !== count) return;
      designs.set(count, designOf(scenario));
    }
    await view.show(designs.get(count)).catch((error) => {
      if (shown === count) shown = null; // so that the next click or poll tries again
      throw error;
    });
  }

  async function update(state) {
    const statuses = ({ scenarios }) => scenarios.map((scenario) => scenario.status).join();
    const changed = statuses(state) !== statuses(job) || state.finished_at !== job.finished_at;
    if (changed) result = await getResult(id, null, signal);
    signal.throwIfAborted();
    job = state;
    if (changed) render();
    else running.render(job);
  }

  render();
  if (!job.finished_at) attempt(errors, () => follow(id, update, signal));

  const subtitle = [job.reference, moment(job.created_at)].filter(Boolean).join(" · ");
  const settings = h("a", { class: "button", href: settingsLink() }, "Change settings");
  return [
    heading(plantName(job.instance_name), subtitle, settings, whatIf, view.actions),
    errors,
    running.element,
    answer,
    systems?.element,
    h(
      "div",
      { class: "columns" },
      h(
        "div",
        { class: "stack" },
        h(
          "section",
          { class: "card stage", "aria-label": "The design" },
          caption,
          drawingErrors,
          empty,
          view.sheet,
          remarks,
        ),
        changes,
      ),
      h(
        "div",
        { class: "stack side" },
        card("How many vehicles?", tradeOff.element, aboutChart, slider.element),
        view.loops,
      ),
    ),
    h("div", { class: "card" }, fold("All scenarios", allScenarios), view.tables),
  ];
}

function remarksOn(scenario, options) {
  const warning = transitWarning(scenario, options);
  const warnings = [warning, ...(scenario.warnings ?? []).map(({ message }) => message)].filter(Boolean);
  return [noticeList("error", violationsOf(scenario)), noticeList("warning", warnings)];
}
