// Points are `{x, y}` in metres.

export const SAME_SPOT = 0.002;

export const distance = (p, q) => Math.sqrt((p.x - q.x) ** 2 + (p.y - q.y) ** 2);

export const between = (p, q, share) => ({ x: p.x + (q.x - p.x) * share, y: p.y + (q.y - p.y) * share });

export const toMillimetres = ({ x, y }) => ({
  x: Math.round(x * 1000) / 1000,
  y: Math.round(y * 1000) / 1000,
});

export const pointsOf = (pairs = []) => pairs.map(([x, y]) => ({ x, y }));

export const legsOf = (line) => line.slice(1).map((point, index) => [line[index], point]);

export const lengthOf = (line) => line.reduce((sum, p, index) => sum + distance(p, line[index - 1] ?? p), 0);

export function nearestOnLeg(spot, p, q) {
  const along = ((spot.x - p.x) * (q.x - p.x) + (spot.y - p.y) * (q.y - p.y)) / distance(p, q) ** 2;
  return between(p, q, Math.min(Math.max(along || 0, 0), 1));
}

/** Where two legs meet, or null. Parallel ones do not. */
export function crossing([p, q], [r, s]) {
  const cross = (a, b, c, d) => (b.x - a.x) * (d.y - c.y) - (b.y - a.y) * (d.x - c.x);
  const turn = cross(p, q, r, s);
  if (Math.abs(turn) <= 1e-9 * distance(p, q) * distance(r, s)) return null;
  const shares = [cross(p, r, r, s) / turn, cross(p, r, p, q) / turn];
  return shares.every((share) => share >= -1e-9 && share <= 1 + 1e-9) ? between(p, q, shares[0]) : null;
}

/** The item nearest to `spot`, if one is within `reach`. */
export function nearest(items, spot, reach = Infinity) {
  let [best, least] = [null, reach];
  for (const item of items) {
    const gap = distance(item, spot);
    if (gap < least || (gap === least && !best)) [best, least] = [item, gap];
  }
  return best;
}

/** The nearest point of these lines within `reach`, with the index of its `line` and of its `leg`. */
export function nearestOnLines(lines, spot, reach = Infinity) {
  let [best, least] = [null, reach];
  lines.forEach((points, line) => {
    for (let leg = 0; leg + 1 < points.length; leg += 1) {
      if (areApart(spot, spot, points[leg], points[leg + 1], least)) continue;
      const point = nearestOnLeg(spot, points[leg], points[leg + 1]);
      const gap = distance(point, spot);
      if (gap < least) [best, least] = [{ ...point, line, leg }, gap];
    }
  });
  return best;
}

/** Whether the boxes around two legs are more than `gap` apart. */
const areApart = (p, q, r, s, gap) =>
  Math.min(r.x, s.x) - Math.max(p.x, q.x) > gap ||
  Math.min(p.x, q.x) - Math.max(r.x, s.x) > gap ||
  Math.min(r.y, s.y) - Math.max(p.y, q.y) > gap ||
  Math.min(p.y, q.y) - Math.max(r.y, s.y) > gap;

/** False only if the line stays more than `gap` away from the leg. */
export function mayMeet(line, [p, q], gap) {
  const side = (r) => ((q.x - p.x) * (r.y - p.y) - (q.y - p.y) * (r.x - p.x)) / distance(p, q);
  const isAside = (r, s) => Math.min(side(r), side(s)) > gap || Math.max(side(r), side(s)) < -gap;
  return line.some((s, end) => end && !areApart(p, q, line[end - 1], s, gap) && !isAside(line[end - 1], s));
}

/** Works `compute` out once for each object, which must not change. */
export function remembered(compute) {
  const known = new WeakMap();
  return (key) => known.get(key) ?? known.set(key, compute(key)).get(key);
}

export const byId = remembered((nodes) => new Map(nodes.map((node) => [node.id, node])));

const linesBetween = remembered((nodes) => {
  const at = byId(nodes);
  const lineOf = ({ from, points, to }) =>
    points ? [at.get(from), ...pointsOf(points), at.get(to)] : [at.get(from), at.get(to)];
  return remembered((edges) => edges.map(lineOf));
});

/** Each edge of the aisles as its points. */
export const linesOfEdges = ({ nodes, edges }) => linesBetween(nodes)(edges);

export const longestLegOf = (line) =>
  line.length === 2 ? line : legsOf(line).reduce((a, b) => (distance(...b) > distance(...a) ? b : a));

export const middleOf = (line) => between(...longestLegOf(line), 0.5);

export function boundsOf(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    box.left = Math.min(box.left, x);
    box.right = Math.max(box.right, x);
    box.bottom = Math.min(box.bottom, y);
    box.top = Math.max(box.top, y);
  }
  return box;
}

/** An SVG path of these lines, with each point put in its `place`. */
export const pathOf = (lines, place) =>
  lines.map((line) => `M${line.map(place).map(({ x, y }) => `${x.toFixed(2)} ${y.toFixed(2)}`)}`).join("");
