// The badges that count waiting loads, each beside its buffer where it covers no name.

import { svg } from "../dom.js";

const [WIDTH, HEIGHT, NEAR] = [16, 14, 60];
const SIDES = [
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
  [0, 1],
  [0, -1],
  [1, 0],
  [-1, 0],
];
const OFFSETS = [12, 20, 28].flatMap((gap) => SIDES.map(([x, y]) => ({ x: x * gap, y: y * gap })));

const boxAround = ({ x, y }) => ({ x: x - WIDTH / 2, y: y - HEIGHT / 2, width: WIDTH, height: HEIGHT });

const overlap = (a, b) =>
  Math.max(Math.min(a.x + a.width, b.x + b.width) - Math.max(a.x, b.x), 0) *
  Math.max(Math.min(a.y + a.height, b.y + b.height) - Math.max(a.y, b.y), 0);

export const queueMark = (offset, count) => [
  svg("rect", { ...boxAround(offset), rx: 2 }),
  svg("text", { x: offset.x, y: offset.y + 4 }, count),
];

/** The boxes of the drawing's names and figures. */
export const labelBoxes = (view) =>
  [...view.frame.querySelectorAll("[data-pin] text")].map((text) => text.getBBox());

/** These offsets from a point, the one first at which a badge covers least of the boxes that are `taken`. */
export function freestFirst({ x, y }, offsets, taken) {
  const around = { x: x - NEAR, y: y - NEAR, width: 2 * NEAR, height: 2 * NEAR };
  const near = taken.filter((box) => overlap(box, around));
  const covered = (offset) =>
    near.reduce((sum, other) => sum + overlap(boxAround({ x: x + offset.x, y: y + offset.y }), other), 0);
  return offsets
    .map((offset) => [covered(offset), offset])
    .sort(([a], [b]) => a - b)
    .map(([, offset]) => offset);
}

/** For each buffer, the offset of its badge: the nearest that is free, or else the one that covers least. */
export function queuePlaces(view, buffers, taken) {
  return buffers.map(view.place).map(({ x, y }) => {
    const [best] = freestFirst({ x, y }, OFFSETS, taken);
    taken.push(boxAround({ x: x + best.x, y: y + best.y }));
    return best;
  });
}
