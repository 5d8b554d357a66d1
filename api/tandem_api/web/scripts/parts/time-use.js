// Where each vehicle's time goes. The words are those of the report's `time_use.py`.

import { h, hint } from "../dom.js";
import { percent } from "../format.js";
import { table } from "./table.js";

export const TIME_USE = "Where each vehicle's time goes";
const NAMES = {
  handling: "Handling",
  loaded_driving: "Loaded driving",
  empty_driving: "Empty driving",
  starts_and_turns: "Starts and turns",
};

/** Results of older releases have no `time`. Starts and turns are left out where none count. */
export function timeUse(network) {
  if (!network?.loops[0].time) return hint("This is not known for this design.");
  const hasStarts = network.loops.some(({ time }) => time.starts_and_turns > 0);
  const keys = Object.keys(NAMES).slice(0, hasStarts ? 4 : 3);
  const along = (share) => `${(100 * share) / Math.max(1, network.peak)}%`;
  const bar = ({ time }) =>
    h(
      "span",
      { class: "bar", "aria-hidden": "true" },
      keys.map((key) =>
        h("span", { class: `part ${key}`, style: { width: along(time[key]), left: along(time.handling) } }),
      ),
    );
  const columns = [
    { name: "Loop", text: true, value: ({ id }) => id },
    { name: "Workload", class: "with-bar", value: ({ workload }) => workload, cell: bar },
    ...keys.map((key) => ({
      name: NAMES[key],
      value: ({ time }) => time[key],
      cell: ({ time }) => percent(time[key]),
    })),
  ];
  return [
    hint(
      "Handling and the two kinds of driving add up to the workload with transit.",
      hasStarts &&
        " The driving includes starts and turns: the time lost to speeding up, braking and turning.",
    ),
    h(
      "ul",
      { class: "legend" },
      keys.map((key) => h("li", {}, h("span", { class: `part ${key}` }), NAMES[key])),
    ),
    table(TIME_USE, columns, network.loops),
  ];
}
