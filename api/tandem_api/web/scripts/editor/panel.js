// The editor's tools, and the controls of the one in use.

import { button, fill, h, hint, refill, setOff, tabs } from "../dom.js";
import { amount, counted, naturally } from "../format.js";
import {
  checkbox,
  choices,
  errorAtFields,
  field,
  form,
  numberField,
  row,
  selectField,
  values,
} from "../parts/fields.js";
import { piecesOf } from "./draft.js";
import { lengthOf, linesOfEdges, remembered } from "./geometry.js";
import { hasTwoLanes } from "./rules.js";

const TOOLS = {
  scale: ["Scale", "Click both ends of a distance that you know, and enter it."],
  align: ["Align", "Click a point of the plan. Then click where that point belongs, such as on its station."],
  station: ["Stations", "Click where the station picks up and delivers. It is joined to the nearest aisle."],
  aisle: [
    "Aisles",
    "Click along the middle of an aisle, corner by corner. Click the last point again to end.",
  ],
  move: ["Move", "Drag a station or a corner, or click it and then its new place."],
  speed: ["Speed limit", "Enter the limit below, and click an aisle. Click again to remove the limit."],
  oneWay: [
    "One way",
    "Each click on an aisle changes it: one way, the other way, both ways. This applies only to a shared fleet.",
  ],
  lanes: [
    "Two lanes",
    "Click an aisle in which the vehicles of a shared fleet can pass each other. Click again for one lane.",
  ],
  stands: [
    "No stands",
    "Click an aisle where no load may change loops, such as a door. Click again to allow it.",
  ],
  erase: ["Erase", "Click an aisle to remove it."],
};

export function toolBar(editor) {
  const tools = h("div", {});
  const undo = button("Undo", editor.undo, { title: "Ctrl+Z" });
  const redo = button("Redo", editor.redo, { title: "Ctrl+Shift+Z" });
  const help = h("p", { class: "tool-help", role: "status" });

  function render() {
    const { draft, tool, unplaced, station } = editor;
    const usable = Object.keys(TOOLS).filter(
      (key) => draft.picture || draft.lines || !["scale", "align"].includes(key),
    );
    const named = usable.map((key) => [key, TOOLS[key][0]]);
    refill(
      tools,
      tabs("Tool", named, tool, (key) => editor.use(key)),
    );
    setOff(undo, !editor.canUndo);
    setOff(redo, !editor.canRedo);
    const left = unplaced.length > 0 && ` ${unplaced.length} still to place.`;
    fill(
      help,
      tool === "station" && h("strong", {}, `${station}: `),
      TOOLS[tool][1],
      tool === "station" && left,
    );
  }

  const element = h("div", { class: "tool-bar" }, tools, h("div", { class: "actions" }, undo, redo), help);
  return { element, render, undo, redo };
}

/** What the tool in use asks for beside clicks. */
export function toolOptions(editor) {
  const names = editor.draft.stations.map(({ id }) => id).sort(naturally);
  const station = h("select", { onchange: () => ((editor.station = station.value), editor.onChange()) });
  const stationField = field("Station to place", station);
  const stretched = Object.entries({ all: "The plan and everything drawn", plan: "The plan alone" });
  const known = row(
    numberField("metres", "That distance is", { unit: "m", min: 0.001, max: 1e6, required: true }),
    selectField("stretch", "Stretch", stretched, { value: editor.restsOnPlan ? "all" : "plan" }),
  );
  const scale = form(setScale, known, h("button", { class: "primary" }, "Set the scale"));
  const limit = numberField("speed", "Limit", {
    unit: "m/s",
    min: 0.001,
    max: 1000,
    value: 0.5,
    placeholder: "None",
  });
  const errors = h("div", {});
  const toForks = checkbox("The whole aisle, from fork to fork", {
    checked: editor.toForks,
    onchange: ({ target }) => (editor.toForks = target.checked),
  });
  const onAisles = h("div", { class: "on-aisles" }, limit, toForks, errors);
  const element = h("div", { class: "tool-options" }, stationField, scale, onAisles);

  editor.askLimit = () => {
    limit.querySelector("input").ariaInvalid = null;
    try {
      fill(errors);
      return values(limit);
    } catch (error) {
      fill(errors, errorAtFields(error, limit));
      return null;
    }
  };

  function setScale() {
    const { metres, stretch } = values(known);
    editor.setScale(metres, stretch === "all");
    element.parentElement.querySelector(".floor-frame").focus({ preventScroll: true });
  }

  function render() {
    const asksNow = scale.hidden && editor.measure;
    stationField.hidden = editor.tool !== "station";
    scale.hidden = !editor.measure;
    limit.hidden = errors.hidden = editor.tool !== "speed";
    onAisles.hidden = !editor.picksAisles;
    element.hidden = stationField.hidden && scale.hidden && onAisles.hidden;
    // After the click that ended the measure has given the floor the focus.
    if (asksNow) setTimeout(() => known.querySelector("input").focus());
    if (stationField.hidden) return;
    const waiting = new Set(editor.unplaced.map(({ id }) => id));
    const pairs = names.map((name) => [name, waiting.has(name) ? `${name} (not placed)` : name]);
    fill(station, choices(pairs, editor.station));
  }

  return { element, render };
}

export const snapSwitch = (editor) =>
  checkbox("Snap to aisles, and line up with corners and stations", {
    checked: editor.snaps,
    onchange: ({ target }) => (editor.snaps = target.checked),
  });

export const draftSummary = remembered((draft) => {
  if (!draft.edges.length)
    return hint("No aisles yet. Without aisles, loops cross an open floor and need conveyors.");
  const metres = linesOfEdges(draft).reduce(
    (sum, line, index) => sum + (draft.edges[index].length ?? lengthOf(line)),
    0,
  );
  const count = (test, words) => {
    const { length } = draft.edges.filter(test);
    return length > 0 && ` ${words.replace("#", length.toLocaleString("en"))}`;
  };
  const pieces = piecesOf(draft).length;
  return hint(
    `${amount(metres)} m of aisles in ${counted(draft.edges.length, "section")}.`,
    count((edge) => edge.speed, "A speed limit on #, in green."),
    count((edge) => edge.one_way, "One way on #, with arrows."),
    count(hasTwoLanes, "Two lanes on #, with a white line."),
    count((edge) => edge.transfers === false, "No stands on #, dashed in red."),
    pieces > 1 && h("strong", {}, ` They are in ${pieces} pieces: the orange ones do not meet the rest.`),
  );
});
