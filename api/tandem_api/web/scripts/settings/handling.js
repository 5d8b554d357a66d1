// The stations' own pickup and drop-off times, as rows of an `id` and the two times.

import { readNumber, writeNumber } from "../numbers.js";

export const SECONDS = { unit: "s", max: 86_400 };
export const TIMES = { pickup_time: "Picking up", dropoff_time: "Dropping off" };
const KEYS = Object.keys(TIMES);

const rowOf = (id, valueOf) => ({ id, ...Object.fromEntries(KEYS.map((key) => [key, valueOf(key)])) });

export const ownTimes = (stations) => stations.filter((station) => KEYS.some((key) => station[key] != null));

export const writeTimes = (rows) =>
  rows.map((row) => rowOf(row.id, (key) => (row[key] == null ? "" : writeNumber(row[key], SECONDS))));

/** Rows of texts as a `value`, or else the first `problem`. */
export function readTimes(rows, _, { instance }) {
  const ids = new Set(instance.stations.map(({ id }) => id));
  const read = (text) => (text.trim() ? readNumber(text, SECONDS) : {});
  const kept = rows.filter(({ id }) => ids.has(id));
  for (const row of kept) {
    const { problem } = KEYS.map((key) => read(row[key])).find((found) => found.problem) ?? {};
    if (problem) return { problem: `${row.id}: ${problem}` };
  }
  return { value: kept.map((row) => rowOf(row.id, (key) => read(row[key]).value)) };
}

/** The stations with just these times. */
export function withTimes(stations, rows) {
  const byId = new Map(rows.map((row) => [row.id, row]));
  return stations.map((station) => ({
    ...station,
    ...rowOf(station.id, (key) => byId.get(station.id)?.[key]),
  }));
}
