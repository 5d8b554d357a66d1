// The tandem system and a shared fleet, sized by the same test: their figures, a chart, and both running.

import { shortRun } from "../api/designs.js";
import { button, card, fill, fold, h, hint, refill } from "../dom.js";
import { counted, duration, money, percent, toPercent, vehicles } from "../format.js";
import { DISPATCHING, fleetSettings, loopSettings, trafficInWords } from "../settings/target.js";
import { floor } from "./floor.js";
import { attempt, status, whileBusy } from "./notices.js";
import { onTimeChart } from "./on-time-chart.js";
import { player } from "./player.js";
import { betterOf, onTimeFigure, provenSide } from "./proof.js";
import { scenarioOf } from "./scenarios.js";
import { flowColumns } from "./simulation-tables.js";
import { table } from "./table.js";

const NAMES = { tandem: "Tandem", shared: "Shared fleet" };

/** `designOf(scenario)` gives a design to simulate. */
export function sideBySide(options, designOf, signal) {
  const [systems, curve, slowest, errors] = Array.from({ length: 4 }, () => h("div", {}));
  const stages = { tandem: h("div", {}), shared: h("div", {}) };
  const flows = fold("The slowest flows of the tandem system", slowest);
  const chartCard = card("Loads on time", curve);
  const element = h(
    "div",
    { class: "stack" },
    h(
      "div",
      { class: "columns even-height" },
      h(
        "section",
        { class: "card", "aria-label": "Both systems" },
        systems,
        hint(trafficInWords(fleetSettings(options).traffic, options.traffic_factor)),
        flows,
        fold("What the test assumes", assumptions(options)),
      ),
      chartCard,
    ),
    errors,
    h("div", { class: "running-systems" }, Object.values(stages)),
  );
  let countOnShow = null;

  async function watch(key, scenario, count) {
    const [design, period] = [designOf(scenario), scenario.proof?.period];
    const settings =
      key === "shared"
        ? { ...fleetSettings(options), shared_fleet: count }
        : { ...loopSettings(options), period };
    const asked = countOnShow;
    const { trace, aisles, drawing = await design.draw(period) } = await shortRun(design, settings, signal);
    if (key === "tandem" && asked !== countOnShow) return;
    const [view, title] = [floor(), `${NAMES[key]}: ${vehicles(count)}`];
    view.show(drawing);
    const stage = h(
      "section",
      { class: "card stage", "aria-label": `${NAMES[key]} as it runs` },
      h(
        "div",
        { class: "stage-caption" },
        h("h2", {}, title),
        aisles && hint("This run is short, so its figures differ a little."),
      ),
      view.element,
    );
    fill(stages[key], stage);
    const close = () => (fill(stages[key]), systems.querySelector(`[data-key=${key}]`)?.focus());
    const playing = player(view, trace, { aisles, moreButtons: button("Close", close) });
    stage.append(playing.element);
    stage.scrollIntoView({ block: "nearest" });
    playing.toggle.focus({ preventScroll: true });
    playing.play();
  }

  /** `selected` is the count that the page recommends, if any. */
  function render(job, result, selected) {
    // As in the report, a count that was simulated stands in for a selected one that was not.
    const scenario = [scenarioOf(result, selected), ...result.scenarios].find(provenSide);
    if (scenario?.loop_count !== countOnShow) fill(stages.tandem);
    countOnShow = scenario?.loop_count;
    const sides = { tandem: provenSide(scenario), shared: result.verdict?.shared };
    const better = result.verdict && betterOf(sides.tandem, sides.shared);
    const waiting = job.finished_at ? "Not simulated" : "Not simulated yet";
    const lacking = {
      tandem: result.verdict || result.complete ? "No design was found that works" : waiting,
      shared: result.verdict ? "No size was found that works" : waiting,
    };
    // A shared fleet is simulated beside a design, and any that is routed will do.
    const routed = scenario?.network ? scenario : result.scenarios.find(({ network }) => network);
    const currency = result.scenarios.find((one) => one.currency)?.currency;

    function system([key, side]) {
      const work = () => attempt(errors, () => watch(key, routed, side.vehicles));
      const isBetter = better === key;
      return h(
        "section",
        { class: isBetter ? "system better" : "system", "aria-label": NAMES[key] },
        h(
          "header",
          {},
          h("h2", {}, NAMES[key], side && `: ${vehicles(side.vehicles)}`),
          isBetter && status("good", advantage(sides)),
        ),
        side ? facts(key, side, options.target, currency) : h("p", {}, `${lacking[key]}.`),
        side &&
          routed &&
          button("Watch it run", ({ currentTarget }) => whileBusy(currentTarget, work), {
            "data-key": key,
            "aria-label": `Watch it run: ${NAMES[key]}`,
          }),
      );
    }

    refill(systems, h("div", { class: "halves" }, Object.entries(sides).map(system)));
    const chart = onTimeChart(result);
    fill(curve, chart ?? hint(`${waiting}.`));
    const late = (scenario ?? scenarioOf(result, result.closest_loop_count))?.proof?.slowest_flows ?? [];
    flows.hidden = !late.length;
    fill(slowest, table("Slowest flows", flowColumns(late), late));
    element.hidden = !chart && !result.verdict;
  }

  return { element, render };
}

function advantage({ tandem, shared }) {
  if (!tandem || !shared) return "Only this works";
  return tandem.cost == null ? "Fewer vehicles" : "Cheaper";
}

function facts(key, side, target, currency) {
  const pairs = [
    side.cost != null && ["Cost", money(side.cost, currency)],
    ["On time", onTimeFigure(side.on_time, target)],
    side.lead_time_p95 != null && ["95% of loads arrive within", duration(side.lead_time_p95)],
    side.busy != null && [
      key === "tandem" ? "The busiest vehicle is busy" : "The average vehicle is busy",
      percent(side.busy),
    ],
    side.blocked != null && ["Busy time lost in traffic", percent(side.blocked)],
  ];
  return h(
    "dl",
    {},
    pairs.filter(Boolean).map(([term, value]) => [h("dt", {}, term), h("dd", {}, value)]),
  );
}

function assumptions(options) {
  const [loops, fleet] = [loopSettings(options), fleetSettings(options)];
  const takes = ({ dispatch }) => `takes ${DISPATCHING[dispatch].toLowerCase()}`;
  const sentences = [
    "Loads appear at random, at steady rates. Rush hours and unplanned stops are not simulated.",
    `A free vehicle ${takes(loops)}.${loops.dispatch === fleet.dispatch ? "" : ` A free vehicle of the shared fleet ${takes(fleet)}.`}`,
    `A transfer holds ${loops.stand_places ? counted(loops.stand_places, "load") : "any number of loads"} in each direction.`,
    `No loop's workload may be above ${toPercent(options.max_workload)}%. The shared fleet gets the same reserve: ` +
      `it must still keep up with ${percent(1 / options.max_workload - 1, null, 0)} more demand.`,
    "The cost of a shared fleet includes only its vehicles. Its traffic control is not counted.",
  ];
  return h(
    "ul",
    { class: "notes" },
    sentences.map((sentence) => h("li", {}, sentence)),
  );
}
