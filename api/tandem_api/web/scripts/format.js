// Figures as people read them, written as the drawings and reports write them.

export const fixed = (value, digits) =>
  value.toLocaleString("en-US", { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** With more digits where rounding would hide which side of the limit it is on. */
export function percent(share, limit = null, digits = 1) {
  const hides = () => Number((share * 100).toFixed(digits)) > toPercent(limit) !== share > limit;
  while (limit !== null && digits < 6 && hides()) digits += 1;
  return `${fixed(share * 100, digits)}%`;
}

/** A share that the user chose, without the noise that multiplying adds. */
export const toPercent = (share) => Number((share * 100).toPrecision(12));

export const fromPercent = (value) => Number((value / 100).toPrecision(12));

export const amount = (value) =>
  Math.abs(value) >= 100 ? fixed(value, 0) : value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

export const signed = (value, digits = 0) => `${value < 0 ? "−" : "+"}${fixed(Math.abs(value), digits)}`;

export const counted = (count, noun) => `${fixed(count, 0)} ${noun}${count === 1 ? "" : "s"}`;

/** A number of seconds as a figure in a fitting unit: `[unit, seconds in that unit]`. */
export function timeUnit(seconds) {
  if (seconds < 120) return ["s", 1];
  return seconds < 7200 ? ["min", 60] : ["h", 3600];
}

export function duration(seconds) {
  const [unit, size] = timeUnit(seconds);
  return `${fixed(seconds / size, size === 1 && seconds >= 10 ? 0 : 1)} ${unit}`;
}

export const moment = (iso) =>
  new Date(iso).toLocaleString("en-GB", { dateStyle: "medium", timeStyle: "short" });

export const plantName = (name) => name || "Unnamed plant";

export const naturally = new Intl.Collator("en", { numeric: true }).compare;
