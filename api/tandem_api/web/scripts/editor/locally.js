// Keeps a change of the aisles quick on a floor with tens of thousands of them.

import { linesOfEdges, mayMeet, SAME_SPOT } from "./geometry.js";

/**
 * Has `change` work on just the aisles that these legs may meet, as it goes through them all for each junction.
 * The part that it gets can make ids that the whole draft lacks.
 */
export function locally(draft, legs, change) {
  const isNear = (line) => legs.some((leg) => mayMeet(line, leg, 5 * SAME_SPOT));
  const lines = linesOfEdges(draft);
  const edges = draft.edges.filter((_, row) => isNear(lines[row]));
  const ends = endsOf(edges);
  const nodes = draft.nodes.filter((node) => ends.has(node.id) || isNear([node, node]));
  const part = { nodes, edges, nodeIds: unusedIds(draft.nodes, "N"), edgeIds: unusedIds(draft.edges, "E") };
  const changed = change(part);
  const merged = (key) => {
    const [old, now] = [new Set(part[key]), new Set(changed[key])];
    return [
      ...draft[key].filter((one) => !old.has(one) || now.has(one)),
      ...changed[key].filter((one) => !old.has(one)),
    ];
  };
  return changed === part ? draft : { ...draft, nodes: merged("nodes"), edges: merged("edges") };
}

export const endsOf = (edges) => edges.reduce((ends, { from, to }) => ends.add(from).add(to), new Set());

function* unusedIds(items, letter) {
  const taken = new Set(items.map(({ id }) => id));
  for (let number = 1; ; number += 1) if (!taken.has(letter + number)) yield letter + number;
}
