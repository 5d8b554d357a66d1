// Where a click lands: on a node, else on an aisle, else in line with what is drawn.

import { placed } from "./draft.js";
import {
  crossing,
  distance,
  linesOfEdges,
  nearest,
  nearestOnLines,
  pointsOf,
  remembered,
} from "./geometry.js";

const cornersOf = remembered((lines) => lines.flatMap(pointsOf));

/** `reach` is in metres. `anchor` is the point that an aisle is being drawn from. */
export function snapped(draft, spot, reach, anchor) {
  const node = nearest(draft.nodes, spot, reach);
  if (node) return { x: node.x, y: node.y };
  const guides = draft.nodes.concat(placed(draft));
  const grid = 10 ** Math.floor(Math.log10(reach));
  const inLine = (axis) => {
    if (anchor && Math.abs(anchor[axis] - spot[axis]) < reach) return anchor[axis];
    const near = guides.filter((guide) => Math.abs(guide[axis] - spot[axis]) <= reach / 2);
    const flat = near.map((guide) => ({ x: guide[axis], y: 0 }));
    return nearest(flat, { x: spot[axis], y: 0 }, reach / 2)?.x ?? Math.round(spot[axis] / grid) * grid;
  };
  const aligned = { x: inLine("x"), y: inLine("y") };
  const lines = linesOfEdges(draft);
  const hit = nearestOnLines(lines, spot, reach);
  if (hit) return onLeg(lines[hit.line].slice(hit.leg, hit.leg + 2), hit, aligned, reach);
  return nearest(draft.lines ? cornersOf(draft.lines) : [], spot, reach / 2) ?? aligned;
}

/** The point of a leg that is straight above or beside the aligned point, so that the new aisle is square. */
function onLeg(leg, hit, { x, y }, reach) {
  const [dx, dy] =
    Math.abs(leg[0].x - leg[1].x) > Math.abs(leg[0].y - leg[1].y) ? [0, 4 * reach] : [4 * reach, 0];
  const square = crossing(leg, [
    { x: x - dx, y: y - dy },
    { x: x + dx, y: y + dy },
  ]);
  return square && distance(square, hit) < 2 * reach ? square : { x: hit.x, y: hit.y };
}
