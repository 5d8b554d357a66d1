// What files may leave open: units, which layout, and what each column is.

import { fold, h, hint, refill } from "../dom.js";
import { counted } from "../format.js";
import { spaced } from "../wording.js";
import { chips } from "./chips.js";
import { checkbox, choices, entries, numberField, row, selectField, textField, values } from "./fields.js";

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
const LANES = Object.entries({ 1: "One", 2: "Two, one for each direction" });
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

// Messages name an option by its flag, as “Hours per day” for --hours-per-day. So each label starts that way.
const LABELS = {
  length_unit: "Length unit",
  rate_unit: "Rate unit",
  hours_per_day: "Hours per day",
  hours_per_period: "Hours per period",
  decimal: "Decimal mark",
  encoding: "Encoding",
  layout: "Layout or level",
  layer: "Layer with the aisles",
  idle_stations: "Idle stations, without flows",
  draw_aisles: "Draw aisles",
  lanes: "Lanes of every aisle",
  shifts: "Shifts of a log",
  busiest_hour: "Busiest hour of a log",
  time_zone: "Time zone of the plant",
};

/**
 * `given` is what `typed()` answered before. `reading` is the service's answer, with the `tables` and `choices`
 * that it found, also when it refused. `onChange()` follows each change.
 */
export function readingFields(given = {}, reading = {}, onChange = () => {}) {
  const declared = new Map(given.roles);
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
    row(text("time_zone", "Such as Europe/Berlin"), select("lanes", LANES)),
    row(parts.filter(unlisted).map((name) => text(name, "If a file has several"))),
    row(
      select("idle_stations", IDLE, ["", "Left out if a layout has aisles"]),
      yesOrNo("draw_aisles", "A grid through the stations"),
    ),
  );
  const previews = h("div", {});
  const inUse = chips("Reading options that are set", units.firstChild);
  const fields = h(
    "div",
    { oninput: changed },
    row(parts.filter((name) => !unlisted(name)).map(listed)),
    units,
  );

  function declare(key, role) {
    if (role) declared.set(key, role);
    else declared.delete(key);
    // Not on each choice, which would scroll a wide table back to its start.
    if (!role) renderPreviews();
    changed();
  }

  const renderPreviews = () =>
    refill(
      previews,
      (reading.tables ?? []).map((table) => preview(table, reading.roles, declared, declare)),
    );

  function changed() {
    renderChips();
    onChange();
  }

  function renderChips() {
    const chip = (name) => {
      const input = fields.querySelector(`[name="${name}"]`);
      const clear = () => ((input.value = ""), changed());
      return [`${LABELS[name]}: ${input.selectedOptions?.[0].text ?? input.value}`, clear];
    };
    inUse.show([
      ...[...declared].map(([key, role]) => [`Role of ${key}: ${spaced(role)}`, () => declare(key, null)]),
      ...Object.keys(entries(fields)).map(chip),
    ]);
  }

  renderPreviews();
  renderChips();
  return {
    element: h("div", {}, previews, fields, inUse.element),
    units,
    typed: () => ({ ...entries(fields), roles: [...declared] }),
    options: () => ({ ...values(fields), column: [...declared].map((pair) => pair.join("=")) }),

    /** Drops the roles of columns that this error says the files lack, and says whether there were any. */
    dropMissingRoles({ problems = [] }) {
      const isMissing = (key) =>
        problems.some(({ detail }) => detail.startsWith(`No column is headed '${key}'`));
      const missing = [...declared.keys()].filter(isMissing);
      for (const key of missing) declare(key, null);
      return missing.length > 0;
    },
  };
}

function preview({ place, kind, row_count: rowCount, columns, rows }, roles, declared, declare) {
  const menu = Object.entries(roles ?? {}).map(([role, words]) => [role, `${spaced(role)} – ${words}`]);

  function header({ header: name, letter, role, key, doubtful }) {
    const select = h(
      "select",
      {
        ...{ "aria-label": `Role of ${name || `column ${letter}`}`, disabled: key === null },
        ...{ "data-key": `${place} ${letter}`, onchange: () => declare(key, select.value) },
      },
      choices(menu, declared.get(key) ?? role),
    );
    const onchange = ({ target }) => declare(key, target.checked && select.value);
    const tick = { checked: declared.has(key), "data-key": `${place} ${letter} checked`, onchange };
    const words = [
      doubtful && key !== null && checkbox("I have checked it", tick),
      h("strong", {}, name || letter),
    ];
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
