// The controls of the what-if screen. Whatever the mouse can do on the floor, they can do by keyboard.

import { button, card, fill, h, hint, setOff } from "../dom.js";
import { naturally } from "../format.js";
import { choices, field, form, numberField, row, setNumber, values } from "./fields.js";
import { loopOf } from "./scenarios.js";

/** `onEdit()` follows each change of `edits`, and `onSelect(station, byList)` each choice of a station. On aisles, `closing` chooses one to close. */
export function editPanel(edits, stations, { onEdit, onSelect, closing }) {
  const spots = new Map(stations.map((station) => [station.id, station]));
  const names = [...spots.keys()].sort(naturally).map((name) => [name, name]);
  const station = h(
    "select",
    { required: true, onchange: () => select(station.value, true) },
    choices([["", "Choose…"], ...names]),
  );
  const loop = h("select", { required: true });
  const demandField = numberField("demand", "Change all demand by", {
    unit: "%",
    min: -99,
    max: 1000,
    required: true,
  });
  const demand = demandField.querySelector("input");
  const moves = h("ul", { class: "moves" });
  const act = (change) => () => {
    change();
    render();
    onEdit();
  };
  const undo = button(
    "Undo",
    act(() => edits.undo()),
    { title: "Ctrl+Z" },
  );
  const redo = button(
    "Redo",
    act(() => edits.redo()),
    { title: "Ctrl+Shift+Z" },
  );
  const reset = button(
    "Undo all",
    act(() => edits.undo(edits.steps.length)),
  );

  const take = (step) => edits.allows(step) && act(() => edits.add(step))();
  const move = (name, to) => take({ station: name, loop: to });
  demand.addEventListener("change", () => demand.form.requestSubmit());

  function select(name, byList = false) {
    station.value = name ?? "";
    const { loops } = edits;
    const home = loopOf(loops, name);
    const here = spots.get(name);
    const distance = (other) => Math.hypot(spots.get(other).x - here.x, spots.get(other).y - here.y);
    const nearestFirst = (here ? loops : [])
      .filter(({ id }) => id !== home)
      .map(({ id, stations: members }) => [id, Math.min(...members.map(distance))])
      .sort((a, b) => a[1] - b[1])
      .map(([id], rank) => [id, rank ? id : `${id} (nearest)`]);
    fill(loop, here && choices([...nearestFirst, [edits.unusedLoop, "A new loop"]]));
    loop.disabled = !here;
    onSelect(name, byList);
  }

  function render() {
    setNumber(demand, edits.demand);
    for (const control of [undo, reset]) setOff(control, !edits.steps.length);
    setOff(redo, !edits.canRedo);
    fill(
      moves,
      edits.moves.map((m) => h("li", {}, h("strong", {}, m.station), ` from ${m.from} to ${m.to}`)),
      edits.closed.map((index) => h("li", {}, h("strong", {}, "Closed: "), closing.nameOf(index))),
    );
    select(station.value);
  }

  const line = (submit, ...content) => form(submit, row(content));
  const element = card(
    "Try a change",
    hint(
      "Drag a station onto a loop, or click it and then the loop.",
      closing && " Click an aisle to choose it.",
    ),
    line(
      () => move(station.value, loop.value),
      field("Station", station),
      field("To loop", loop),
      h("button", {}, "Move"),
    ),
    closing && line(() => take({ close: closing.chosen() }), closing.field, h("button", {}, "Close it")),
    line(() => take(values(demandField)), demandField, h("button", {}, "Apply")),
    moves,
    h("div", { class: "actions start" }, undo, redo, reset),
  );
  return { element, render, select, move, undo, redo, selected: () => station.value };
}
