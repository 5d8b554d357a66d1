// What a scenario amounts to, in sentences.

import { percent, toPercent } from "../format.js";
import { plainly } from "../wording.js";
import { basis, judged } from "./scenarios.js";
import { isOverWithTransit } from "./standing.js";

const NAMED = 5;

export function peakSentence(scenario, options) {
  const limit = options.max_workload;
  const { peak } = judged(scenario, options);
  const figure = `${percent(peak, limit)} ${basis(scenario, options)}`;
  const when = scenario.periods?.length > 1 ? ` in the busiest period (${scenario.busiest_period})` : "";
  const side = peak > limit ? "above" : "within";
  return `The busiest ${options.target ? "tandem " : ""}vehicle has a workload of ${figure}${when}, ${side} the limit of ${toPercent(limit)}%.`;
}

/** A design that the zone estimate passes may still be overloaded once it is built. */
export function transitWarning(scenario, options) {
  if (!isOverWithTransit(scenario)) return null;
  const figure = percent(scenario.network.peak, options.max_workload);
  return `With the loads that pass through, the busiest vehicle has a workload of ${figure}. Design again with these loads counted before you buy.`;
}

export const violationsOf = (scenario) => scenario.violations.map(({ message }) => message);

export const inBrief = (messages) =>
  plainly(
    messages.length > NAMED + 1
      ? `${messages.slice(0, NAMED).join(" ")} And ${messages.length - NAMED} more.`
      : messages.join(" "),
  );
