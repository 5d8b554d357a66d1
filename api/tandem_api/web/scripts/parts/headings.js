// Which way a traced vehicle faces. It faces the way that it drives, and turns while it stands between two drives.

import { RESTING } from "./beside.js";

const LEAST_MOVE = 0.005; // metres. A trace is rounded to millimetres, so a shorter move has no clear direction

/**
 * `placeAt(index, share)` is where the vehicle is drawn, that far from one keyframe to the next.
 * The answer takes the same arguments and gives degrees on the drawing.
 */
export function headings({ times, x, y, states }, placeAt) {
  const moves = (index) => Math.hypot(x[index + 1] - x[index], y[index + 1] - y[index]) > LEAST_MOVE;
  function direction(index, share) {
    const [p, q] = [share - 0.01, share + 0.01].map((at) => placeAt(index, Math.min(Math.max(at, 0), 1)));
    return (Math.atan2(q.y - p.y, q.x - p.x) * 180) / Math.PI;
  }
  const awake = (index) =>
    RESTING.includes(states[index]) ? 0 : (times[index + 1] ?? times[index]) - times[index];

  return (index, share) => {
    if (moves(index)) return direction(index, share);
    let [before, after, done, toCome] = [
      index - 1,
      index + 1,
      share * awake(index),
      (1 - share) * awake(index),
    ];
    while (before >= 0 && !moves(before)) done += awake(before--);
    while (after < times.length - 1 && !moves(after)) toCome += awake(after++);
    const from = before >= 0 ? direction(before, 1) : null;
    const to = after < times.length - 1 ? direction(after, 0) : null;
    if (from === null || to === null) return from ?? to ?? 0;
    return from + ((((to - from + 540) % 360) - 180) * done) / (done + toCome || 1);
  };
}
