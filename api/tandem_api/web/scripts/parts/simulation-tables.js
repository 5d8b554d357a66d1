import { card, h, hint } from "../dom.js";
import { amount, fixed, timeUnit } from "../format.js";
import { notice, status } from "./notices.js";
import { simulatedStanding } from "./standing.js";
import { table } from "./table.js";

export const SHARE = ["%", 0.01];

function interval(figure, text) {
  const [low, high] = figure?.low == null ? [] : [text(figure.low), text(figure.high)];
  return h("small", { class: "interval" }, low !== high && `${low} to ${high}`);
}

/** A mean, and its confidence interval in small print. */
export function estimate(figure, [unit, size] = ["", 1]) {
  const text = (value) => fixed(value / size, 1);
  const gap = unit === "" || unit === "%" ? "" : " ";
  return [figure ? `${text(figure.mean)}${gap}${unit}` : "–", interval(figure, text)];
}

export const timeEstimate = (figure) => estimate(figure, timeUnit(figure?.mean));

const text = (name, key) => ({ name, text: true, value: (row) => row[key] });

const count = (name, key) => ({ name, value: (row) => row[key], cell: (row) => fixed(row[key], 0) });

const mean = (name, key, unit) => ({
  name,
  class: "estimate",
  value: (row) => row[key]?.mean,
  cell: (row) => estimate(row[key], unit),
});

/** One unit for the whole column, so that its rows can be compared at a glance. */
function time(name, key, rows) {
  const means = rows.flatMap((row) => row[key]?.mean ?? []).sort((a, b) => a - b);
  return mean(name, key, timeUnit(means[means.length >> 1]));
}

const bufferColumns = (rows) => [
  {
    ...count("Buffer places", "places"),
    class: "estimate",
    cell: (row) => [h("strong", {}, row.places), interval(row.places_p95, (value) => fixed(value, 1))],
  },
  count("Most in use", "most_places"),
  time("Wait for pickup", "wait", rows),
  ...(rows.some((row) => row.inspection_interval)
    ? [time("Vehicle looks every", "inspection_interval", rows)]
    : []),
  count("Loads seen", "loads"),
];

export const flowColumns = (flows) => [
  text("From", "from"),
  text("To", "to"),
  time("Lead time", "lead_time", flows),
  ...(flows.some((flow) => flow.on_time) ? [mean("On time", "on_time", SHARE)] : []),
];

export function simulationTables({ verdict, loops, stations, transfers, flows }) {
  const vehicles = [
    text("Loop", "id"),
    { ...text("Queues", "verdict"), cell: (loop) => status(...simulatedStanding(loop.verdict)) },
    mean("Time loaded", "loaded", SHARE),
    ...(loops.some((loop) => loop.busy) ? [mean("Busy", "busy", SHARE)] : []),
    ...(loops.some((loop) => loop.paused) ? [mean("Charging or down", "paused", SHARE)] : []),
    mean("Trips an hour", "trips_per_hour"),
    time("Wait for pickup", "wait", loops),
    {
      name: "Queue growth",
      value: (loop) => loop.growth.mean,
      cell: (loop) => (loop.verdict === "keeps_up" ? "none" : `${amount(loop.growth.mean)} loads/h`),
    },
  ];
  const leadTimes = [...flowColumns(flows), count("Loads seen", "loads")];
  const stationColumns = [text("Station", "id"), text("Loop", "loop"), ...bufferColumns(stations)];
  const transferColumns = [text("Transfer", "id"), text("Into loop", "loop"), ...bufferColumns(transfers)];
  const byPlaces = { sortBy: "Buffer places" };
  const advice =
    verdict === "keeps_up"
      ? hint(
          "With these places, 95% of the loads find one free. Where a full buffer stops a machine, build more.",
        )
      : notice(
          "warning",
          "Do not size buffers from these figures. They are valid only for the hours that were simulated.",
        );
  return [
    card(
      "Vehicles",
      hint(
        "Time loaded is not the workload. The workload also counts the empty driving that cannot be avoided.",
        loops.some((loop) => loop.busy) &&
          " Busy is all the time in which a vehicle drives or handles a load.",
      ),
      table("Vehicles", vehicles, loops, { sortBy: "Time loaded" }),
    ),
    card("Buffers at stations", advice, table("Stations", stationColumns, stations, byPlaces)),
    transfers.length > 0 &&
      card(
        "Buffers at transfers",
        hint("A transfer has a buffer for each of its two loops, where loads wait for that loop's vehicle."),
        table("Transfers", transferColumns, transfers, byPlaces),
      ),
    flows.length > 0 &&
      card(
        "Lead times",
        hint(
          "The time from when a load is ready until it is delivered, for up to 1,000 of the busiest flows.",
        ),
        table("Flows", leadTimes, flows, { sortBy: "Loads seen" }),
      ),
  ];
}
