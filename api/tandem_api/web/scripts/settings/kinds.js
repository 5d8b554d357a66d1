// What each kind of field holds. An entry is what the user typed or picked, and a value what the service gets.
// `read` answers a `value` or a `problem`, `entryOf` makes an entry of a value, and `words` describe a value.

import { counted, naturally, toPercent } from "../format.js";
import { readNumber, writeNumber } from "../numbers.js";
import { readTimes, writeTimes } from "./handling.js";

const same = (value) => value;

const choiceOf = (entry, field, settings) =>
  settings.ask(field, "choices").find(([value]) => String(value) === entry);

export const KINDS = {
  number: {
    read: readNumber,
    entryOf: writeNumber,
    words: (value, { share, unit = "" }) =>
      `${share ? toPercent(value) : value}${unit === "%" ? "" : " "}${unit}`.trim(),
  },
  text: { read: (entry) => ({ value: entry.trim() }), entryOf: same, words: same },
  choice: {
    // A choice that the plant no longer offers counts as none.
    read: (entry, field, settings) => ({ value: choiceOf(entry, field, settings)?.[0] }),
    entryOf: String,
    words: (value, field, settings) => choiceOf(String(value), field, settings)?.[1],
  },
  stations: {
    read: (value) => ({ value }),
    entryOf: same,
    words: (names) => names.toSorted(naturally).join(", "),
  },
  groups: {
    read(groups) {
      const [alone] = groups.find((names) => names.length < 2) ?? [];
      return alone
        ? { problem: `${alone} is alone in its group. Add a station, or remove it.` }
        : { value: groups };
    },
    entryOf: same,
    words: (groups) =>
      groups
        .map((names) => names.toSorted(naturally).join(" + "))
        .sort(naturally)
        .join("; "),
  },
  times: { read: readTimes, entryOf: writeTimes, words: (rows) => counted(rows.length, "station") },
  design: {
    read: (value) => ({ value }),
    entryOf: same,
    words: ({ loops }) => counted(loops.length, "loop"),
  },
};

export const isEmpty = (entry) => entry == null || (entry.trim?.() ?? entry).length === 0;
