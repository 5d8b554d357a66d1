// Draws or edits a plant's aisles and moves its stations, on a picture of the floor plan if there is one.

import { linesOf, saveFloor, unplacedOf, uploadOf, withDrawnAisles } from "../api/plants.js";
import { button, card, fill, h, heading, hint, listenForUndo, setOff } from "../dom.js";
import { editorCanvas } from "../editor/canvas.js";
import { changesOf, draftOf, removeEdges } from "../editor/draft.js";
import { Editor } from "../editor/editor.js";
import { draftSummary, snapSwitch, toolBar, toolOptions } from "../editor/panel.js";
import { isDrawing, MOST_MEGABYTES, MOST_MEGAPIXELS, readPicture } from "../editor/picture.js";
import { hasTwoLanes, toggleAllLanes } from "../editor/rules.js";
import { unsaved } from "../editor/unsaved.js";
import { inWords, titleOf } from "../format.js";
import { confirmFirst } from "../parts/dialog.js";
import { attempt, errorNotice, messagesOf, whileBusy } from "../parts/notices.js";
import { openRecord } from "../settings/record.js";

export async function aislesScreen(visit) {
  const { signal } = visit;
  const record = await openRecord(visit, "/aisles");
  const { plant } = record.settings;
  const { id } = plant;
  if (!unsaved.get(record.key)?.canUndo) {
    unsaved.set(record.key, new Editor(draftOf(plant.instance, unplacedOf(plant))));
    if (uploadOf(id)?.picture) unsaved.get(record.key).setPicture(uploadOf(id).picture);
  }
  const editor = unsaved.get(record.key);
  const [canvas, tools, options] = [editorCanvas(editor), toolBar(editor), toolOptions(editor)];
  const [errors, summary] = [h("div", {}), h("div", { role: "status" })];
  const refused = (error) => (canvas.pointAt(messagesOf(error)), errorNotice(error));
  const run = (control, work) => whileBusy(control, () => attempt(errors, work, refused));
  const action = (label, work, attributes) =>
    button(label, (event) => run(event.currentTarget, work), attributes);

  const input = h("input", {
    type: "file",
    accept: ".png,.jpg,.jpeg,.dxf",
    hidden: true,
    onchange: () => run(load, loadPlan),
  });
  const load = button("Load a plan", () => input.click());
  const withoutPlan = { picture: undefined, lines: undefined, needsScale: false };
  const unload = button("Remove it", () => {
    editor.commit({ ...editor.draft, ...withoutPlan });
    editor.use(editor.unplaced.length ? "station" : "aisle");
  });
  const clear = button("Erase all", () => editor.commit(removeEdges(editor.draft, () => true)));
  const lanes = button("", () => editor.commit(toggleAllLanes(editor.draft)));

  async function loadPlan() {
    const [file] = input.files;
    if (!file) return;
    const copy = new File([file], file.name);
    input.value = "";
    if (!isDrawing(copy)) return editor.setPicture(await readPicture(copy));
    const stations = plant.instance.stations.map(({ id: name, x, y }) => ({ id: name, x, y }));
    const lines = await linesOf(copy, stations, signal);
    editor.commit({ ...editor.draft, lines });
  }

  /** Either fault would give figures that look right and are not. */
  function checkMeasures() {
    if (editor.draft.needsScale) {
      editor.use("scale");
      throw new Error("Set the plan's scale first: click both ends of a distance that you know.");
    }
    if (editor.unplaced.length) {
      editor.use("station");
      throw new Error(`Place ${inWords(editor.unplaced.map((station) => station.id))} first.`);
    }
  }

  async function drawForMe() {
    checkMeasures();
    const { stations } = changesOf({ ...editor.draft, edges: [] });
    const drawn = await withDrawnAisles(id, stations, signal);
    editor.commit({ ...editor.draft, ...drawn.aisles, stations: drawn.stations });
    canvas.render(true);
  }

  async function save() {
    checkMeasures();
    if (editor.canUndo) record.moveTo(await saveFloor(id, changesOf(editor.draft), signal));
    leave();
  }

  function leave() {
    unsaved.delete(record.key);
    location.assign(record.link());
  }

  function discard() {
    if (!editor.canUndo) return leave();
    return confirmFirst("Discard what you drew?", "The floor will be as it was before.", "Discard it", leave);
  }

  editor.onChange = () => {
    for (const part of [canvas, tools, options]) part.render();
    fill(summary, draftSummary(editor.draft));
    setOff(unload, !editor.draft.picture && !editor.draft.lines);
    const { edges } = editor.draft;
    for (const control of [clear, lanes]) setOff(control, !edges.length);
    fill(lanes, edges.length && edges.every(hasTwoLanes) ? "One lane everywhere" : "Two lanes everywhere");
  };
  editor.onChange();
  canvas.pointAt(editor.canUndo ? [] : plant.warnings.map(({ message }) => message));
  listenForUndo(tools.undo, tools.redo, signal);
  addEventListener("keydown", ({ key }) => key === "Escape" && editor.use(editor.tool), { signal });

  const buttons = (...content) => h("div", { class: "actions start" }, content);
  return [
    heading(
      `${plant.instance.aisles ? "Edit" : "Draw"} the aisles`,
      titleOf(plant),
      button("Discard", discard),
      action("Use this floor", save, { class: "primary" }),
    ),
    errors,
    h(
      "div",
      { class: "columns drafting" },
      h(
        "section",
        { class: "card stage", "aria-label": "The floor" },
        tools.element,
        canvas.element,
        options.element,
      ),
      h(
        "div",
        { class: "stack side" },
        card(
          "Floor plan",
          hint(
            `A PNG or JPEG of at most ${MOST_MEGABYTES} MB and ${MOST_MEGAPIXELS} million pixels, or a DXF. `,
            "It stays under the design, and in the report.",
          ),
          buttons(load, unload, input),
        ),
        card(
          "Aisles",
          summary,
          buttons(action("Draw them for me", drawForMe), clear, lanes),
          hint(
            "Tandem draws the aisles as a right-angled grid through the stations. The grid ignores walls.",
          ),
        ),
        card(
          "Cursor",
          hint(
            "On the floor, the arrow keys move it (further with Shift), Enter clicks and Escape ends a line.",
          ),
          canvas.typed,
          snapSwitch(editor),
          buttons(button("More room around", canvas.widen)),
        ),
      ),
    ),
  ];
}
