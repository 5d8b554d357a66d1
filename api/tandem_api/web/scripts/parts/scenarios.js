// Reads a result's scenarios by the estimate that its options chose.

import { vehicles } from "../format.js";

/** What has the `peak`, `mse`, `mad` and `loops` that the scenario is judged by. Aisles have no zone estimate. */
export const judged = (scenario, options) =>
  (options.transit && scenario.network) || (options.floor === "aisles" ? {} : scenario);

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

/** Feasible by its workloads alone: no simulation has held it against the job's target. */
export const isUnproven = (scenario, options) =>
  Boolean(options.target) && scenario.feasible && !scenario.proof;

export const scenarioOf = (result, loopCount) => result.scenarios.find((s) => s.loop_count === loopCount);

export const loopOf = (loops, station) => loops.find((loop) => loop.stations.includes(station))?.id;

/** The loop count that this alpha selects, without asking the service. A tie goes to fewer vehicles. */
export const selectedAt = (result, alpha) =>
  result.selection?.choices.findLast((choice, index) => !index || choice.from_alpha < alpha - 1e-12)
    .loop_count;
