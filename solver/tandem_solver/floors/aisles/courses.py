"""The corridors' headings, corners and speeds, by which the search times a vehicle with motion."""

from itertools import pairwise

import numpy as np

from tandem_solver.driving.runs import CORNER, NO_HEADING, bend, opposite
from tandem_solver.driving.track import straight_pieces
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.kernels.arrays import Records, records


def courses_of(graph: AisleGraph, nodes: list[list[int]], edges: list[list[int]]) -> tuple[Records, Records]:
    """The `courses` and `corners` of `Corridors`. Corridor c runs over `nodes[c]` by `edges[c]`."""
    measures = dict.fromkeys(("leaving", "arriving", "speed", "slowing"), np.float64)
    courses = records(2 * len(edges) + 1, first_corner=np.int64, **measures)
    found: list[tuple[float, float]] = []
    for corridor, (run, steps) in enumerate(zip(nodes, edges, strict=True)):
        hours, both = float(graph.hours[steps].sum()), courses[2 * corridor : 2 * corridor + 2]
        both["speed"] = graph.metres[steps].sum() / hours if hours else 0.0
        both["slowing"] = graph.loaded_hours[steps].sum() / hours if hours else 1.0
        pieces = _headings(graph, run, steps)
        first, last = (pieces[0][1], pieces[-1][1]) if pieces else (NO_HEADING, NO_HEADING)
        both["leaving"], both["arriving"] = (first, opposite(last)), (last, opposite(first))

        bends = [(at, bend(before, after)) for (_, before), (at, after) in pairwise(pieces)]
        turns = [(at, angle) for at, angle in bends if angle > CORNER and graph.timing.empty.turn_rate]
        both["first_corner"] = len(found), len(found) + len(turns)
        found += [*turns, *((hours - at, angle) for at, angle in reversed(turns))]
    courses["first_corner"][-1] = len(found)
    corners = records(len(found), at=np.float64, angle=np.float64)
    corners["at"], corners["angle"] = np.reshape(found, (-1, 2)).T
    return courses, corners


def _headings(graph: AisleGraph, nodes: list[int], edges: list[int]) -> list[tuple[float, float]]:
    """For each straight piece of a corridor, the hours after which it begins, and its heading."""
    reached, pieces = 0.0, []
    for edge, (start, end) in zip(edges, pairwise(nodes), strict=True):
        for metres, heading in straight_pieces(graph.lane(edge, start, end)):
            if heading != NO_HEADING:
                pieces.append((reached, heading))
            reached += float(graph.hours[edge] * metres / graph.metres[edge]) if metres else 0.0
    return pieces
