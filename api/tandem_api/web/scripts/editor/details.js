// Corners, one-way arrows and speed limits. Only those in view are drawn, and only as many as can be read.

import { fill, svg } from "../dom.js";
import { pin } from "../parts/floor.js";
import { between, linesOfEdges, longestLegOf, pathOf } from "./geometry.js";

const MOST_NODES = 1500;
// The pixels that one mark has to itself.
const ARROW_ROOM = { x: 24, y: 24 };
const LIMIT_ROOM = { x: 90, y: 50 };

export function drawDetails(view, draft) {
  const layer = view.layer("details");
  if (!view.frame.isConnected) return;
  const { left, right, bottom, top } = view.bounds();
  const isInView = ({ x, y }) => x >= left && x <= right && y >= bottom && y <= top;
  const pixel = view.metresOf(1);
  const lines = linesOfEdges(draft);

  /** Each edge that passes the test and finds room, with the mark's spot and its leg. */
  function spread(test, room, share) {
    const cells = new Map();
    draft.edges.forEach((edge, row) => {
      if (!test(edge)) return;
      const leg = longestLegOf(lines[row]);
      const spot = between(...leg, share);
      if (!isInView(spot)) return;
      const cell = `${Math.floor(spot.x / pixel / room.x)} ${Math.floor(spot.y / pixel / room.y)}`;
      if (!cells.has(cell)) cells.set(cell, { edge, spot, leg });
    });
    return [...cells.values()];
  }

  function arrow({ spot, leg: [p, q] }) {
    const size = (7 * pixel) / Math.hypot(q.x - p.x, q.y - p.y) || 0;
    const [dx, dy] = [size * (q.x - p.x), size * (q.y - p.y)];
    const at = (ahead, aside) => ({
      x: spot.x + ahead * dx - aside * dy,
      y: spot.y + ahead * dy + aside * dx,
    });
    return [at(-0.4, 0.8), at(0.5, 0), at(-0.4, -0.8)];
  }

  const limit = ({ edge, spot }) =>
    pin(view.place(spot), { class: "limit" }, svg("text", { y: 17 }, `${+edge.speed.toPrecision(3)} m/s`));
  const path = (name, some) => svg("path", { class: name, d: pathOf(some, view.place) });
  const nodes = draft.nodes.filter(isInView);
  fill(
    layer,
    path("nodes", nodes.length > MOST_NODES ? [] : nodes.map((node) => [node, node])),
    // Past the middle, so that two edges that lie on each other both show their way.
    path("arrows", spread((edge) => edge.one_way, ARROW_ROOM, 0.65).map(arrow)),
    spread((edge) => edge.speed, LIMIT_ROOM, 0.5).map(limit),
  );
}
