// The floor while it is edited: `nodes`, `edges` and `stations` as in an instance, a `picture` and `lines`.
// No function changes the draft that it is given, so undoing is going back to an earlier one.

import {
  byId,
  crossing,
  distance,
  legsOf,
  lengthOf,
  linesOfEdges,
  nearest,
  nearestOnLeg,
  nearestOnLines,
  remembered,
  SAME_SPOT,
  toMillimetres,
} from "./geometry.js";
import { endsOf, locally } from "./locally.js";

export function draftOf({ stations, aisles, backdrop }, unplaced = []) {
  const waiting = new Set(unplaced);
  return {
    ...{ nodes: [], edges: [], ...aisles, ...backdrop },
    stations: stations.map((station) =>
      waiting.has(station.id) ? { ...unjoined(station), unplaced: true } : station,
    ),
  };
}

/** The draft as changes to a stored plant. */
export const changesOf = ({ stations, nodes, edges, drawn, picture, lines }) => ({
  stations: edges.length ? stations : stations.map(unjoined),
  aisles: edges.length ? { nodes, edges, drawn } : null,
  backdrop: picture || lines ? { picture, lines } : null,
});

export const placed = ({ stations }) => stations.filter((station) => !station.unplaced);

/** The service joins a station without a node to the nearest aisle. */
export const unjoined = (station) => ({ ...station, node: undefined });

export function placeStation(draft, id, spot) {
  const moved = (station) => ({ ...unjoined(station), ...toMillimetres(spot), unplaced: undefined });
  return {
    ...draft,
    stations: draft.stations.map((station) => (station.id === id ? moved(station) : station)),
  };
}

/** An aisle from `p` to `q`, joined to each aisle that it meets. What is there already is not doubled. */
export function addAisle(before, p, q) {
  const draft = locally(before, [[p, q]], (part) => withAisle(part, p, q));
  const isNearer = (station) =>
    distance(station, nearestOnLeg(station, p, q)) <
    distance(station, byId(draft.nodes).get(station.node)) - SAME_SPOT;
  return draft === before ? before : rejoining(draft, isNearer);
}

function withAisle(before, p, q) {
  const draft = [p, q, ...crossingsOf(before, [p, q])].reduce(
    (grown, spot) => withNodeAt(grown, spot),
    before,
  );
  const along = draft.nodes.filter((node) => distance(node, nearestOnLeg(node, p, q)) <= SAME_SPOT);
  along.sort((a, b) => distance(a, p) - distance(b, p));
  const isNew = ([a, b]) => !draft.edges.some((edge) => !edge.points?.length && joins(edge, a.id, b.id));
  const added = legsOf(along).filter(isNew);
  if (!added.length) return before;
  return { ...draft, edges: [...draft.edges, ...added.map(([a, b]) => ({ from: a.id, to: b.id }))] };
}

/** Moves a node with its aisles. It joins what it is dropped on, and they join what they now cross. */
export function moveNode(before, id, spot) {
  const old = byId(before.nodes).get(id);
  const legs = linesOfEdges(before)
    .filter((line) => line[0] === old || line.at(-1) === old)
    .flatMap((line) => legsOf(line.map((point) => (point === old ? spot : point))));
  const reached = [[old, old], [spot, spot], ...legs];
  const draft = locally(before, reached, (part) => withNodeMoved(part, id, spot));
  return tidied(rejoining(draft, ({ node }) => node === id));
}

function withNodeMoved(before, id, spot) {
  const touches = (edge) => edge.from === id || edge.to === id;
  const others = before.nodes.filter((node) => node.id !== id);
  const rest = { ...before, nodes: others, edges: before.edges.filter((edge) => !touches(edge)) };
  const draft = withNodeAt(rest, spot, id);
  const { id: target } = nearest(draft.nodes, spot);
  const end = (name) => (name === id ? target : name);
  const moved = before.edges
    .filter(touches)
    // A length that the file stated held for the old place.
    .map((edge) => ({ ...edge, from: end(edge.from), to: end(edge.to), length: undefined }))
    .filter(({ from, to }) => from !== to && !draft.edges.some((edge) => joins(edge, from, to)));
  const grown = { ...draft, edges: [...draft.edges, ...moved] };
  const movedLines = linesOfEdges({ ...grown, edges: moved });
  const meetings = [
    ...moved.flatMap((edge, index) =>
      legsOf(movedLines[index]).flatMap((leg) =>
        crossingsOf({ ...grown, edges: grown.edges.filter((other) => other !== edge) }, leg),
      ),
    ),
    ...grown.nodes.filter((node) => nearestOnLines(movedLines, node, SAME_SPOT)),
  ];
  return meetings.reduce(joinedAt, grown);
}

const crossingsOf = (draft, leg) =>
  linesOfEdges(draft).flatMap((line) => legsOf(line).flatMap((other) => crossing(leg, other) ?? []));

/** Has a node at `spot`, at which every aisle through it is split. Parts that then run together become one. */
function joinedAt(before, spot) {
  const draft = withNodeAt(before, spot);
  const node = nearest(draft.nodes, spot);
  const touches = ({ from, to }) => from === node.id || to === node.id;
  const hit = nearestOnLines(
    linesOfEdges(draft).map((line, index) => (touches(draft.edges[index]) ? [] : line)),
    node,
    SAME_SPOT,
  );
  if (!hit) return draft;
  const isNew = (half) =>
    half.from !== half.to &&
    (half.points.length ||
      !draft.edges.some((edge) => !edge.points?.length && joins(edge, half.from, half.to)));
  const parts = halves(draft, linesOfEdges(draft)[hit.line], hit, node).filter(isNew);
  return joinedAt({ ...draft, edges: draft.edges.toSpliced(hit.line, 1, ...parts) }, node);
}

export const removeEdges = (draft, isGone) =>
  tidied({ ...draft, edges: draft.edges.filter((edge, index) => !isGone(edge, index)) });

/** Stretches the plan about `origin`, and puts that point at `target`. With `all`, what is drawn follows. */
export function fitPlan(draft, { origin, target = origin, factor = 1, all = false }) {
  const moved = (item) => ({
    ...item,
    ...toMillimetres({
      x: target.x + (item.x - origin.x) * factor,
      y: target.y + (item.y - origin.y) * factor,
    }),
  });
  const line = (pairs) => pairs?.map(([x, y]) => moved({ x, y })).map(({ x, y }) => [x, y]);
  const { picture, lines } = draft;
  const edge = (old) => ({ ...old, points: line(old.points), length: old.length && old.length * factor });
  return {
    ...draft,
    picture: picture && { ...moved(picture), width: picture.width * factor, height: picture.height * factor },
    // Beside a picture, the lines are those of a DXF, and to scale already.
    lines: picture && !all ? lines : lines?.map(line),
    ...(all && {
      nodes: draft.nodes.map(moved),
      edges: draft.edges.map(edge),
      stations: draft.stations.map(moved),
    }),
  };
}

/** The indices of the edges in each connected piece, the largest piece first. */
export const piecesOf = remembered(({ nodes, edges }) => {
  const rows = rowsOf(nodes);
  const parents = Int32Array.from(nodes.keys());
  const root = (id) => {
    let row = rows.get(id);
    for (; parents[row] !== row; row = parents[row]) parents[row] = parents[parents[row]];
    return row;
  };
  for (const { from, to } of edges) parents[root(from)] = root(to);
  const pieces = Map.groupBy(edges.keys(), (index) => root(edges[index].from));
  return [...pieces.values()].sort((a, b) => b.length - a.length);
});

const rowsOf = remembered((nodes) => new Map(nodes.map(({ id }, row) => [id, row])));

const joins = ({ from, to }, a, b) => (from === a && to === b) || (from === b && to === a);

const rejoining = (draft, test) => ({
  ...draft,
  stations: draft.stations.map((station) => (station.node && test(station) ? unjoined(station) : station)),
});

/** Without the nodes that no aisle reaches. */
function tidied(draft) {
  const used = endsOf(draft.edges);
  const nodes = used.size === draft.nodes.length ? draft.nodes : draft.nodes.filter(({ id }) => used.has(id));
  return rejoining(
    { ...draft, nodes, drawn: nodes.length ? draft.drawn : undefined },
    ({ node }) => !used.has(node),
  );
}

/** Has a node at `spot`. A new one splits the aisle that it lies on. */
function withNodeAt(draft, spot, id = null) {
  if (nearest(draft.nodes, spot, SAME_SPOT)) return draft;
  const node = { id: id ?? draft.nodeIds.next().value, ...toMillimetres(spot) };
  const lines = linesOfEdges(draft);
  const hit = nearestOnLines(lines, spot, SAME_SPOT);
  const edges = hit
    ? draft.edges.toSpliced(hit.line, 1, ...halves(draft, lines[hit.line], hit, node))
    : draft.edges;
  return { ...draft, nodes: [...draft.nodes, node], edges };
}

function halves({ edges, edgeIds }, line, { line: index, leg }, node) {
  const edge = edges[index];
  const half = (points, id) => ({
    ...{ ...edge, id, from: points[0].id, to: points.at(-1).id },
    points: points.slice(1, -1).flatMap((p) => (distance(p, node) > SAME_SPOT ? [[p.x, p.y]] : [])),
    length: edge.length && (edge.length * lengthOf(points)) / lengthOf(line),
  });
  return [
    half([...line.slice(0, leg + 1), node], edge.id),
    half([node, ...line.slice(leg + 1)], edge.id && edgeIds.next().value),
  ];
}
