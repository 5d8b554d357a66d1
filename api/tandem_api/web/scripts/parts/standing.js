// How a design stands: the tone of its sign, and its words. Every screen asks here, so that none shows a tick
// on a design that another warns of.

import { hasDesign, isUnproven } from "./scenarios.js";

/** By a job's `standing`, which a simulation's verdicts share: the tone, and the words for a design and a run. */
const STANDINGS = {
  keeps_up: ["good", "Feasible", "Keeps up"],
  over_limit: ["warning", "Over the limit with transit", "Keeps up, but over the limit"],
  falls_behind: ["error", "Cannot keep up with transit", "Falls behind"],
  unclear: ["warning", null, "No verdict"],
};

const REASONS = {
  overloaded: "over the limit",
  overlap: "loops overlap",
  unreachable: "a loop in pieces",
  clearance: "loops too close",
  stand_room: "too little room at a stand",
  singletons: "too many loops with one station",
  together: "stations not together",
  apart: "stations not apart",
  disconnected: "loops not joined",
  no_design: "no design found",
  late: "loads arrive late",
};
const UNFINISHED = { queued: "Waiting", running: "Running", cancelled: "Cancelled", failed: "Failed" };

export const designStanding = (code) => STANDINGS[code].slice(0, 2);

export const simulatedStanding = (code) => STANDINGS[code].toSpliced(1, 1);

/** The zone estimate may pass a design that the loads passing through overload. Its headroom counts those. */
export const isOverWithTransit = ({ feasible, network }) => feasible && network?.headroom < 0;

export function standingOf(scenario, options) {
  const { feasible, network, status } = scenario;
  if (isOverWithTransit(scenario)) return designStanding(network.peak >= 1 ? "falls_behind" : "over_limit");
  if (isUnproven(scenario, options)) return ["warning", "Not simulated"];
  if (feasible) return designStanding("keeps_up");
  if (status === "succeeded" || hasDesign(scenario)) return ["error", "Not feasible"];
  return [status === "failed" ? "error" : "info", UNFINISHED[status]];
}

export const isRoutedQuickly = ({ network }, { transit }) => transit && network?.routing === "quick";

/** As `standingOf`, with the reasons and with how it was searched. */
export function standingInFull(scenario, options, { isRecommended = false } = {}) {
  const [tone, words] = standingOf(scenario, options);
  if (isRecommended && tone === "good") return [tone, "Recommended"];
  if (!hasDesign(scenario) && scenario.status !== "succeeded") return [tone, words];
  const reasons = [...new Set(scenario.violations.map(({ code }) => REASONS[code]))].join(", ");
  const shortcuts = [
    scenario.search === "light" && "light search",
    isRoutedQuickly(scenario, options) && "routed quickly",
  ];
  const how = scenario.stopped_early ? "cut short" : shortcuts.filter(Boolean).join(", ");
  return [tone, `${words}${reasons && `: ${reasons}`}${how && ` (${how})`}`];
}
