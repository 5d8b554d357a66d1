import { button, fill, h } from "../dom.js";
import { naturally } from "../format.js";
import { choices } from "../parts/fields.js";
import { TIMES, writeTimes } from "./handling.js";

/** Lists the stations that have their own times, and lets the user change, add and remove them. */
export function stationTimes({ name, label }, settings, onEntry) {
  const ids = new Set(settings.instance.stations.map(({ id }) => id).sort(naturally));
  let [listed, rows, inputs] = [null, [], []];
  const table = h("div", { class: "own-times" });
  const select = h("select", { name, "aria-label": `${label}: Station to add` });
  const add = button("Add", addPicked, { disabled: true, "aria-label": "Add the station's own times" });
  select.addEventListener("change", () => (add.disabled = !select.value));

  function addPicked() {
    onEntry([...rows, ...writeTimes([{ id: select.value }])]);
    inputs.at(-1)[0].focus();
  }

  function remove(id) {
    onEntry(rows.filter((row) => row.id !== id));
    select.focus();
  }

  function input(id, key) {
    const oninput = ({ target }) =>
      onEntry(rows.map((row) => (row.id === id ? { ...row, [key]: target.value } : row)));
    const keys = { inputmode: "decimal", autocomplete: "off" };
    return h("input", { type: "text", name, "aria-label": `${TIMES[key]} at ${id} (s)`, oninput, ...keys });
  }

  function list() {
    inputs = rows.map(({ id }) => Object.keys(TIMES).map((key) => input(id, key)));
    const headers = ["Station", ...Object.values(TIMES).map((words) => `${words} (s)`), ""];
    fill(
      table,
      rows.length > 0 && headers.map((words) => h("small", { "aria-hidden": true }, words)),
      rows.map(({ id }, index) => [
        h("span", {}, id),
        inputs[index],
        button("✕", () => remove(id), { class: "link", "aria-label": `Remove the own times of ${id}` }),
      ]),
    );
    const taken = new Set(rows.map(({ id }) => id));
    const others = [...ids].filter((id) => !taken.has(id)).map((id) => [id, id]);
    fill(select, choices([["", "Pick a station…"], ...others]));
    add.disabled = true;
  }

  function show(entry) {
    rows = (entry || []).filter(({ id }) => ids.has(id));
    // Listing them anew would take the focus from the field that is being typed in.
    const now = JSON.stringify(rows.map(({ id }) => id));
    if (now !== listed) list();
    listed = now;
    for (const [place, key] of Object.keys(TIMES).entries()) {
      const placeholder = String(settings.value(`vehicle/${key}`));
      for (const [index, row] of rows.entries()) {
        const field = Object.assign(inputs[index][place], { placeholder });
        if (field.value !== row[key]) field.value = row[key];
      }
    }
  }

  const picker = h("div", { class: "picker" }, select, add);
  const element = h(
    "div",
    { class: "field", role: "group", "aria-label": label },
    h("span", {}, label),
    table,
    picker,
  );
  return { element, show };
}
