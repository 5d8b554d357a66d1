// A job's options as people know them: their names, their defaults, and their values in words.

import { counted, money, toPercent } from "../format.js";

export const ASSUMED_VEHICLE = { speed: 1, pickup_time: 15, dropoff_time: 15 };
/** The service's defaults that are the same for every plant. A test holds this file to the solver's. */
export const DEFAULTS = {
  algorithm: "auto",
  max_workload: 0.7,
  clearance: 0,
  max_singletons: 1,
  peak_slack: 0.1,
  effort: 1,
  seed: 0,
  split_flows: true,
  traffic_factor: 0.85,
  together: [],
  apart: [],
  tabu_stations: 4,
  tabu_loops: 7,
};
export const TABU_SEARCHES = ["ots", "msets", "madts"];
export const IMPLIED_OBJECTIVES = { ots: "peak", partition: "peak", msets: "mse", madts: "mad" };

export const CHOICES = {
  algorithm: {
    auto: "Automatic",
    exact: "Exact, for small plants",
    ots: "OTS tabu search",
    msets: "MSETS tabu search",
    madts: "MADTS tabu search",
    partition: "Partitioning heuristic",
  },
  objective: { cost: "The lowest cost", peak: "The lowest peak", mad: "Balance (MAD)", mse: "Balance (MSE)" },
  transit: { true: "Count them", false: "Leave them out" },
  split_flows: { true: "Several routes", false: "One route only" },
  floor: { aisles: "The aisles", open: "An open floor" },
};

/** Each option's name, and perhaps its unit. */
export const OPTIONS = {
  loops: ["Vehicles to try"],
  max_workload: ["Highest workload for a vehicle", "%"],
  floor: ["Design on"],
  period: ["Design for"],
  split_flows: ["A flow may take"],
  clearance: ["Space between loops", "m"],
  max_conveyor_length: ["Longest conveyor", "m"],
  max_singletons: ["Loops with one station"],
  together: ["Must share a loop"],
  apart: ["Must not share a loop"],
  start: ["Installed design"],
  max_moves: ["Stations that may change loop"],
  algorithm: ["Algorithm"],
  objective: ["Aim for"],
  transit: ["Loads passing through"],
  alpha: ["Weight of the aim (alpha)"],
  peak_slack: ["Peak may rise by", "%"],
  effort: ["Effort"],
  time_limit: ["Time for each count", "s"],
  seed: ["Random seed"],
  traffic_factor: ["Shared fleet drives freely", "%"],
  tabu_tenure: ["Tenure"],
  tabu_patience: ["Patience"],
  tabu_starts: ["Starts"],
  tabu_stations: ["Stations"],
  tabu_loops: ["Loops"],
  tabu_threshold: ["Threshold"],
};

export const mostLoops = (instance) => Math.max(Math.floor(instance.stations.length / 2), 2);

/** A result leaves out the keys that its floor and its defaults make needless. */
export const inFull = (options) => ({ floor: "open", ...DEFAULTS, ...options });

/** Those of a result's options that somebody chose. The service echoes its defaults too. */
export function chosenOptions(echoed, instance) {
  const options = inFull(echoed);
  const { algorithm, transit, objective, start } = options;
  const balancing = ["msets", "madts"].includes(algorithm);
  const installed = start?.loops.length;
  const defaults = {
    ...DEFAULTS,
    max_workload: null, // always in sight
    transit: algorithm === "auto",
    tabu_patience: balancing ? 40 : 20,
    tabu_starts: balancing ? 1 : 3,
    tabu_tenure: Math.max(Math.floor(instance.stations.length / 5), 2),
    floor: instance.aisles && transit ? "aisles" : "open",
    objective: IMPLIED_OBJECTIVES[algorithm] ?? (instance.costs && transit ? "cost" : "peak"),
    alpha: objective === "cost" ? 1 : 0,
    loops: { min: installed ?? 2, max: installed ?? mostLoops(instance) },
  };
  const isChosen = ([key, value]) => value != null && JSON.stringify(value) !== JSON.stringify(defaults[key]);
  return Object.fromEntries(Object.entries(options).filter(isChosen));
}

export function valueInWords(key, value) {
  if (value == null) return "–";
  if (key === "loops") return value.min === value.max ? `${value.min}` : `${value.min} to ${value.max}`;
  if (key === "start") return counted(value.loops.length, "loop");
  if (Array.isArray(value)) return counted(value.length, "group");
  const unit = OPTIONS[key][1];
  return CHOICES[key]?.[value] ?? (unit === "%" ? `${toPercent(value)}%` : [value, unit].join(" ").trim());
}

export const optionInWords = ([key, value]) => `${OPTIONS[key][0]}: ${valueInWords(key, value)}`;

/** The service's messages name options by their keys. */
export const withOptionNames = (message) =>
  message.replace(/\b[a-z]+(_[a-z]+)+\b/g, (key) =>
    Object.hasOwn(OPTIONS, key) ? `“${OPTIONS[key][0]}”` : key,
  );

/** What tells the jobs of one plant apart, for whoever gives them no name. */
export function settingsInBrief({ vehicle, costs }, { max_workload: limit, ...chosen }) {
  const words = [
    `${vehicle.speed} m/s, ${vehicle.pickup_time} + ${vehicle.dropoff_time} s a load, limit ${toPercent(limit)}%`,
    vehicle.availability && `available ${toPercent(vehicle.availability)}%`,
    costs && `${money(costs.vehicle, costs.currency)} a vehicle`,
    ...Object.entries(chosen).map(optionInWords),
  ];
  const letters = [...words.filter(Boolean).join(" · ")];
  return letters.length > 200 ? `${letters.slice(0, 199).join("")}…` : letters.join("");
}
