// The editor's floor: mouse, touch and keys move one cursor, and click where it stands.

import { fill, h } from "../dom.js";
import { amount, roundStep } from "../format.js";
import { form, numberField, setNumber, values } from "../parts/fields.js";
import { floor } from "../parts/floor.js";
import { drawDetails } from "./details.js";
import { distance, toMillimetres } from "./geometry.js";
import { drawCursor, drawDraft, frameSheet } from "./sheet.js";

const REACH_PIXELS = matchMedia("(pointer: coarse)").matches ? 18 : 10;
const TYPED_REACH = 0.05; // metres: whoever types a point means that point
const SETTLING_MS = 80; // after a zoom or a pan, until the details are drawn for the new view
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, 1], ArrowDown: [0, -1] };
const KEYS = "The arrow keys move the cursor, Enter clicks, Escape ends a line, and plus and minus zoom.";

export function editorCanvas(editor) {
  const reach = () => view.metresOf(REACH_PIXELS);
  const view = floor({
    keys: KEYS,
    onView() {
      clearTimeout(settling);
      settling = setTimeout(() => drawDetails(view, editor.draft), SETTLING_MS);
    },
    onMove: ({ spot }) => moveCursor(editor.landing(spot, reach())),
    onPick: ({ spot }) => click(spot, reach()),
    onGrab: ({ spot }) => editor.grab(spot, reach()),
    onDrop: ({ spot }) => click(spot, reach()),
  });
  let [room, bounds, cursor, shown, settling] = [1.12, null, null, {}, null];

  const rules = { unit: "m", min: -Infinity, required: true };
  const fields = ["x", "y"].map((axis) => numberField(axis, axis, rules));
  const [x, y] = fields.map((field) => field.querySelector("input"));
  const reading = h("output", { "aria-live": "off" });
  const typed = form(
    clickTyped,
    h("div", { class: "field-row cursor-row" }, fields, h("button", {}, "Click here"), reading),
  );
  typed.ariaLabel = "The cursor";

  function clickTyped() {
    const spot = values(typed);
    click(spot, (editor.picksAisles || editor.tool === "move") && !editor.anchor ? reach() : TYPED_REACH);
    if (distance(spot, within(spot))) render(true);
  }

  const within = (spot) => ({
    x: Math.min(Math.max(spot.x, bounds.left), bounds.right),
    y: Math.min(Math.max(spot.y, bounds.bottom), bounds.top),
  });

  function click(spot, near) {
    cursor = editor.landing(spot, near);
    editor.click(spot, near);
  }

  function moveCursor(spot) {
    cursor = spot;
    const [from, to] = editor.measure ?? [editor.anchor, cursor];
    drawCursor(view, cursor, from && [from, to]);
    setNumber(x, toMillimetres(cursor).x);
    setNumber(y, toMillimetres(cursor).y);
    fill(reading, from && `${amount(distance(from, to))} m from the last click`);
  }

  // In the capturing phase, or the arrow keys would pan first.
  view.frame.addEventListener("keydown", onKey, true);
  function onKey(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const step = roundStep(view.metresOf(6));
    if (event.key in ARROWS) {
      const [right, up] = ARROWS[event.key].map((sign) => sign * (event.shiftKey ? 10 : 1));
      const stepped = (value, count) => (count ? (Math.round(value / step) + count) * step : value);
      moveCursor(within({ x: stepped(cursor.x, right), y: stepped(cursor.y, up) }));
      view.follow(cursor);
    } else if (event.key === "Enter" || event.key === " ") click(cursor, 0.75 * step);
    else return;
    event.preventDefault();
  }

  /** The sheet stays as it is while someone draws on it, unless the plan under it changes. */
  function render(reframe = false) {
    const { draft } = editor;
    const isNewSheet = reframe || !bounds || draft.picture !== shown.picture || draft.lines !== shown.lines;
    if (isNewSheet) bounds = frameSheet(view, draft, room);
    if (isNewSheet || draft !== shown) drawDraft(view, draft);
    if (draft !== shown) view.pointAt([]);
    shown = draft;
    view.mark(
      "station",
      editor.anchor?.held === "station" ? editor.anchor.id : editor.tool === "station" && editor.station,
    );
    const middle = {
      x: Math.round((bounds.left + bounds.right) / 2),
      y: Math.round((bounds.bottom + bounds.top) / 2),
    };
    moveCursor(cursor && !distance(cursor, within(cursor)) ? cursor : middle);
  }

  function widen() {
    room *= 1.4;
    render(true);
  }

  return { element: view.element, typed, render, widen, pointAt: (messages) => view.pointAt(messages) };
}
