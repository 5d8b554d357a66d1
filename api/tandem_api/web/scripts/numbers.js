// Reads typed numbers. A browser's own number field drops the mark that its language lacks, so 1,5 becomes 15.
// `rules` may have a `min` (0 by default), a `max`, `whole`, a `unit`, and `share` for a share typed in per cent.

import { fromPercent, toPercent } from "./format.js";

/** The text as a `value`, or else a `problem`. Where it can mean two numbers, `mends` has a text for each. */
export function readNumber(text, rules) {
  const readings = readingsOf(text, rules.unit);
  if (!readings.length) return { problem: `“${text.trim()}” is not a number. Write it as 1.5 or 1,5.` };
  const allowed = readings.filter((value) => !faultOf(value, rules));
  if (!allowed.length) return { problem: faultOf(readings[0], rules) };
  if (allowed.length === 1) return { value: rules.share ? fromPercent(allowed[0]) : allowed[0] };
  const mends = allowed.sort((a, b) => a - b).map((value) => writeNumber(value, { ...rules, share: false }));
  return { problem: `“${text.trim()}” can be read in two ways. Which do you mean?`, mends };
}

/** A text that can be read in only one way: 1.125 may need a further 0. */
export function writeNumber(value, rules) {
  const text = String(rules.share ? toPercent(value) : value);
  return readingsOf(text).filter((reading) => !faultOf(reading, rules)).length > 1 ? `${text}0` : text;
}

/** What the text means with a decimal point, and with a decimal comma. */
function readingsOf(text, unit = "") {
  const typed = text.normalize("NFKC").trim();
  const bare = (unit && typed.endsWith(unit) ? typed.slice(0, -unit.length).trim() : typed)
    .replace(/^[−–]/, "-")
    .replace(/(?<=\d)[\s'’](?=\d{3}(?!\d))/g, "");
  const readings = [".,", ",."].flatMap(([decimal, group]) => {
    const pattern = `^[+-]?(\\d*|[1-9]\\d{0,2}([${group}]\\d{3})+)([${decimal}]\\d*)?(e[+-]?\\d+)?$`;
    const value = parseFloat(bare.replaceAll(group, "").replace(decimal, "."));
    return new RegExp(pattern, "i").test(bare) && Number.isFinite(value) ? value : [];
  });
  return [...new Set(readings)];
}

function faultOf(value, { min = 0, max = Number.MAX_SAFE_INTEGER, whole }) {
  if (value < min) return `Give at least ${min}.`;
  if (value > max) return `Give at most ${max}.`;
  return whole && !Number.isInteger(value) ? "Give a whole number." : null;
}
