// A design's headline figures, and the shared fleet beside them.

import { h, hint } from "../dom.js";
import { amount, fixed, money, percent, vehicles } from "../format.js";
import { basis, judged, totalLength } from "./scenarios.js";

/** Rounded to the safe side: growth down, and a cut up. */
export const wholePercent = (headroom) => Math.floor(headroom * 100);

/** Pairs of a term and its value. */
export function designFigures(scenario, options) {
  const { network, cost, currency } = scenario;
  const room = network?.headroom;
  const onAisles = options.floor === "aisles";
  if (onAisles && !network) return [["Peak with transit", "–"]];
  const conveyors = network && !onAisles && h("small", {}, ` · ${amount(totalLength(network.transfers))} m`);
  return [
    cost && ["Cost", h("span", { title: costInParts(scenario) }, money(cost.total, currency))],
    [`Peak ${basis(scenario, options)}`, percent(judged(scenario, options).peak, options.max_workload)],
    // The room for demand always counts transit, so it needs that peak beside it.
    network && !options.transit && ["Peak with transit", percent(network.peak, options.max_workload)],
    network?.loops[0].oldest_first != null && [
      h(
        "span",
        { title: "How busy the busiest vehicle is if it always takes the oldest load" },
        "If oldest load first",
      ),
      percent(Math.max(...network.loops.map((loop) => loop.oldest_first)), 1),
    ],
    room != null && [
      room < 0 ? "Demand must fall by" : "Demand can grow by",
      `${fixed(Math.abs(wholePercent(room)), 0)}%`,
    ],
    [onAisles ? "One lap of all loops" : "Length of all loops", `${amount(totalLength(scenario.loops))} m`],
    network && [onAisles ? "Stands" : "Conveyors", `${network.transfers.length}`, conveyors],
    network && ["Handovers per load", fixed(network.handovers_per_load, 2)],
  ];
}

const costInParts = ({ cost }) =>
  ["vehicles", "transfers", "conveyors"]
    .flatMap((part) => (cost[part] ? `${part} ${money(cost[part])}` : []))
    .join(", ");

export const fleetSize = ({ vehicles_least: least, vehicles_most: most }) =>
  least === most ? vehicles(least) : `${least} to ${most} vehicles`;

/** `scenario` is the tandem design to hold it against, if one is feasible. */
export const sharedFleet = (fleet, scenario) =>
  h(
    "section",
    { class: "card fleet", "aria-label": "A shared fleet" },
    h("h2", {}, `A shared fleet: ${fleetSize(fleet)}`),
    hint(scenario && againstTandem(fleet, scenario), "Its vehicles meet, so it needs traffic control."),
  );

function againstTandem(
  { vehicles_least: least, vehicles_most: most },
  { loop_count: count, cost, currency },
) {
  const price = cost ? cost.vehicles / count : 1;
  const [tandem, best, worst] = [cost?.total ?? count, least * price, most * price];
  const [better, worse] = cost ? ["cheaper", "dearer"] : ["smaller", "larger"];
  let words = "Even with good dispatching, it is only equal to tandem.";
  if (best < tandem) words = `With good dispatching it may be ${better} than tandem.`;
  if (worst < tandem) words = `That is ${better} than tandem, with any dispatching.`;
  if (best > tandem) words = `That is ${worse} than tandem, with any dispatching.`;
  if (best === tandem && worst === tandem) words = "That is the same as tandem.";
  return [cost && [least < most && `${money(best)} to `, money(worst, currency), ". "], words, " "];
}
