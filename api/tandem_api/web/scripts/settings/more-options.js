// The fields that few need. They are folded away, but each that is set stays in sight as a chip.

import { ofPlant, onOpenFloor, option, PERCENT } from "./declaring.js";
import { USUAL_TRAFFIC_FACTOR } from "./target.js";

const COUNT = { whole: true, min: 1 };
const IMPLIED_OBJECTIVES = { ots: "peak", partition: "peak", msets: "mse", madts: "mad" };
const ALGORITHMS = {
  auto: "Automatic",
  exact: "Exact, for small plants",
  ots: "OTS tabu search",
  msets: "MSETS tabu search",
  madts: "MADTS tabu search",
  partition: "Partitioning heuristic",
};
const OBJECTIVES = {
  cost: "The lowest cost",
  peak: "The lowest peak",
  mad: "Balance (MAD)",
  mse: "Balance (MSE)",
};
const pairs = Object.entries;
const yesOrNo = (yes, no) => [
  [true, yes],
  [false, no],
];

const searchesBy =
  (...algorithms) =>
  (s) =>
    algorithms.includes(s.value("algorithm"));
const isBalancing = searchesBy("msets", "madts");
const canUseAisles = (s) => Boolean(s.instance.aisles) && s.value("transit");
const installedLoops = (s) => s.value("start")?.loops.length;
const stationCount = (s) => s.instance.stations.length;
const withSpare = (metres) => (metres ? Number((metres + 0.5).toFixed(9)) : 0);
const tabu = (name, label, rest) =>
  option(`tabu_${name}`, label, { ...COUNT, applies: searchesBy("ots", "msets", "madts"), ...rest });

const fewestLoops = (s) =>
  Math.min(installedLoops(s) ?? (searchesBy("auto", "exact")(s) ? 1 : 2), s.given("loops/max") ?? Infinity);
const mostLoops = (s) =>
  Math.max(installedLoops(s) ?? Math.max(Math.floor(stationCount(s) / 2), 2), s.given("loops/min") ?? 0);

const periodsOf = (s) => [
  [null, s.value("transit") || !s.instance.periods ? "All periods" : "The one with most loads"],
  ...(s.instance.periods ?? []).map(({ name }) => [name, `${name} alone`]),
];

export const MORE_OPTIONS = [
  {
    rows: [
      [
        option("loops/min", "Fewest vehicles to try", { ...COUNT, usual: fewestLoops }),
        option("loops/max", "Most vehicles to try", { ...COUNT, usual: mostLoops }),
      ],
      [
        option("floor", "Design on", {
          choices: pairs({ aisles: "The aisles", open: "An open floor" }),
          usual: (s) => (canUseAisles(s) ? "aisles" : "open"),
          applies: canUseAisles,
        }),
        option("period", "Design for", { choices: periodsOf, applies: (s) => s.instance.periods }),
      ],
    ],
  },
  {
    legend: "Layout rules",
    rows: [
      [
        option("clearance", "Space between loops", {
          unit: "m",
          usual: (s) => (searchesBy("auto", "exact")(s) ? withSpare(s.given("vehicle/width")) : 0),
        }),
        option("max_conveyor_length", "Longest conveyor", {
          unit: "m",
          min: 0.001,
          empty: "Any",
          applies: onOpenFloor,
        }),
      ],
      [
        option("stand_room", "Room at a stand", {
          unit: "m",
          usual: (s) => withSpare(s.given("vehicle/length")),
          applies: (s) => !onOpenFloor(s),
          help: "From a stand to the next fork or stop.",
        }),
      ],
      [
        option("split_flows", "A flow may take", {
          choices: yesOrNo("Several routes", "One route only"),
          usual: true,
        }),
        option("max_singletons", "Loops with one station", { whole: true, usual: 1 }),
      ],
      [
        ofPlant("metric", "On an open floor, vehicles drive", {
          choices: pairs({ rectilinear: "Along the axes", euclidean: "In straight lines" }),
          usual: "rectilinear",
        }),
      ],
      [option("together", "Must share a loop", { kind: "groups" })],
      [option("apart", "Must not share a loop", { kind: "groups" })],
    ],
  },
  {
    legend: "Plan again",
    rows: [
      [option("start", "Installed design", { kind: "design" })],
      [
        option("max_moves", "Stations that may change loop", {
          whole: true,
          empty: "Any",
          applies: installedLoops,
        }),
      ],
      [option("hold", "Must stay in their loops", { kind: "stations", applies: installedLoops })],
    ],
  },
  {
    legend: "Search",
    rows: [
      [
        option("algorithm", "Algorithm", { choices: pairs(ALGORITHMS), usual: "auto" }),
        option("transit", "Loads passing through", {
          choices: yesOrNo("Count them", "Leave them out"),
          usual: searchesBy("auto"),
          applies: searchesBy("auto"),
        }),
      ],
      [
        option("objective", "Aim for", {
          choices: pairs(OBJECTIVES),
          usual: (s) =>
            IMPLIED_OBJECTIVES[s.value("algorithm")] ??
            (s.given("costs/vehicle") && s.value("transit") ? "cost" : "peak"),
          applies: searchesBy("auto", "exact"),
        }),
        option("peak_slack", "Peak may rise by", {
          ...{ unit: "%", share: true, usual: 0.1 },
          applies: (s) => searchesBy("auto", "exact")(s) && ["mad", "mse"].includes(s.value("objective")),
        }),
      ],
      [
        option("alpha", "Weight of the aim (alpha)", {
          ...{ max: 1, usual: (s) => (s.value("objective") === "cost" ? 1 : 0) },
          help: "0 picks the fewest vehicles. 1 picks the design that best meets the aim.",
        }),
      ],
      [
        option("effort", "Effort", { min: 0.001, max: 100, usual: 1 }),
        option("time_limit", "Time for each scenario", { unit: "s", min: 0.001, empty: "Any" }),
      ],
      [
        option("seed", "Random seed", { whole: true, usual: 0 }),
        option("traffic_factor", "Shared fleet drives freely", { ...PERCENT, usual: USUAL_TRAFFIC_FACTOR }),
      ],
    ],
  },
  {
    legend: "Tabu search",
    rows: [
      [
        tabu("tenure", "Tabu tenure", { min: 0, usual: (s) => Math.max(Math.floor(stationCount(s) / 5), 2) }),
        tabu("patience", "Tabu patience", { usual: (s) => (isBalancing(s) ? 40 : 20) }),
        tabu("starts", "Tabu starts", { usual: (s) => (isBalancing(s) ? 1 : 3) }),
      ],
      [
        tabu("stations", "Tabu stations", { usual: 4 }),
        tabu("loops", "Tabu loops", { usual: 7 }),
        tabu("threshold", "Tabu threshold", { whole: false, min: 0.001, empty: "The peak" }),
      ],
    ],
  },
];
