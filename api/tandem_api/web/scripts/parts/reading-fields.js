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

/** What files may leave open. */
export function readingFields(given = {}) {
  const select = (name, label, pairs) =>
    selectField(name, label, [AS_WRITTEN, ...pairs], { value: given[name] });
  const hours = (name, label, max) => numberField(name, label, { unit: "h", max, value: given[name] });
  const text = (name, label, placeholder) => textField(name, label, { placeholder, value: given[name] });
  const periods = PERIODS.map((period) => [period, `Per ${period}`]);
  return [
    row(select("length_unit", "Length unit", LENGTHS), select("rate_unit", "Rate unit", periods)),
    row(hours("hours_per_day", "Hours per day", 24), hours("hours_per_period", "Hours per period", 366 * 24)),
    row(select("decimal", "Decimal mark", MARKS), text("encoding", "Encoding", "Such as cp1250")),
    row(text("name", "Plant name"), text("layout", "Layout", "Of a LIF file with several")),
  ];
}
