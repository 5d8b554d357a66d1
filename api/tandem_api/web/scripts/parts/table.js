import { button, h, refill } from "../dom.js";
import { fixed, naturally } from "../format.js";

const FIRST_ROWS = 12;

/**
 * A column has a `name`, a `value(row)` to sort by, perhaps a `cell(row)` to show instead, and `text` if it
 * holds no figures. The first column names the row. A long table starts short, and can be searched.
 */
export function table(label, columns, rows, { sortBy = null, whole = false } = {}) {
  let limit = whole || rows.length <= 2 * FIRST_ROWS ? Infinity : FIRST_ROWS;
  let order = { column: columns.find(({ name }) => name === sortBy), sign: -1 };
  const body = h("div", { class: "table" });
  const search = h("input", {
    type: "search",
    placeholder: "Find…",
    "aria-label": `Find in ${label}`,
    oninput: render,
  });
  const kind = (column) => (column.text ? "text" : column.class);

  function header(column) {
    const sorted = order.column === column;
    const sort = () => {
      order = { column, sign: sorted ? -order.sign : column.text ? 1 : -1 };
      render();
    };
    const direction = sorted ? (order.sign > 0 ? "ascending" : "descending") : null;
    const attributes = { scope: "col", class: kind(column), "aria-sort": direction };
    return h("th", attributes, button(column.name, sort, { "data-key": column.name, title: column.help }));
  }

  const cell = (row, column, index) =>
    h(
      index ? "td" : "th",
      { class: kind(column), scope: index ? null : "row" },
      (column.cell ?? column.value)(row),
    );

  function compare(a, b) {
    const [first, second] = [order.column.value(a), order.column.value(b)];
    return order.sign * (order.column.text ? naturally(first, second) : (first ?? -1) - (second ?? -1));
  }

  function render() {
    const wanted = search.value.toLowerCase();
    const matches = (row) => columns.some((c) => c.text && c.value(row).toLowerCase().includes(wanted));
    const found = wanted ? rows.filter(matches) : [...rows];
    if (order.column) found.sort(compare);
    const line = (row) =>
      h(
        "tr",
        {},
        columns.map((column, index) => cell(row, column, index)),
      );
    const showAll = () => {
      limit = Infinity;
      render();
    };
    refill(
      body,
      h(
        "table",
        { "aria-label": label },
        h("thead", {}, h("tr", {}, columns.map(header))),
        h("tbody", {}, found.slice(0, limit).map(line)),
      ),
      found.length > limit && button(`Show all ${fixed(found.length, 0)}`, showAll, { class: "more" }),
    );
  }

  render();
  return [rows.length > limit && h("div", { class: "table-search" }, search), body];
}
