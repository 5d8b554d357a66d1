"""The aisles as the search sees them: no dead ends that serve nothing, each run of plain nodes as one."""

from itertools import combinations, pairwise

import numpy as np

from tandem_solver.floors.aisles.courses import courses_of
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.kernels.aisles.floor import APART, CLEAR, TOGETHER, Corridors
from tandem_solver.kernels.arrays import Ints, records
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options


class Contraction:
    """Corridor c runs over `nodes[c]`, from one junction to another, by `edges[c]`."""

    def __init__(self, plant: Plant, graph: AisleGraph, options: Options) -> None:
        self.graph = graph
        around = _without_dead_ends(graph)
        near = graph.near_pairs(np.array(sorted(around)), options.clearance)
        forks = [node for node, others in around.items() if len(others) != 2]
        self.junctions: Ints = np.unique(
            np.concatenate([graph.node_of, near.ravel(), forks]).astype(np.int64)
        )
        self.number_of = np.full(graph.size, -1)
        self.number_of[self.junctions] = np.arange(self.junctions.size)

        self.nodes: list[list[int]] = []
        for start in self.junctions.tolist():
            for step in sorted(around[start]):
                run = [start, step]
                while self.number_of[run[-1]] < 0:
                    run.append(next(node for node in around[run[-1]] if node != run[-2]))
                if start < run[-1]:
                    self.nodes.append(run)
        self.edges = [[graph.edge_of[min(step), max(step)] for step in pairwise(run)] for run in self.nodes]
        self.ends: Ints = self.number_of[
            np.array([(run[0], run[-1]) for run in self.nodes], np.int64).reshape(-1, 2)
        ]

        junction_of = self.number_of[graph.node_of]
        rules = [(*pair, CLEAR) for pair in self.number_of[near].tolist()]
        for kind, groups, pairs in (
            (TOGETHER, options.together, pairwise),
            (APART, options.apart, _all_pairs),
        ):
            rules += [
                (*pair, kind)
                for group in groups
                for pair in pairs(junction_of[plant.numbered(group)].tolist())
            ]
        self.rules: Ints = np.array([rule for rule in rules if rule[0] != rule[1]], np.int64).reshape(-1, 3)
        self.arrays = self._arrays(junction_of)

    def _arrays(self, junction_of: Ints) -> Corridors:
        graph, count, half_at = self.graph, self.junctions.size, self.ends.ravel()
        hours, spans, first_span = [], [], [0]
        for edges in self.edges:
            reached = 0.0
            for edge in edges:
                if graph.takes_stand[edge]:
                    room = graph.room[edge] * graph.hours[edge]
                    spans.append((reached + room, reached + graph.hours[edge] - room))
                reached += graph.hours[edge]
            hours.append(reached)
            first_span.append(len(spans))

        order = np.argsort(half_at, kind="stable")
        halves = records(order.size, half=np.int64, other=np.int64, hours=np.float64)
        halves["half"], halves["other"], halves["hours"] = (
            order,
            half_at[order ^ 1],
            np.array(hours)[order >> 1],
        )
        both_ways = np.concatenate([self.rules, self.rules[:, [1, 0, 2]]])
        both_ways = both_ways[np.argsort(both_ways[:, 0], kind="stable")]
        rules = records(len(both_ways), other=np.int64, kind=np.int64)
        rules["other"], rules["kind"] = both_ways[:, 1], both_ways[:, 2]
        junctions = records(count + 1, first_half=np.int64, first_station=np.int64, first_rule=np.int64)
        for field, at in (
            ("first_half", half_at),
            ("first_station", junction_of),
            ("first_rule", both_ways[:, 0]),
        ):
            junctions[field][1:] = np.bincount(at, minlength=count).cumsum()
        timing, turn_rate = graph.timing, graph.timing.empty.turn_rate
        courses, corners = courses_of(graph, *((self.nodes, self.edges) if timing.has_motion else ([], [])))
        return Corridors(
            junctions,
            halves,
            np.argsort(junction_of, kind="stable"),
            rules,
            junction_of,
            half_at,
            np.array(hours, float),
            np.array(first_span),
            np.array(spans, float).reshape(-1, 2),
            bool((self.rules[:, 2] == CLEAR).any()),
            timing.has_motion,
            courses,
            corners,
            timing.empty.ramps / timing.hour**2,
            1 / (turn_rate * timing.hour) if turn_rate else 0.0,
        )

    def stand_at(self, corridor: int, hours: float) -> tuple[int, float] | None:
        """The step that takes a stand nearest to so many hours along a corridor, and that step's share."""
        graph, reached, found = self.graph, 0.0, []
        for step, edge in enumerate(self.edges[corridor]):
            if graph.takes_stand[edge]:
                share = (hours - reached) / graph.hours[edge] if graph.hours[edge] else 0.5
                share = min(max(share, graph.room[edge]), 1 - graph.room[edge])
                found.append((abs(reached + share * graph.hours[edge] - hours), step, float(share)))
            reached += graph.hours[edge]
        return min(found)[1:] if found else None


def _all_pairs(items: list[int]) -> list[tuple[int, int]]:
    return list(combinations(items, 2))


def _without_dead_ends(graph: AisleGraph) -> dict[int, set[int]]:
    """Each node's neighbours, once the branches that lead to no station are cut off."""
    around: dict[int, set[int]] = {node: set() for node in range(graph.size)}
    for one, other in graph.ends.tolist():
        around[one].add(other)
        around[other].add(one)
    served, leaves = set(graph.node_of.tolist()), list(around)
    while leaves:
        node = leaves.pop()
        if node in around and node not in served and len(around[node]) < 2:
            for other in around.pop(node):
                around[other].remove(node)
                leaves.append(other)
    return around
