// What files may leave open: units, which layout, and what each column is.

import { fold, h, hint } from "../dom.js";
import { counted } from "../format.js";
import { checkbox, choices, numberField, row, selectField, textField, values } from "./fields.js";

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
const IDLE = Object.entries({ keep: "Keep them", drop: "Leave them out" });
const KINDS = {
  stations: "stations",
  flows: "flows",
  chart: "a from-to chart",
  routings: "routings",
  steps: "routing steps",
  products: "products",
  nodes: "nodes of aisles",
  edges: "edges of aisles",
  moves: "a log of moves",
};

const LABELS = {
  length_unit: "Length unit",
  rate_unit: "Rate unit",
  hours_per_day: "Hours per day",
  hours_per_period: "Hours per period",
  decimal: "Decimal mark",
  encoding: "Encoding",
  layout: "Layout or level",
  layer: "Layer with the aisles",
  idle_stations: "Places without flows",
  draw_aisles: "Draw aisles",
  shifts: "Shifts of a log",
  busiest_hour: "Busiest hour of a log",
  time_zone: "Time zone of the plant",
};

const roleName = (role) => role.replaceAll("_", " ");

export const fieldName = (key) => (Object.hasOwn(LABELS, key) ? LABELS[key] : null);

/** The readers' messages name the command's flags. On the page, those are fields. */
export const withFieldNames = (message) =>
  message
    .replace(
      /--column (["'])(.*?)=(\w+)\1/g,
      (_, __, header, role) => `the role “${roleName(role)}” for “${header}”`,
    )
    .replace(/--column\b/g, "“Check the reading”")
    .replace("--place-stations", "“Place the stations by hand”")
    .replace(/(?<=[\s(])--([a-z-]+)/g, (flag, name) => {
      const label = fieldName(name.replaceAll("-", "_"));
      return label ? `the option “${label}”` : flag;
    })
    .replace(/\b([Pp])ass (?=the (option|role) “|“)/g, (_, letter) => (letter === "P" ? "Use " : "use "))
    .replace(/(?<=\. )the (?=(option|role) “)/g, "The ");

/** `reading` is the service's answer, with the `tables` and `choices` that it found, also when it refused. */
export function readingFields(given = {}, reading = {}) {
  const declared = new Map((given.column ?? []).map((text) => [text.slice(0, text.lastIndexOf("=")), text]));
  const declare = (key, role) => declared.set(key, `${key}=${role}`);
  const found = reading.choices ?? {};
  const select = (name, pairs, first = AS_WRITTEN) =>
    selectField(name, LABELS[name], [first, ...pairs], { value: given[name] });
  const hours = (name, max) => numberField(name, LABELS[name], { unit: "h", max, value: given[name] });
  const text = (name, placeholder) => textField(name, LABELS[name], { placeholder, value: given[name] });
  const yesOrNo = (name, yes) => select(name, [["true", yes]], ["", "No"]);
  const listed = (name) =>
    select(
      name,
      found[name].map((choice) => [choice, choice]),
      ["", "The one that fits"],
    );
  const unlisted = (name) => !found[name]?.length;
  const parts = ["layout", "layer"];
  const units = fold(
    "Units and reading options",
    hint("Needed only where the files do not say."),
    row(
      select("length_unit", LENGTHS),
      select(
        "rate_unit",
        PERIODS.map((period) => [period, `Per ${period}`]),
      ),
    ),
    row(hours("hours_per_day", 24), hours("hours_per_period", 366 * 24)),
    row(select("decimal", MARKS), text("encoding", "Such as cp1250")),
    row(text("shifts", "06:00-14:00,14:00-22:00"), yesOrNo("busiest_hour", "Make it a period")),
    row(text("time_zone", "Such as Europe/Berlin")),
    row(parts.filter(unlisted).map((name) => text(name, "If a file has several"))),
    row(
      select("idle_stations", IDLE, ["", "Leave out a layout's"]),
      yesOrNo("draw_aisles", "A grid through the stations"),
    ),
  );
  const element = h(
    "div",
    {},
    (reading.tables ?? []).map((table) => preview(table, reading.roles, declare)),
    row(parts.filter((name) => !unlisted(name)).map(listed)),
    units,
  );
  return { element, units, options: () => ({ ...values(element), column: [...declared.values()] }) };
}

function preview({ place, kind, row_count: rowCount, columns, rows }, roles, declare) {
  const menu = Object.entries(roles ?? {}).map(([role, words]) => [role, `${roleName(role)} – ${words}`]);

  function header({ header: name, letter, role, key, doubtful }) {
    const attributes = { "aria-label": `Role of ${name || `column ${letter}`}`, disabled: key === null };
    const onchange = ({ target }) => declare(key, target.value);
    const select = h("select", { ...attributes, onchange }, choices(menu, role));
    const confirm = () => declare(key, select.value);
    const doubt = doubtful && key !== null && checkbox("I have checked it", { onchange: confirm });
    const words = [doubt, h("strong", {}, name || letter)];
    return h("th", { scope: "col", class: doubtful ? "text doubtful" : "text" }, words, select);
  }
  const line = (cells) =>
    h(
      "tr",
      {},
      cells.map((cell, index) =>
        h("td", { class: columns[index].role === "ignore" ? "text unused" : "text" }, cell),
      ),
    );
  return h(
    "div",
    { class: "preview" },
    h(
      "h3",
      {},
      place,
      h(
        "small",
        {},
        ` · ${counted(rowCount, "row")}, ${kind in KINDS ? `read as ${KINDS[kind]}` : "not read"}`,
      ),
    ),
    columns.length > 0 &&
      h(
        "div",
        { class: "table" },
        h(
          "table",
          { "aria-label": place },
          h("thead", {}, h("tr", {}, columns.map(header))),
          h("tbody", {}, rows.map(line)),
        ),
      ),
  );
}
