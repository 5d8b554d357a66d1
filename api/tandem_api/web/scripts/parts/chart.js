// Vehicles against cost, peak or balance. Each scenario is a button, and the arrow keys step through them.

import { h, refill, svg, tabs } from "../dom.js";
import { amount, money, percent, roundStep, toPercent } from "../format.js";
import { BOTTOM, chartFrame, chartLegend, TOP } from "./chart-frame.js";
import { hasDesign, isUnproven, judged, nameOf } from "./scenarios.js";
import { standingInFull } from "./standing.js";

const AXES = {
  cost: "Cost",
  peak: "Workload of the busiest vehicle",
  mad: "Mean gap to the mean workload; lower is more even",
  mse: "Mean squared gap to the mean workload; lower is more even",
};
const SHORT = new Intl.NumberFormat("en-US", { notation: "compact", maximumSignificantDigits: 3 });
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export function chart(options, onShow) {
  const balance = options.objective === "mse" ? "mse" : "mad";
  let measure = options.objective;
  let state = null;
  const element = h("div", { class: "chart" });

  function render(next = state) {
    state = next;
    const priced = state.scenarios.some((scenario) => scenario.cost);
    const offered = [
      priced && ["cost", "Cost", "What the vehicles, transfers and conveyors cost"],
      ["peak", "Peak", "The workload of the busiest vehicle"],
      [balance, "Balance", "How far the vehicles' workloads are from their mean"],
    ].filter(Boolean);
    const switcher = tabs("The chart shows", offered, measure, (key) => ((measure = key), render()));
    const picture = plot(state, options, measure, onShow);
    const key = chartLegend([
      [recommendedMark, "Recommended"],
      [feasibleMark, "Feasible"],
      picture.querySelector(".unproven") && [unprovenMark, "Not simulated"],
      [infeasibleMark, "Not feasible"],
      picture.querySelector(".off-scale") && [offScaleMark, "Above the chart"],
      picture.querySelector(".running") && [runningMark, "Running"],
    ]);
    refill(element, switcher, picture, key);
  }

  return { element, render };
}

function plot({ scenarios, shown, selected }, options, measure, onShow) {
  const valueOf = (scenario) =>
    measure === "cost" ? scenario.cost?.total : judged(scenario, options)[measure];
  const designs = scenarios.filter((scenario) => hasDesign(scenario) && valueOf(scenario) != null);
  const currency = measure === "cost" && designs[0]?.currency;
  const write = { cost: (value) => money(value, currency), mse: amount }[measure];
  const ticks = valueTicks(designs, valueOf, measure === "peak" ? options.max_workload : 0);
  const frame = chartFrame({ first: scenarios[0].loop_count, last: scenarios.at(-1).loop_count, ticks });
  const { y, slot } = frame;
  const x = (scenario) => frame.x(scenario.loop_count);
  const band = Math.min(slot, 44);
  const size = Math.min(Math.max(slot / 3, 1.5), 4.5);
  const inScale = designs.filter((scenario) => valueOf(scenario) <= ticks.at(-1));

  const entry = (designs.find((scenario) => scenario.loop_count === shown) ?? designs[0])?.loop_count;

  function point(scenario, index) {
    const count = scenario.loop_count;
    const value = valueOf(scenario);
    const figure = write?.(value) ?? percent(value, options.max_workload);
    const [tone, standing] = standingInFull(scenario, options, { isRecommended: count === selected });
    const words = `${nameOf(scenario)}: ${measure} ${figure}. ${standing}`;
    let mark = tone === "good" ? feasibleMark : infeasibleMark;
    if (isUnproven(scenario, options)) mark = unprovenMark;
    if (value > ticks.at(-1)) mark = offScaleMark;
    if (count === selected && tone === "good") mark = recommendedMark;
    const onkeydown = (event) => {
      const step = event.key === "Enter" || event.key === " " ? 0 : STEPS[event.key];
      if (step === undefined) return;
      event.preventDefault();
      points[index + step]?.focus();
      if (designs[index + step]) onShow(designs[index + step].loop_count);
    };
    return svg(
      "g",
      {
        ...{ class: "point", role: "button", "aria-label": words, "aria-pressed": count === shown },
        ...{ tabindex: count === entry ? 0 : -1, "data-key": count, onclick: () => onShow(count), onkeydown },
      },
      svg("title", {}, words),
      svg("rect", { x: x(scenario) - band / 2, y: TOP - 10, width: band, height: BOTTOM - TOP + 10, rx: 3 }),
      mark(x(scenario), y(value), size),
    );
  }

  const points = designs.map(point);
  const tickText = { cost: SHORT.format, mse: amount }[measure] ?? ((value) => `${toPercent(value)}%`);
  const limit = options.max_workload;
  // On the side of the line where the last point is not.
  const isNameBelow = designs.length && valueOf(designs.at(-1)) > limit;
  return frame.draw(
    { label: `Vehicles against ${measure}`, axis: [AXES[measure], currency && ` in ${currency}`], tickText },
    frame.trend(inScale.map((scenario) => [scenario.loop_count, valueOf(scenario)])),
    measure === "peak" && frame.limit(limit, `Limit ${toPercent(limit)}%`, { isNameBelow }),
    scenarios
      .filter((scenario) => scenario.status === "running")
      .map((scenario) => runningMark(x(scenario), BOTTOM, size)),
    points,
  );
}

/** Hopeless scenarios may lie above the scale, so that they do not flatten those that matter. */
function valueTicks(designs, valueOf, limit) {
  const all = designs.map(valueOf);
  const feasible = designs.filter((scenario) => scenario.feasible).map(valueOf);
  const enough = 1.8 * Math.max(limit, ...feasible, all.length ? Math.min(...all) : 0);
  const highest = Math.max(Math.min(Math.max(...all), enough), 1.1 * limit) || 0.01;
  const step = roundStep(highest / 5);
  return Array.from({ length: Math.ceil(highest / step) + 1 }, (_, index) => index * step);
}

const feasibleMark = (cx, cy, r) => svg("circle", { class: "feasible", cx, cy, r });

const unprovenMark = (cx, cy, r) => svg("circle", { class: "unproven", cx, cy, r });

const runningMark = (cx, cy, r) => svg("circle", { class: "running", cx, cy, r });

const recommendedMark = (cx, cy) => [
  svg("circle", { class: "ring", cx, cy, r: 7.5 }),
  svg("circle", { class: "recommended", cx, cy, r: 4 }),
];

const infeasibleMark = (x, y, r) =>
  svg("path", {
    class: "infeasible",
    d: `M${x - r},${y - r}l${2 * r},${2 * r}m0,${-2 * r}l${-2 * r},${2 * r}`,
  });

const offScaleMark = (x, y, r) =>
  svg("path", { class: "infeasible off-scale", d: `M${x - r},${y}l${r},${-1.4 * r}l${r},${1.4 * r}` });
