// Reads a result's scenarios by the estimate that its options chose.

import { vehicles } from "../format.js";

const REASONS = {
  overloaded: "over the limit",
  overlap: "loops overlap",
  unreachable: "a loop in pieces",
  clearance: "loops too close",
  singletons: "too many loops with one station",
  together: "stations not together",
  apart: "stations not apart",
  disconnected: "loops not joined",
  no_design: "no design found",
};

/** What has the `peak`, `mse`, `mad` and `loops` that the scenario is judged by. */
export const judged = (scenario, options) => (options.transit && scenario.network) || scenario;

export const basis = (scenario, options) =>
  judged(scenario, options) === scenario ? "by the zone estimate" : "with transit";

/** The scenario with the figures of one of its periods. Its own are those of the busiest. */
export const inPeriod = (scenario, period) => ({
  ...scenario,
  ...(period && {
    network: scenario.periods?.find(({ name }) => name === period).network ?? scenario.network,
  }),
});

export const nameOf = (scenario) => vehicles(scenario.loop_count);

export const totalLength = (items) => items.reduce((sum, { length }) => sum + length, 0);

export const hasDesign = (scenario) => scenario.loops.length > 0;

export const scenarioOf = (result, loopCount) => result.scenarios.find((s) => s.loop_count === loopCount);

export const loopOf = (loops, station) => loops.find((loop) => loop.stations.includes(station))?.id;

/** The loop count that this alpha selects, without asking the service. A tie goes to fewer vehicles. */
export const selectedAt = (result, alpha) =>
  result.selection?.choices.findLast((choice, index) => !index || choice.from_alpha < alpha - 1e-12)
    .loop_count;

export function standing(scenario) {
  const how = scenario.stopped_early ? " (cut short)" : scenario.search === "light" ? " (light search)" : "";
  if (scenario.feasible) return ["good", `Feasible${how}`];
  if (scenario.status === "succeeded" || hasDesign(scenario)) {
    const reasons = new Set(scenario.violations.map(({ code }) => REASONS[code]));
    return ["error", `Not feasible: ${[...reasons].join(", ")}${how}`];
  }
  const words = { queued: "Waiting", running: "Running", cancelled: "Cancelled", failed: "Failed" };
  return [scenario.status === "failed" ? "error" : "info", words[scenario.status]];
}
