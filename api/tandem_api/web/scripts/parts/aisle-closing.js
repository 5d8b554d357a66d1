// What-if's control that closes an aisle: by a click on the floor, or from a list of those that the design uses.

import { fill, h, svg } from "../dom.js";
import { linesOfEdges, middleOf, nearest, nearestOnLines, pathOf } from "../editor/geometry.js";
import { amount } from "../format.js";
import { choices, field } from "./fields.js";
import { pin } from "./floor.js";

const REACH_PIXELS = 12;

/** Aisles are known by their index in the stored plant. `view` is the floor that shows the design. */
export function aisleClosing({ aisles, stations }, edits, view) {
  const lines = linesOfEdges(aisles);
  const select = h("select", { required: true, onchange: draw });
  const chosen = () => (select.value ? Number(select.value) : null);
  let scenario = null;

  const names = new Map();
  function nameOf(index) {
    const spot = middleOf(lines[index]);
    if (!names.has(index))
      names.set(index, `Near ${nearest(stations, spot).id}, at x ${amount(spot.x)}, y ${amount(spot.y)}`);
    return names.get(index);
  }

  /** Closing an aisle that no loop drives would change nothing, so it is listed only when it is clicked. */
  function list(picked) {
    const owners = new Map(scenario.loops.flatMap(({ id, nodes = [] }) => nodes.map((node) => [node, id])));
    const closed = new Set(edits.closed);
    const groupOf = (index) => {
      const [first, second] = [aisles.edges[index].from, aisles.edges[index].to].map((node) =>
        owners.get(node),
      );
      if (first && second) return first === second ? `In ${first}` : "Between loops";
      return index === picked && "Not in use";
    };
    const groups = Map.groupBy(
      [...lines.keys()].filter((index) => !closed.has(index) && groupOf(index)),
      groupOf,
    );
    const group = ([label, indices]) =>
      h(
        "optgroup",
        { label },
        choices(
          indices.map((index) => [index, nameOf(index)]),
          picked,
        ),
      );
    fill(select, choices([["", "Choose…"]]), [...groups].sort().map(group));
    draw();
  }

  function draw() {
    const path = (name, indices) =>
      svg("path", {
        class: name,
        d: pathOf(
          indices.map((index) => lines[index]),
          view.place,
        ),
      });
    const barrier = (index) =>
      pin(
        view.place(middleOf(lines[index])),
        { class: "barrier" },
        svg("circle", { r: 7 }),
        svg("path", { d: "M-4 0h8" }),
      );
    fill(
      view.layer("closing"),
      path("picked", select.value ? [chosen()] : []),
      path("closed", edits.closed),
      edits.closed.map(barrier),
    );
  }

  return {
    field: field("Aisle", select),
    chosen,
    nameOf,

    show(next) {
      scenario = next;
      list(null);
    },

    pick(spot) {
      if (scenario) list(nearestOnLines(lines, spot, view.metresOf(REACH_PIXELS))?.line ?? null);
    },
  };
}
