"""Refuses a flow between two pieces of the aisles that no edge joins."""

from collections.abc import Iterable, Iterator, Mapping

from tandem_solver.schema.aisles.graph import Aisles
from tandem_solver.schema.base import Fault, Location
from tandem_solver.wording import spot

_MOST_TOLD = 3  # pairs of pieces; each costs a search for the gap between them


def flows_between_pieces(
    aisles: Aisles, nodes_of: Mapping[str, list[str]], flows: Iterable[tuple[Location, str, str]]
) -> Iterator[Fault]:
    """One fault for each pair of pieces. `nodes_of` has a station's node, or those of a hub's docks."""
    piece = aisles.pieces()
    reached = {name: {piece[node] for node in nodes} for name, nodes in nodes_of.items()}
    if len(set().union(*reached.values())) == 1:
        return
    spots = {node.id: spot(node.x, node.y) for node in aisles.nodes}
    told: set[frozenset[str]] = set()
    for where, source, target in flows:
        if not reached[source].isdisjoint(reached[target]):
            continue
        start, end = nodes_of[source][0], nodes_of[target][0]
        if (pair := frozenset((piece[start], piece[end]))) not in told:
            told.add(pair)
            why = (
                f"No aisle leads from {source!r} to {target!r}. They are on two separate pieces of the "
                f"aisles, one with node {start!r} {spots[start]} and one with node {end!r} {spots[end]}. "
                f"{_gap(aisles, piece, piece[start], piece[end])}"
            )
            yield where, why
        if len(told) == _MOST_TOLD:
            return


def _gap(aisles: Aisles, piece: Mapping[str, str], one: str, other: str) -> str:
    """Where two pieces come nearest: in a drawing, that is usually a line that stops short."""
    import numpy as np

    from tandem_solver.schema.aisles.segments import Segments

    ways, gaps = aisles.ways(1.0), []
    for here, there in ((one, other), (other, one)):
        nodes = [node for node in aisles.nodes if piece[node.id] == here][:5_000]
        lines = [way.line for way in ways if piece[way.edge.source] == there]
        lines = lines or [[(node.x, node.y)] * 2 for node in aisles.nodes if node.id == there]
        metres = Segments(lines).nearest(np.array([(node.x, node.y) for node in nodes], float))[2]
        gaps += [(gap, node.id, node.x, node.y) for gap, node in zip(metres.tolist(), nodes, strict=True)]
    gap, name, x, y = min(gaps)
    return f"Join the pieces: at node {name!r} {spot(x, y)} they are {round(gap, 3):,g} m apart."
