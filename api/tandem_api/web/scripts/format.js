// Figures as people read them, written as the drawings and reports write them.

const formats = {};

// The service rounds a number's exact binary value, and a tie to even. By default a browser does neither.
function rounded(value, digits) {
  const key = JSON.stringify(digits);
  formats[key] ??= new Intl.NumberFormat("en-US", { ...digits, roundingMode: "halfEven" });
  return formats[key].format(value.toPrecision(60));
}

export const fixed = (value, digits) =>
  rounded(value, { minimumFractionDigits: digits, maximumFractionDigits: digits });

/** With more digits where rounding would hide which side of the limit it is on. */
export function percent(share, limit = null, digits = 1) {
  const hides = () =>
    Number(fixed(share * 100, digits).replaceAll(",", "")) > toPercent(limit) !== share > limit;
  while (limit !== null && digits < 6 && hides()) digits += 1;
  return `${fixed(share * 100, digits)}%`;
}

/** A share that the user chose, without the noise that multiplying adds. */
export const toPercent = (share) => Number((share * 100).toPrecision(12));

export const fromPercent = (value) => Number((value / 100).toPrecision(12));

export const amount = (value) =>
  Math.abs(value) >= 100 ? fixed(value, 0) : rounded(value, { maximumSignificantDigits: 3 });

/** Prices may be given in thousands or millions, so a small sum keeps its decimals. */
export function money(value, currency) {
  const figure = Math.abs(value) >= 1000 ? fixed(value, 0) : rounded(value, { maximumSignificantDigits: 4 });
  return [figure, currency].filter(Boolean).join(" ");
}

export const vehicles = (count) => counted(count, "vehicle");

/** A time that the user chose. */
export const minutes = (count) =>
  `${count.toLocaleString("en", { maximumSignificantDigits: 10 })} minute${count === 1 ? "" : "s"}`;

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

const LONGEST_TEXT = 200;

/** Cut to the length that the service takes for a name or a sentence. */
export function shortened(text) {
  const letters = [...text];
  return letters.length <= LONGEST_TEXT ? text : `${letters.slice(0, LONGEST_TEXT - 1).join("")}…`;
}

export const plantName = (name) => name || "Unnamed plant";

/** A stored plant's name, or else those of its first files. */
export function titleOf({ name, files }) {
  const stems = new Set(files.map((file) => file.replace(/(?<=.)\.[^.]*$/, "")));
  return plantName(name || [...stems].slice(0, 2).join(" and "));
}

const LISTED = 5;

export function inWords(names) {
  const shown =
    names.length > LISTED ? [...names.slice(0, LISTED - 1), `${names.length - LISTED + 1} more`] : names;
  return new Intl.ListFormat("en-GB").format(shown);
}

/** The least of 1, 2, 5, 10, 20 and so on, or of their tenths, that is not below `least`. */
export function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((step) => step * power).find((step) => step >= least);
}

export const naturally = new Intl.Collator("en", { numeric: true }).compare;
