// The share of loads on time against the number of vehicles, for the loops and for a shared fleet.

import { h, hint, svg } from "../dom.js";
import { minutes, roundStep, toPercent, vehicles } from "../format.js";
import { chartFrame, chartLegend } from "./chart-frame.js";
import { onTimeFigure } from "./proof.js";

const dot = (cx, cy, r) => svg("circle", { cx, cy, r });
const square = (x, y, r) => svg("rect", { x: x - r, y: y - r, width: 2 * r, height: 2 * r });

/** There is no chart before anything is simulated. */
export function onTimeChart({ scenarios, options, verdict }) {
  const { target } = options;
  const loops = scenarios
    .filter(({ proof }) => proof)
    .map(({ loop_count: count, proof, feasible }) => ({ count, share: proof.on_time.mean, works: feasible }));
  const fleets = (verdict?.sizes ?? [])
    .filter((size) => size.on_time)
    .map(({ vehicles: count, on_time: share, met, has_reserve: hasReserve }) => ({
      ...{ count, share: share.mean },
      // The reserve is tested only near the answer.
      works: met && (hasReserve ?? count >= (verdict.shared?.vehicles ?? Infinity)),
    }));
  const all = [...loops, ...fleets];
  if (!all.length) return null;
  const counts = all.map(({ count }) => count);
  const ticks = shareTicks(Math.min(target.share, ...all.map(({ share }) => share)));
  const frame = chartFrame({
    first: Math.max(Math.min(...counts) - 1, 1),
    last: Math.max(...counts) + 1,
    ticks,
  });
  const isHeldBack = ({ share, works }) => !works && share >= target.share;

  const series = (name, words, mark, points) => [
    frame.trend(
      points.map(({ count, share }) => [count, share]),
      name,
    ),
    points.map((point) => {
      const { count, share, works } = point;
      const label = `${words}, ${vehicles(count)}: ${onTimeFigure(share, target)} on time${isHeldBack(point) ? ", but too busy" : ""}`;
      return svg(
        "g",
        { class: `${name} ${works ? "works" : "fails"}`, role: "img", "aria-label": label },
        svg("title", {}, label),
        mark(frame.x(count), frame.y(share), 4),
      );
    }),
  ];
  const key = (name, mark) => (x, y, r) => svg("g", { class: name }, mark(x, y, r));
  return h(
    "div",
    { class: "chart" },
    frame.draw(
      {
        label: "Vehicles against the share on time",
        axis: `Loads that arrive within ${minutes(target.minutes)}`,
        tickText: (share) => `${toPercent(share)}%`,
      },
      frame.limit(target.share, `Target ${toPercent(target.share)}%`, { isNameBelow: true }),
      series("shared", "Shared fleet", square, fleets),
      series("tandem", "Tandem", dot, loops),
    ),
    chartLegend([
      [key("tandem works", dot), "Tandem"],
      [key("shared works", square), "Shared fleet"],
      all.some(({ works }) => !works) && [key("fails", dot), "Not enough"],
    ]),
    all.some(isHeldBack) &&
      hint(
        "A hollow mark above the line means that loads are on time, but there is too little reserve for more demand.",
      ),
  );
}

/** From a little below `lowest` up to 100%. */
function shareTicks(lowest) {
  const span = Math.min(Math.ceil(100 * (1 - lowest)) + 2, 100);
  const step = Math.max(roundStep(span / 5), 1);
  const steps = Math.ceil(span / step);
  return Array.from({ length: steps + 1 }, (_, index) => (100 - (steps - index) * step) / 100);
}
