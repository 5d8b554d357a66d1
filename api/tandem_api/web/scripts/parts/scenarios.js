// Reads a result's scenarios by the estimate that its options chose.

const REASONS = {
  overloaded: "over the limit",
  overlap: "loops overlap",
  clearance: "loops too close",
  singletons: "too many loops with one station",
  together: "stations not together",
  apart: "stations not apart",
  disconnected: "conveyors too long",
  no_design: "no design found",
};

/** What has the `peak`, `mse`, `mad` and `loops` that the scenario is judged by. */
export const judged = (scenario, options) => (options.transit && scenario.network) || scenario;

export const basis = (scenario, options) =>
  judged(scenario, options) === scenario ? "by the zone estimate" : "with transit";

export const hasDesign = (scenario) => scenario.loops.length > 0;

export const scenarioOf = (result, loopCount) => result.scenarios.find((s) => s.loop_count === loopCount);

export const loopOf = (loops, station) => loops.find((loop) => loop.stations.includes(station))?.id;

/** The loop count that this alpha selects, without asking the service. A tie goes to fewer vehicles. */
export const selectedAt = (result, alpha) =>
  result.selection?.choices.findLast((choice, index) => !index || choice.from_alpha < alpha - 1e-12)
    .loop_count;

export function standing(scenario) {
  if (scenario.feasible) return ["good", scenario.stopped_early ? "Feasible, cut short" : "Feasible"];
  if (scenario.status === "succeeded" || hasDesign(scenario)) {
    const reasons = new Set(scenario.violations.map(({ code }) => REASONS[code]));
    return ["error", `Not feasible: ${[...reasons].join(", ")}`];
  }
  const words = { queued: "Waiting", running: "Running", cancelled: "Cancelled", failed: "Failed" };
  return [scenario.status === "failed" ? "error" : "info", words[scenario.status]];
}
