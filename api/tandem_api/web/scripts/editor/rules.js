// What holds on an aisle: its speed limit, its direction, its lanes, and whether it takes stands.
// A rule is set on a `stretch`: the indices of edges, each with whether it runs `against` the first.

import { linesOfEdges, middleOf, nearestOnLines, SAME_SPOT } from "./geometry.js";

/** The edge at `index`, or with `toForks` all of its aisle from fork to fork. */
export function stretchAt(draft, index, toForks) {
  const { edges } = draft;
  const stretch = new Map([[index, false]]);
  if (!toForks) return stretch;
  const around = new Map(draft.nodes.map(({ id }) => [id, []]));
  edges.forEach(({ from, to }, row) => [from, to].forEach((end) => around.get(end).push(row)));
  const beyond = (row, node) => (edges[row].from === node ? edges[row].to : edges[row].from);
  for (const [ahead, behind] of [
    ["to", "from"],
    ["from", "to"],
  ]) {
    let [last, node] = [edges[index][behind], edges[index][ahead]];
    for (;;) {
      const onward = around.get(node).filter((row) => beyond(row, node) !== last);
      if (
        new Set(onward.map((row) => beyond(row, node))).size !== 1 ||
        onward.some((row) => stretch.has(row))
      )
        break;
      stretch.set(onward[0], edges[onward[0]][behind] !== node);
      [last, node] = [node, beyond(onward[0], node)];
    }
  }
  return stretch;
}

/** The indices of the stretch and of the edges that lie on it. Layouts often have an edge for each direction. */
export function withTwins(draft, stretch) {
  const { edges } = draft;
  const lines = linesOfEdges(draft);
  const leaving = Map.groupBy(stretch.keys(), (row) => edges[row].from);
  const liesOn = (row, from, to) =>
    leaving
      .get(from)
      ?.some((own) => edges[own].to === to && nearestOnLines([lines[own]], middleOf(lines[row]), SAME_SPOT));
  const isTwin = ({ from, to }, row) => liesOn(row, from, to) || liesOn(row, to, from);
  return new Set([...edges.keys()].filter((row) => stretch.has(row) || isTwin(edges[row], row)));
}

export const toggleStands = (draft, stretch) =>
  changed(draft, stretch, { transfers: firstOf(draft, stretch).transfers === false });

export const hasTwoLanes = (edge) => edge.lanes === 2;

const lanesAfter = (hadTwo) => ({ lanes: hadTwo ? undefined : 2 });

export const toggleLanes = (draft, stretch) =>
  changed(draft, stretch, lanesAfter(hasTwoLanes(firstOf(draft, stretch))));

/** Gives every aisle two lanes, or one if all have two already. */
export function toggleAllLanes(draft) {
  const change = lanesAfter(draft.edges.every(hasTwoLanes));
  return { ...draft, edges: draft.edges.map((edge) => ({ ...edge, ...change })) };
}

/** An aisle that has this limit already loses it, and so does any without a `speed`. */
export function toggleSpeed(draft, stretch, speed) {
  const hasIt = [...withTwins(draft, stretch)].every((row) => draft.edges[row].speed === speed);
  return hasIt && !speed ? draft : changed(draft, stretch, { speed: hasIt ? undefined : speed });
}

/** From both ways to one way (to the right, or else up), to the other way, and to both ways again. */
export function nextDirection(draft, stretch) {
  const [index] = stretch.keys();
  const line = linesOfEdges(draft)[index];
  const leadsOn = (line.at(-1).x - line[0].x || line.at(-1).y - line[0].y) > 0;
  const here = [...withTwins(draft, new Map([[index, false]]))].map((row) => draft.edges[row]);
  const isOneWay = here.every(({ one_way: oneWay, from }) => oneWay && from === draft.edges[index].from);
  const oneWay = !isOneWay || leadsOn;
  const turns = isOneWay || !leadsOn;
  const twins = withTwins(draft, stretch);
  const directed = (edge, row) => {
    // A twin would keep the way back open.
    if (!stretch.has(row)) return twins.has(row) ? [] : edge;
    return { ...(stretch.get(row) === turns ? edge : turned(edge)), one_way: oneWay };
  };
  return { ...draft, edges: draft.edges.flatMap(directed) };
}

const firstOf = (draft, [[index]]) => draft.edges[index];

function changed(draft, stretch, change) {
  const rows = withTwins(draft, stretch);
  return { ...draft, edges: draft.edges.map((edge, row) => (rows.has(row) ? { ...edge, ...change } : edge)) };
}

const turned = (edge) => ({
  ...{ ...edge, from: edge.to, to: edge.from, points: edge.points?.toReversed() },
  ...(edge.back_id && { id: edge.back_id, back_id: edge.id }),
});
