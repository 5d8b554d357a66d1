// The controls of the what-if screen. Whatever the mouse can do on the floor, they can do by keyboard.

import { button, card, fill, h, hint, refill, setOff, tabs } from "../dom.js";
import { naturally } from "../format.js";
import { checkbox, choices, field, form, numberField, row, setNumber, values } from "./fields.js";
import { loopOf } from "./scenarios.js";

const GOALS = Object.entries({ loop: "Move to a loop", place: "Move to a place" });
const HELP = {
  loop: "Drag a station onto a loop, or click it and then the loop.",
  place: "Drag a station to its new place, or click it and then the place.",
};
const COORDINATE = { unit: "m", min: -Infinity, required: true };

/**
 * `onEdit()` follows each change of `edits`, and `onSelect(station, byList)` each choice of a station. `loopsOnShow()`
 * may differ from those of `edits`, where the layout was mended. On aisles, `closing` chooses one to close.
 */
export function editPanel(edits, stations, { onEdit, onSelect, loopsOnShow, closing }) {
  let [goal, filledFor] = ["loop", null];
  const names = stations
    .map(({ id }) => id)
    .sort(naturally)
    .map((name) => [name, name]);
  const station = h(
    "select",
    { required: true, onchange: () => select(station.value, true) },
    choices([["", "Choose…"], ...names]),
  );
  const loop = h("select", { required: true });
  const [loopField, spotFields] = [
    field("To loop", loop),
    ["x", "y"].map((axis) => numberField(axis, axis, COORDINATE)),
  ];
  const demandField = numberField("demand", "Change all demand by", {
    unit: "%",
    min: -99,
    max: 1000,
    required: true,
  });
  const demand = demandField.querySelector("input");
  const anew = checkbox("Lay out the loops and transfers again", {
    onchange: ({ target }) => take({ anew: target.checked }),
  });
  const [goals, help, list] = [h("div", {}), hint(), h("ul", { class: "moves", "aria-label": "Edits" })];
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
  const spots = () => new Map([...stations, ...edits.places].map((spot) => [spot.id, spot]));
  demand.addEventListener("change", () => demand.form.requestSubmit());

  function moveToLoop(name, to) {
    if ([edits.loops, loopsOnShow()].some((loops) => loopOf(loops, name) !== to))
      take({ station: name, loop: to });
  }

  function moveToPlace(name, { x, y }) {
    const here = spots().get(name);
    if (here.x !== x || here.y !== y) take({ place: name, x, y });
  }

  /** Takes the chosen station to a part of the floor. */
  function drop({ spot, station: other, loop: to = loopOf(loopsOnShow(), other) }) {
    const rounded = (metres) => Number(metres.toFixed(1));
    if (station.value && goal === "place")
      moveToPlace(station.value, { x: rounded(spot.x), y: rounded(spot.y) });
    else if (station.value && to) moveToLoop(station.value, to);
    // Or the next click would move it again.
    select(null);
  }

  function select(name, byList = false) {
    station.value = name ?? "";
    const [loops, all] = [loopsOnShow(), spots()];
    const [home, here] = [loopOf(loops, name), all.get(name)];
    const distance = (other) => Math.hypot(all.get(other).x - here.x, all.get(other).y - here.y);
    const nearestFirst = (here ? loops : [])
      .filter(({ id }) => id !== home)
      .map(({ id, stations: members }) => [id, Math.min(...members.map(distance))])
      .sort((a, b) => a[1] - b[1])
      .map(([id], rank) => [id, rank ? id : `${id} (nearest)`]);
    // Another edit must not undo what was entered here.
    const isSame = filledFor === JSON.stringify([here, home]);
    filledFor = JSON.stringify([here, home]);
    fill(loop, here && choices([...nearestFirst, [edits.unusedLoop, "A new loop"]], isSame && loop.value));
    loop.disabled = !here || goal !== "loop";
    for (const input of spotFields.map((one) => one.querySelector("input"))) {
      if (!isSame) setNumber(input, here?.[input.name] ?? "");
      input.disabled = !here;
    }
    onSelect(name, byList);
  }

  function showGoal(chosen) {
    goal = chosen;
    refill(goals, tabs("Move a station", GOALS, goal, showGoal));
    fill(help, HELP[goal], closing && " Click an aisle to choose it.");
    loopField.hidden = goal !== "loop";
    for (const one of spotFields) one.hidden = goal !== "place";
    select(station.value);
  }

  function render() {
    setNumber(demand, edits.demand);
    anew.querySelector("input").checked = edits.isLaidAnew;
    for (const control of [undo, reset]) setOff(control, !edits.steps.length);
    setOff(redo, !edits.canRedo);
    fill(
      list,
      edits.sentences(closing?.nameOf).map((sentence) => h("li", {}, sentence)),
    );
    showGoal(goal);
  }

  const line = (submit, ...content) => form(submit, row(content));
  const moving = line(
    () =>
      goal === "loop" ? moveToLoop(station.value, loop.value) : moveToPlace(station.value, values(moving)),
    field("Station", station),
    loopField,
    spotFields,
    h("button", {}, "Move"),
  );
  const element = card(
    "Try a change",
    goals,
    help,
    moving,
    closing && line(() => take({ close: closing.chosen() }), closing.field, h("button", {}, "Close it")),
    line(() => take(values(demandField)), demandField, h("button", {}, "Apply")),
    anew,
    list,
    h("div", { class: "actions start" }, undo, redo, reset),
  );
  return { element, render, select, drop, undo, redo, selected: () => station.value };
}
