// Points are `{x, y}` in metres.

export const SAME_SPOT = 0.002;

export const distance = (p, q) => Math.hypot(p.x - q.x, p.y - q.y);

export const between = (p, q, share) => ({ x: p.x + (q.x - p.x) * share, y: p.y + (q.y - p.y) * share });

export const toMillimetres = ({ x, y }) => ({
  x: Math.round(x * 1000) / 1000,
  y: Math.round(y * 1000) / 1000,
});

export const pointsOf = (pairs = []) => pairs.map(([x, y]) => ({ x, y }));

export const legsOf = (line) => line.slice(1).map((point, index) => [line[index], point]);

export const lengthOf = (line) => legsOf(line).reduce((sum, [p, q]) => sum + distance(p, q), 0);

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
      const point = nearestOnLeg(spot, points[leg], points[leg + 1]);
      const gap = distance(point, spot);
      if (gap < least) [best, least] = [{ ...point, line, leg }, gap];
    }
  });
  return best;
}

/** Each edge of the aisles as its points. */
export function linesOfEdges({ nodes, edges }) {
  const byId = new Map(nodes.map((node) => [node.id, node]));
  return edges.map((edge) => [byId.get(edge.from), ...pointsOf(edge.points), byId.get(edge.to)]);
}

/** The middle of a line's longest leg. */
export const middleOf = (line) =>
  between(...legsOf(line).reduce((a, b) => (distance(...b) > distance(...a) ? b : a)), 0.5);

export function boundsOf(points) {
  const box = { left: Infinity, right: -Infinity, bottom: Infinity, top: -Infinity };
  for (const { x, y } of points) {
    [box.left, box.right] = [Math.min(box.left, x), Math.max(box.right, x)];
    [box.bottom, box.top] = [Math.min(box.bottom, y), Math.max(box.top, y)];
  }
  return box;
}

/** An SVG path of these lines, with each point put in its `place`. */
export const pathOf = (lines, place) =>
  lines.map((line) => `M${line.map(place).map(({ x, y }) => `${x.toFixed(2)} ${y.toFixed(2)}`)}`).join("");
