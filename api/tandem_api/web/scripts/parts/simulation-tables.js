import { card, h, hint } from "../dom.js";
import { amount, fixed, timeUnit } from "../format.js";
import { status } from "./notices.js";
import { table } from "./table.js";

export const VERDICTS = {
  keeps_up: ["good", "Keeps up"],
  falls_behind: ["error", "Falls behind"],
  unclear: ["warning", "Unclear"],
};

/** A mean, and its confidence interval in small print. */
export function estimate(figure, digits, unit = "", size = 1) {
  if (!figure) return "–";
  const text = (value) => fixed(value / size, digits);
  const interval =
    figure.low !== null && h("small", { class: "interval" }, `${text(figure.low)} to ${text(figure.high)}`);
  return [`${text(figure.mean)}${unit}`, interval];
}

export function timeEstimate(figure) {
  if (!figure) return "–";
  const [unit, size] = timeUnit(figure.mean);
  return estimate(figure, size === 1 ? 0 : 1, ` ${unit}`, size);
}

const text = (name, key) => ({ name, text: true, value: (row) => row[key] });
const count = (name, key, help) => ({
  name,
  help,
  value: (row) => row[key],
  cell: (row) => fixed(row[key], 0),
});
const mean = (name, key, show, help) => ({
  name,
  help,
  value: (row) => row[key]?.mean,
  cell: (row) => show(row[key]),
});

function bufferColumns(noun, loop) {
  const places = (row) => [
    h("strong", {}, row.places),
    row.places_p95?.low != null &&
      h(
        "small",
        { class: "interval" },
        `${fixed(row.places_p95.low, 1)} to ${fixed(row.places_p95.high, 1)}`,
      ),
  ];
  return [
    text(noun, "id"),
    text(loop, "loop"),
    {
      name: "Buffer places",
      value: (row) => row.places,
      cell: places,
      help: "95% of loads find a free place",
    },
    count("Most ever used", "most_places"),
    mean("Wait for pickup", "wait", timeEstimate),
    mean(
      "Vehicle looks every",
      "inspection_interval",
      timeEstimate,
      "The time between two looks by the empty vehicle",
    ),
    count("Loads seen", "loads"),
  ];
}

export function simulationTables({ loops, stations, transfers, flows }) {
  const vehicles = [
    text("Loop", "id"),
    { ...text("Queues", "verdict"), cell: (loop) => status(...VERDICTS[loop.verdict]) },
    mean(
      "Time loaded",
      "loaded",
      (figure) => estimate(figure, 1, "%", 0.01),
      "Picking up, carrying and dropping off",
    ),
    mean("Trips an hour", "trips_per_hour", (figure) => estimate(figure, 1)),
    mean("Wait for pickup", "wait", timeEstimate),
    {
      ...mean("Queue growth", "growth"),
      cell: (loop) => (loop.verdict === "keeps_up" ? "none" : `${amount(loop.growth.mean)} loads/h`),
    },
  ];
  const leadTimes = [
    text("From", "from"),
    text("To", "to"),
    mean("Lead time", "lead_time", timeEstimate),
    count("Loads seen", "loads"),
  ];
  const byPlaces = { sortBy: "Buffer places" };
  return [
    card(
      "Buffers at stations",
      hint(
        "With these places, 95% of the loads find one free. Where a full buffer stops a machine, build more.",
      ),
      table("Stations", bufferColumns("Station", "Loop"), stations, byPlaces),
    ),
    transfers.length > 0 &&
      card(
        "Buffers at transfers",
        hint("Each end of a conveyor has a buffer for the loads that wait for that loop's vehicle."),
        table("Transfers", bufferColumns("Transfer", "Into loop"), transfers, byPlaces),
      ),
    card(
      "Vehicles",
      hint("Time loaded is below the workload, which also counts the empty travel that cannot be avoided."),
      table("Vehicles", vehicles, loops, { sortBy: "Time loaded" }),
    ),
    flows.length > 0 &&
      card("Lead times of the busiest flows", table("Flows", leadTimes, flows, { sortBy: "Loads seen" })),
  ];
}
