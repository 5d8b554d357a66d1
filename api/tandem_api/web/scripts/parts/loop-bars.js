// Each loop's workload as a bar of own loads, loads passing through and empty travel, against the limit.

import { h, hint } from "../dom.js";
import { amount, counted, percent, signed, toPercent } from "../format.js";

const LOOPS_IN_VIEW = 12;
const WITH_TRANSIT = { own: "Own loads", transit: "Passing through", empty: "Empty driving" };
const ZONE = { loaded: "Own loads", empty: "Empty driving" };

/** `before` is the scenario to show changes against. `onToggle` gets the loop that is unfolded, or null. */
export function loopBars(scenario, options, { colourOf, onToggle, before }) {
  if (!scenario.network && options.floor === "aisles")
    return hint("There are no workloads, as loads cannot be routed through this design.");
  const parts = Object.entries(scenario.network ? WITH_TRANSIT : ZONE);
  const shares = sharesOf(scenario);
  const comparable = before && Boolean(before.network) === Boolean(scenario.network);
  const earlier = comparable ? sharesOf(before) : null;
  const limit = options.max_workload;
  const full = Math.max(1, (scenario.network ?? scenario).peak);
  const along = (share) => `${(100 * share) / full}%`;
  const figure = ({ workload }) => `${percent(workload, limit)}${workload > limit ? " !" : ""}`;
  // One width for all figures, or the bars beside them would differ in scale.
  const width = `${0.62 * Math.max(...[...shares.values()].map((share) => figure(share).length))}em`;

  function loopRow(loop) {
    const share = shares.get(loop.id);
    const over = share.workload > limit;
    const words = parts.map(([key, name]) => `${name} ${percent(share[key])}`).join(", ");
    const bar = h(
      "span",
      { class: "bar", role: "img", "aria-label": words, title: words },
      parts.map(([key]) => h("span", { class: `part ${key}`, style: { width: along(share[key]) } })),
      h("span", { class: "limit", style: { left: along(limit) } }),
    );
    const summary = h(
      "summary",
      {},
      h("span", { class: "swatch", style: { background: colourOf(loop.id) } }),
      h("span", { class: "name", title: loop.id }, loop.id),
      bar,
      h("span", { class: over ? "figure over" : "figure", style: { width } }, figure(share)),
      earlier && h("span", { class: "change" }, change(share, earlier.get(loop.id))),
    );
    const zone = scenario.network && !options.transit && ` Zone estimate ${percent(loop.workload, limit)}.`;
    return h(
      "details",
      {
        name: "loop",
        "data-bar": loop.id,
        ontoggle: () => onToggle(list.querySelector("[open]")?.dataset.bar),
      },
      summary,
      hint(
        `${words}.`,
        zone,
        share.oldest_first != null &&
          ` If it takes the oldest load first: ${percent(share.oldest_first, 1)}.`,
      ),
      hint(
        h("strong", {}, `${counted(loop.stations.length, "station")}, ${amount(loop.length)} m a lap: `),
        loop.stations.join(", "),
      ),
    );
  }

  const isLong = scenario.loops.length > LOOPS_IN_VIEW;
  const busiestFirst = (a, b) => Math.round(1000 * (shares.get(b.id).workload - shares.get(a.id).workload));
  const inOrder = isLong ? [...scenario.loops].sort(busiestFirst) : scenario.loops;
  const list = h("div", { class: "bars" }, inOrder.map(loopRow));
  const legend = h(
    "ul",
    { class: "legend" },
    parts.map(([key, name]) => h("li", {}, h("span", { class: `part ${key}` }), name)),
    h("li", {}, h("span", { class: "limit" }), `Limit ${toPercent(limit)}%`),
  );
  // A search does not route a hopeless or hurried design as carefully as an edited one is routed.
  const wasRough =
    earlier &&
    options.transit &&
    before.network &&
    (before.network.routing === "quick" || before.stopped_early);
  const notes = [
    isLong && `${counted(inOrder.length, "loop")}, the busiest first.`,
    earlier && "Changes are in percentage points.",
    wasRough &&
      "The search may have routed the original design quickly, so a part of a change may come from better routing.",
  ].filter(Boolean);
  return [caption(scenario, options), legend, list, notes.length > 0 && hint(notes.join(" "))];
}

const sharesOf = (scenario) => new Map((scenario.network ?? scenario).loops.map((loop) => [loop.id, loop]));

function change(share, earlier) {
  if (!earlier) return "new";
  const points = 100 * (share.workload - earlier.workload);
  return Math.abs(points) < 0.05 ? "" : signed(points, 1);
}

function caption(scenario, options) {
  if (!scenario.network)
    return hint(
      "Loads cannot be routed through this design, so these figures leave out loads that pass through.",
    );
  return !options.transit && hint("The bars count transit. The floor and the chart use the zone estimate.");
}
