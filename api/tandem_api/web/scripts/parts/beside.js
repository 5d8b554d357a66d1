// A trace has every vehicle on the middle line of its aisle. This says how far beside it one of a shared fleet is
// drawn, in vehicle widths: parked off the aisles, or in its own lane.

import { between, linesOfEdges, nearestOnLines } from "../editor/geometry.js";
import { hasTwoLanes } from "../editor/rules.js";
import { freestFirst } from "./queue-marks.js";

export const RESTING = ["idle", "paused"];
// The width of a vehicle's mark with room to pass, in the drawing's units. The style sheet has it too.
const WIDTH = 22;
// Most aisles run along the axes, so the corners between them are free.
const CORNERS = [-WIDTH, WIDTH].flatMap((y) => [-WIDTH, WIDTH].map((x) => ({ x, y })));
const ON_AISLE = 0.3; // metres. A trace may cut a bend by 0.25

/** For each vehicle, its bay at each keyframe in which it rests. No two have the same bay at the same time. */
export function parkingBays(view, vehicles, taken) {
  const bays = vehicles.map(() => []);
  const rests = vehicles.flatMap((vehicle, row) => (vehicle.loop ? [] : restsOf(vehicle, bays[row])));
  for (const here of Map.groupBy(rests, ({ spot }) => `${spot.x} ${spot.y}`).values()) {
    const corners = freestFirst(view.place(here[0].spot), CORNERS, taken);
    const freeFrom = [];
    for (const { start, end, take } of here.sort((a, b) => a.start - b.start)) {
      const free = freeFrom.findIndex((time) => time <= start);
      const bay = free < 0 ? freeFrom.length : free;
      freeFrom[bay] = end;
      const { x, y } = corners[bay % corners.length];
      take({ x: Math.sign(x) * (1 + Math.floor(bay / corners.length)), y: Math.sign(y) });
    }
  }
  return bays;
}

function restsOf({ times, x, y, states }, bays) {
  const rests = (index) => RESTING.includes(states[index]);
  return [...states.keys()]
    .filter((first) => rests(first) && !rests(first - 1))
    .map((first) => {
      let after = first;
      while (rests(after)) after += 1;
      function take(bay) {
        for (let index = first; index < after; index += 1) bays[index] = bay;
      }
      return { spot: { x: x[first], y: y[first] }, start: times[first], end: times[after] ?? Infinity, take };
    });
}

/**
 * Answers for a vehicle and a keyframe whether it keeps to the right from then on. It does so where `aisles` have two
 * lanes, and everywhere without them, as vehicles then pass freely. Handling a load takes both lanes.
 */
export function keepingRight(aisles) {
  const lines = aisles && linesOfEdges(aisles).filter((_, row) => hasTwoLanes(aisles.edges[row]));
  const known = new Map();
  return ({ loop, x, y, states }, index) => {
    if (loop || !["empty", "loaded"].includes(states[index])) return false;
    if (!lines) return true;
    const at = (frame) => ({ x: x[frame] ?? x[index], y: y[frame] ?? y[index] });
    const spot = between(at(index), at(index + 1), 0.5);
    const key = `${spot.x} ${spot.y}`;
    if (!known.has(key)) known.set(key, Boolean(nearestOnLines(lines, spot, ON_AISLE)));
    return known.get(key);
  };
}

/** Half a width to the right of a heading in degrees. The drawing's y runs down. */
export function toTheRight(degrees) {
  const angle = (degrees * Math.PI) / 180;
  return { x: -Math.sin(angle) / 2, y: Math.cos(angle) / 2 };
}
