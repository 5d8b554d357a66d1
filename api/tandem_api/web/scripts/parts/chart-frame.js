// What the charts share: numbers of vehicles along the bottom, a value up the side, and a legend.

import { h, svg } from "../dom.js";
import { roundStep } from "../format.js";

const [WIDTH, HEIGHT, LEFT, RIGHT] = [380, 206, 44, 374];
export const [TOP, BOTTOM] = [30, 168];

/** The counts run from `first` to `last`, and the values over the `ticks`. One beyond them lies on the edge. */
export function chartFrame({ first, last, ticks }) {
  const counts = Array.from({ length: last - first + 1 }, (_, index) => first + index);
  const slot = (RIGHT - LEFT) / counts.length;
  const every = Math.max(roundStep(counts.length / 13), 1);
  const [low, high] = [ticks[0], ticks.at(-1)];
  const x = (count) => LEFT + (count - first + 0.5) * slot;
  const y = (value) => BOTTOM - Math.min(Math.max((value - low) / (high - low), 0), 1) * (BOTTOM - TOP);
  const rule = (value, name) => svg("line", { class: name, x1: LEFT, x2: RIGHT, y1: y(value), y2: y(value) });

  return {
    ...{ x, y, slot },

    /** `points` are pairs of a count and a value. */
    trend: (points, name = "") =>
      svg("polyline", {
        class: `trend ${name}`,
        points: points.map(([at, value]) => `${x(at)},${y(value)}`).join(" "),
      }),

    limit: (value, words, { isNameBelow }) => [
      rule(value, "limit-line"),
      svg("text", { class: "end limit-name", x: RIGHT, y: y(value) + (isNameBelow ? 13 : -5) }, words),
    ],

    draw: ({ label, axis, tickText }, ...content) =>
      svg(
        "svg",
        { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "group", "aria-label": label },
        ticks.map((value) => [
          rule(value, "grid"),
          svg("text", { class: "end", x: LEFT - 6, y: y(value) + 4 }, tickText(value)),
        ]),
        counts
          .filter((count) => count % every === 0)
          .map((count) => svg("text", { x: x(count), y: BOTTOM + 16 }, count)),
        svg("text", { class: "axis-name", x: 2, y: 12 }, axis),
        svg("text", { x: (LEFT + RIGHT) / 2, y: HEIGHT - 5 }, "Vehicles"),
        content,
      ),
  };
}

/** `entries` are pairs of a function that draws a mark, and its name. */
export const chartLegend = (entries) =>
  h(
    "ul",
    { class: "legend" },
    entries
      .filter(Boolean)
      .map(([mark, name]) =>
        h("li", {}, svg("svg", { viewBox: "-9 -9 18 18", width: 16 }, mark(0, 0, 4)), name),
      ),
  );
