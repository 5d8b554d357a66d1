// What a scenario amounts to, in sentences.

import { percent, toPercent } from "../format.js";
import { basis, judged } from "./scenarios.js";

const NAMED = 5;

export function peakSentence(scenario, options) {
  const limit = options.max_workload;
  const { peak } = judged(scenario, options);
  const figure = `${percent(peak, limit)} ${basis(scenario, options)}`;
  const when = scenario.periods?.length > 1 ? ` in the busiest period (${scenario.busiest_period})` : "";
  const side = peak > limit ? "above" : "within";
  return `The busiest vehicle has a workload of ${figure}${when}, ${side} the limit of ${toPercent(limit)}%.`;
}

/** A design that the zone estimate passes may still be overloaded once it is built. */
export function transitWarning({ network, feasible }, { max_workload: limit }) {
  if (!feasible || !network || network.peak <= limit) return null;
  const outcome = network.peak >= 1 ? "cannot keep up" : "is over the limit";
  const figure = percent(network.peak, limit);
  return `With the loads that pass through, the busiest vehicle has ${figure} and ${outcome}. Design with transit before you buy.`;
}

export const violationsOf = (scenario) => scenario.violations.map(({ message }) => message);

export const inBrief = (messages) =>
  messages.length > NAMED + 1
    ? `${messages.slice(0, NAMED).join(" ")} And ${messages.length - NAMED} more.`
    : messages.join(" ");
