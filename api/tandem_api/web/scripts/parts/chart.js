// Vehicles against peak or balance. Each scenario is a button, and the arrow keys step through them.

import { button, h, refill, svg } from "../dom.js";
import { amount, percent, toPercent } from "../format.js";
import { hasDesign, judged, standing } from "./scenarios.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [380, 190, 44, 374, 14, 152];
const STEPS = { ArrowLeft: -1, ArrowDown: -1, ArrowRight: 1, ArrowUp: 1 };

export function chart(options, onShow) {
  const balance = options.objective === "mse" ? "mse" : "mad";
  let measure = options.objective;
  let state = null;
  const element = h("div", { class: "chart" });

  function render(next = state) {
    state = next;
    const tab = (key, name, title) =>
      button(name, () => ((measure = key), render()), {
        "aria-pressed": measure === key,
        "data-key": key,
        title,
      });
    const tabs = h(
      "div",
      { class: "tabs", role: "group", "aria-label": "The chart shows" },
      tab("peak", "Peak", "The workload of the busiest vehicle"),
      tab(balance, "Balance", `The workloads' mean ${balance === "mse" ? "squared" : "absolute"} deviation`),
    );
    const picture = plot(state, options, measure, onShow);
    const key = h(
      "ul",
      { class: "legend" },
      [
        [recommendedMark, "Recommended"],
        [feasibleMark, "Feasible"],
        [infeasibleMark, "Not feasible"],
        picture.querySelector(".off-scale") && [offScaleMark, "Higher"],
        picture.querySelector(".running") && [runningMark, "Running"],
      ]
        .filter(Boolean)
        .map(([mark, name]) =>
          h("li", {}, svg("svg", { viewBox: "-9 -9 18 18", width: 16 }, mark(0, 0, 4)), name),
        ),
    );
    refill(element, tabs, picture, key);
  }

  return { element, render };
}

function plot({ scenarios, shown, selected }, options, measure, onShow) {
  const designs = scenarios.filter(hasDesign);
  const valueOf = (scenario) => judged(scenario, options)[measure];
  const ticks = valueTicks(designs, valueOf, measure === "peak" ? options.max_workload : 0);
  const first = scenarios[0].loop_count;
  const slot = (RIGHT - LEFT) / scenarios.length;
  const x = (scenario) => LEFT + (scenario.loop_count - first + 0.5) * slot;
  const y = (value) => BOTTOM - Math.min(value / ticks.at(-1), 1) * (BOTTOM - TOP);
  const band = Math.min(slot, 44);
  const size = Math.min(Math.max(slot / 3, 1.5), 4.5);
  const rule = (value, name) => svg("line", { class: name, x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) });
  const inScale = designs.filter((scenario) => valueOf(scenario) <= ticks.at(-1));
  const every = Math.max(roundStep(scenarios.length / 13), 1);

  function point(scenario, index) {
    const count = scenario.loop_count;
    const value = valueOf(scenario);
    const figure = measure === "mse" ? amount(value) : percent(value, options.max_workload);
    const words = `${count} vehicles: ${measure} ${figure}. ${count === selected ? "Recommended" : standing(scenario)[1]}`;
    let mark = scenario.feasible ? feasibleMark : infeasibleMark;
    if (value > ticks.at(-1)) mark = offScaleMark;
    if (count === selected) mark = recommendedMark;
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
        ...{ tabindex: count === shown ? 0 : -1, "data-key": count, onclick: () => onShow(count), onkeydown },
      },
      svg("title", {}, words),
      svg("rect", { x: x(scenario) - band / 2, y: TOP - 10, width: band, height: BOTTOM - TOP + 10, rx: 3 }),
      mark(x(scenario), y(value), size),
    );
  }

  const points = designs.map(point);
  const tickText = (value) => (measure === "mse" ? amount(value) : `${toPercent(value)}%`);
  const limit = options.max_workload;
  // On the side of the line where the last point is not.
  const nameShift = designs.length && valueOf(designs.at(-1)) > limit ? 13 : -5;
  return svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "group", "aria-label": `Vehicles against ${measure}` },
    ticks.map((value) => [
      rule(value, "grid"),
      svg("text", { class: "end", x: LEFT - 6, y: y(value) + 4 }, tickText(value)),
    ]),
    scenarios
      .filter((scenario) => scenario.loop_count % every === 0)
      .map((scenario) => svg("text", { x: x(scenario), y: BOTTOM + 16 }, scenario.loop_count)),
    svg("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 5 }, "Vehicles"),
    svg("polyline", { class: "trend", points: inScale.map((s) => `${x(s)},${y(valueOf(s))}`).join(" ") }),
    measure === "peak" && [
      rule(limit, "limit-line"),
      svg(
        "text",
        { class: "end limit-name", x: RIGHT, y: y(limit) + nameShift },
        `Limit ${toPercent(limit)}%`,
      ),
    ],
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

function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((step) => step * power).find((step) => step >= least);
}

const feasibleMark = (cx, cy, r) => svg("circle", { class: "feasible", cx, cy, r });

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
