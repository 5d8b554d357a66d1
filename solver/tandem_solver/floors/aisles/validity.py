"""Checks the nodes of a design on aisles, apart from the kernels that searched for it."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
import shapely
from shapely.ops import substring

from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.floor import CLOSE_METRES
from tandem_solver.floors.pair_violations import pair_violations
from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.notice import Violation
from tandem_solver.wording import listed


def misplaced_nodes(
    plant: Plant, graph: AisleGraph, home: Ints, nodes: list[Ints], ids: list[str], clearance: float
) -> Iterator[Violation]:
    held, holders = np.concatenate(nodes), np.repeat(np.arange(len(nodes)), [own.size for own in nodes])
    shared: dict[tuple[int, int], list[str]] = {}
    for node in np.flatnonzero(np.bincount(held) > 1):
        for pair in combinations(holders[held == node].tolist(), 2):
            shared.setdefault(pair, []).append(graph.ids[node])
    sharing = [
        (a, b, f"share node{'s' if names[1:] else ''} {listed(names)}")
        for (a, b), names in sorted(shared.items())
    ]
    yield from pair_violations("overlap", ids, sharing)
    yield from _in_pieces(plant, graph, home, nodes, ids)

    owner = np.full(graph.size, -1)
    owner[held] = holders
    near = graph.near_pairs(np.unique(held), clearance)
    near = near[owner[near[:, 0]] != owner[near[:, 1]]]
    gaps, nearest = np.hypot(*(graph.points[near[:, 0]] - graph.points[near[:, 1]]).T), {}
    for row in np.argsort(-gaps, kind="stable"):
        a, b = sorted(owner[near[row]].tolist())
        at = listed([graph.ids[node] for node in near[row]])
        nearest[a, b] = f"are {gaps[row]:.6g} m apart at {at}; the clearance is {clearance:g} m"
    yield from pair_violations("clearance", ids, [(*pair, words) for pair, words in sorted(nearest.items())])


def _in_pieces(
    plant: Plant, graph: AisleGraph, home: Ints, nodes: list[Ints], ids: list[str]
) -> Iterator[Violation]:
    # A node that loops share counts once for each of them.
    keys = np.concatenate([loop * graph.size + own for loop, own in enumerate(nodes)])
    loops, held = np.divmod(keys, graph.size)
    first = np.searchsorted(graph.ends[:, 0], np.arange(graph.size + 1))
    degrees = first[held + 1] - first[held]
    rows = np.repeat(np.arange(keys.size), degrees)
    edges = np.arange(rows.size) + np.repeat(first[held] - degrees.cumsum() + degrees, degrees)
    onward = loops[rows] * graph.size + graph.ends[edges, 1]
    within = np.isin(onward, keys)
    piece = pieces(keys.size, np.column_stack([rows[within], np.searchsorted(keys, onward[within])]))

    wanted = home * graph.size + graph.node_of
    piece_of = np.where(np.isin(wanted, keys), np.append(piece, -1)[np.searchsorted(keys, wanted)], -1)
    split = np.bincount(loops[np.unique(piece, return_index=True)[1]], minlength=len(nodes)) != 1
    split[home[piece_of < 0]] = True
    for loop in np.flatnonzero(split):
        own = np.flatnonzero(home == loop)
        main = np.bincount(piece_of[own] + 1, minlength=2)[1:].argmax()
        lost = plant.named(own[piece_of[own] != main])
        why = f"do not lead to {listed(lost)}" if lost else "are not in one piece"
        yield Violation(
            code="unreachable",
            message=f"The nodes of loop {ids[loop]} {why}.",
            loops=[ids[loop]],
            stations=lost,
        )


def close_pairs(graph: AisleGraph, owner: Ints, stands: list[tuple[int, float]]) -> list[tuple[int, int]]:
    """The loops whose vehicles come close, other than round a stand.

    A stand is its edge and its share of it.
    """
    owners = owner[graph.ends]
    own = np.flatnonzero((owners[:, 0] == owners[:, 1]) & (owners[:, 0] >= 0))
    lines, loops = [graph.ways[edge].line for edge in own], owners[own, 0].tolist()
    index = np.repeat(np.arange(len(lines)), [len(line) for line in lines])
    parts = np.asarray(shapely.linestrings(np.concatenate(lines), indices=index)).tolist() if lines else []
    spots = []
    for edge, share in stands:
        line = shapely.LineString(graph.line(edge))
        if line.length:
            spots.append(line.interpolate(share, normalized=True))
            parts += [substring(line, 0, share, normalized=True), substring(line, share, 1, normalized=True)]
            loops += owners[edge].tolist()
        else:
            spots.append(shapely.Point(graph.line(edge)[0]))
    if not parts:
        return []

    tree, holder, reach = shapely.STRtree(parts), np.array(loops), CLOSE_METRES * (1 - 1e-9)
    discs = shapely.STRtree(shapely.buffer(np.array(spots, object), CLOSE_METRES, quad_segs=4))
    near = tree.query(tree.geometries, "dwithin", reach)
    found: set[tuple[int, int]] = set()
    for one, other in near[:, holder[near[0]] < holder[near[1]]].T.tolist():
        aside = shapely.union_all(discs.geometries[discs.query(parts[one])])
        if shapely.dwithin(parts[one].difference(aside), parts[other].difference(aside), reach):
            found.add((loops[one], loops[other]))
    return sorted(found)
