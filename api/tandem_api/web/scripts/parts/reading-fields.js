import { numberField, row, selectField, textField } from "./fields.js";

const AS_WRITTEN = ["", "As the files say"];
const LENGTHS = Object.entries({
  m: "Metres",
  mm: "Millimetres",
  cm: "Centimetres",
  km: "Kilometres",
  in: "Inches",
  ft: "Feet",
  yd: "Yards",
});
const PERIODS = ["second", "minute", "hour", "shift", "day", "week", "month", "year"];
const MARKS = Object.entries({ point: "Point, as in 1.5", comma: "Comma, as in 1,5" });

const LABELS = {
  length_unit: "Length unit",
  rate_unit: "Rate unit",
  hours_per_day: "Hours per day",
  hours_per_period: "Hours per period",
  decimal: "Decimal mark",
  encoding: "Encoding",
  name: "Plant name",
  layout: "Layout",
};

/** The readers' messages name the command's flags. On the page, those are fields. */
export const withFieldNames = (message) =>
  message.replace(/(?<=[\s(])--([a-z-]+)/g, (flag, name) => {
    const key = name.replaceAll("-", "_");
    return Object.hasOwn(LABELS, key) ? `the option “${LABELS[key]}”` : flag;
  });

/** What files may leave open. */
export function readingFields(given = {}) {
  const select = (name, pairs) =>
    selectField(name, LABELS[name], [AS_WRITTEN, ...pairs], { value: given[name] });
  const hours = (name, max) => numberField(name, LABELS[name], { unit: "h", max, value: given[name] });
  const text = (name, placeholder) => textField(name, LABELS[name], { placeholder, value: given[name] });
  const periods = PERIODS.map((period) => [period, `Per ${period}`]);
  return [
    row(select("length_unit", LENGTHS), select("rate_unit", periods)),
    row(hours("hours_per_day", 24), hours("hours_per_period", 366 * 24)),
    row(select("decimal", MARKS), text("encoding", "Such as cp1250")),
    row(text("name"), text("layout", "Of a LIF file with several")),
  ];
}
