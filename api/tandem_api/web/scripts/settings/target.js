// The target, and the settings of a simulation that follow from it.

import { toPercent } from "../format.js";
import { option, PERCENT } from "./declaring.js";

export const USUAL_TRAFFIC_FACTOR = 0.85;
export const MINUTES = { unit: "min", min: 0.001, max: 1440 };
export const PLACES = { whole: true, min: 1, max: 1e6 };
export const DISPATCHING = {
  nearest: "The nearest load",
  oldest: "The oldest load",
  polling: "The next load on its round",
};

const applies = (s) => s.holds("target/minutes");

export const WITHIN = option("target/minutes", "Loads must arrive within", { ...MINUTES, empty: "Any time" });

export const TARGET_DETAILS = {
  legend: "Delivery in time",
  rows: [
    [
      option("target/share", "Share that must be on time", { ...PERCENT, usual: 0.95, applies }),
      option("target/stand_places", "Places at a transfer, each way", { ...PLACES, empty: "Any", applies }),
    ],
    [
      option("target/dispatch", "A free vehicle takes", {
        choices: Object.entries(DISPATCHING),
        usual: "nearest",
        applies,
      }),
    ],
  ],
};

/** How the loops run under a job's options. A design that was scored without its target runs so too. */
export const loopSettings = ({ target }) => ({
  dispatch: target?.dispatch ?? "polling",
  stand_places: target?.stand_places,
  within_minutes: target?.minutes,
});

/** How a shared fleet runs under a job's options. It has no loop to poll, and no transfers. */
export const fleetSettings = ({ target, floor }) => ({
  dispatch: target?.dispatch === "oldest" ? "oldest" : "nearest",
  traffic: floor === "aisles" ? "lanes" : "factor",
  within_minutes: target?.minutes,
});

export const trafficInWords = (traffic, factor = USUAL_TRAFFIC_FACTOR) =>
  traffic === "lanes"
    ? "The fleet's vehicles block each other in the aisles. They park off the aisles, and every trip is planned " +
      "perfectly. These two assumptions favour the shared fleet, because few fleet managers do so well."
    : `The fleet's vehicles do not block each other. They are assumed to drive freely for ${toPercent(factor)}% of the time.`;
