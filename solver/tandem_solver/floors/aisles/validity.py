"""Checks the nodes of a design on aisles, apart from the kernels that searched for it."""

from collections.abc import Iterator
from itertools import combinations

import numpy as np

from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.pair_violations import pair_violations
from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.notice import Violation
from tandem_solver.wording import listed, spot


def misplaced_nodes(
    plant: Plant, graph: AisleGraph, home: Ints, nodes: list[Ints], ids: list[str]
) -> Iterator[Violation]:
    held, holders = np.concatenate(nodes), np.repeat(np.arange(len(nodes)), [own.size for own in nodes])
    shared: dict[tuple[int, int], list[int]] = {}
    for node in np.flatnonzero(np.bincount(held) > 1).tolist():
        for pair in combinations(holders[held == node].tolist(), 2):
            shared.setdefault(pair, []).append(node)
    sharing, places = [], []
    for (a, b), common in sorted(shared.items()):
        names = [graph.ids[node] for node in common]
        places.append(tuple(graph.points[common[0]].tolist()))
        sharing.append(
            (a, b, f"share node{'s' if names[1:] else ''} {listed(names)}, at {spot(*places[-1])}")
        )
    yield from pair_violations("overlap", ids, sharing, places)
    yield from _in_pieces(plant, graph, home, nodes, ids)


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
