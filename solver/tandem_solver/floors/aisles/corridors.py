"""The aisles as the search sees them: no dead ends that serve nothing, each run of plain nodes as one."""

from itertools import combinations, pairwise

import numpy as np

from tandem_solver.floors.aisles.courses import courses_of
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.nearness import Nearness, nearness
from tandem_solver.floors.aisles.places import StandPlaces
from tandem_solver.floors.aisles.thinning import Neighbours, searched_aisles
from tandem_solver.kernels.aisles.floor import APART, CLEAR, FREE, KIND, TOGETHER, Corridors
from tandem_solver.kernels.arrays import Flags, Floats, Ints, records
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.aisles.graph import STAND_ROOM, length_of
from tandem_solver.schema.job.options import ResolvedOptions


class Contraction:
    """Corridor c runs over `nodes[c]`, from one junction to another, by `edges[c]`.

    Unless it is `whole`, a floor with very many forks is thinned first.
    """

    def __init__(self, plant: Plant, graph: AisleGraph, options: ResolvedOptions, *, whole: bool) -> None:
        self.graph, room = graph, options.stand_room or 0.0
        around = searched_aisles(graph, max(2 * room, options.clearance), whole=whole)
        junctions = [*graph.node_of.tolist(), *(node for node, others in around.items() if len(others) != 2)]
        near = self._contract(around, junctions, options.clearance)
        if gates := self._gates(near, options.clearance):
            near = self._contract(around, junctions + gates, options.clearance)
        # Whether the rules on room can be broken at all.
        self.is_tight = bool(room or options.clearance or near.pairs.size or near.margins.any())
        self.is_tight |= bool(np.isfinite(near.bends).any())
        self.rings = len(self.nodes) - self.junctions.size + 1
        self.places = StandPlaces(graph, self.nodes, self.edges, near, room)

        junction_of = self.number_of[graph.node_of]
        rules = [(*parts, CLEAR) for parts in self._parts[near.pairs].reshape(-1, KIND).tolist()]
        for kind, groups, pairs in (
            (TOGETHER, options.together, pairwise),
            (APART, options.apart, _all_pairs),
        ):
            rules += [
                (one, one, other, other, kind)
                for group in groups
                for one, other in pairs(junction_of[plant.numbered(group)].tolist())
                if one != other
            ]
        self.rules: Ints = np.array(rules, np.int64).reshape(-1, KIND + 1)
        self.arrays = self._arrays(junction_of)

    def _contract(self, around: Neighbours, junctions: list[int], clearance: float) -> Nearness:
        graph = self.graph
        self.junctions: Ints = np.unique(junctions)
        self.number_of = np.full(graph.size, -1)
        self.number_of[self.junctions] = numbers = np.arange(self.junctions.size)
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
        self._parts = np.concatenate([self.ends, np.column_stack([numbers, numbers])])
        lines = [np.concatenate(self._lines(corridor)) for corridor in range(len(self.nodes))]
        return nearness(lines, graph.points[self.junctions], self._parts, clearance)

    def _lines(self, corridor: int) -> list[Floats]:
        steps = zip(self.edges[corridor], pairwise(self.nodes[corridor]), strict=True)
        return [self.graph.line(edge)[:: 1 if start < end else -1] for edge, (start, end) in steps]

    def _gates(self, near: Nearness, clearance: float) -> list[int]:
        """Plain nodes where another aisle crosses, or runs alongside from a fork.

        Once such a node is a junction, a loop can give it up.
        """
        places: dict[int, float] = {}  # by corridor: metres along it, or back from its end if below 0
        for corridor, end in np.argwhere(near.margins > clearance + STAND_ROOM).tolist():
            places[corridor] = (clearance + STAND_ROOM) * (-1 if end else 1)
        for part, (least, most) in zip(near.pairs.ravel().tolist(), near.zones.reshape(-1, 2), strict=True):
            if part < len(self.nodes) and np.isfinite(most - least):
                places[part] = (least + most) / 2
        gates = []
        for corridor, metres in places.items():
            reached = np.cumsum([length_of(line.tolist()) for line in self._lines(corridor)])
            if reached.size > 1:
                metres += reached[-1] * (metres < 0)
                gates.append(self.nodes[corridor][1 + np.abs(reached[:-1] - metres).argmin()])
        return gates

    def broken(self, owner: Ints) -> Flags:
        """By rule, for these owners of the junctions."""
        held = owner[self.rules[:, :KIND]]
        one, other = np.where(held[:, ::2] == held[:, 1::2], held[:, ::2], FREE).T
        parted = (one != other) & (one != FREE) & (other != FREE)
        return np.asarray(np.where(self.rules[:, KIND] == APART, one == other, parted))

    def _arrays(self, junction_of: Ints) -> Corridors:
        graph, count, half_at = self.graph, self.junctions.size, self.ends.ravel()
        hours, spans = [sum(graph.hours[edges].tolist()) for edges in self.edges], self.places.spans
        order = np.argsort(half_at, kind="stable")
        halves = records(order.size, half=np.int64, other=np.int64, hours=np.float64)
        halves["half"], halves["other"], halves["hours"] = (
            order,
            half_at[order ^ 1],
            np.array(hours)[order >> 1],
        )
        # A rule is listed under each of its junctions.
        listed = np.column_stack([self.rules[:, :KIND].ravel(), np.repeat(np.arange(len(self.rules)), KIND)])
        rule_at, rules = np.unique(listed, axis=0).T
        junctions = records(count + 1, first_half=np.int64, first_station=np.int64, first_rule=np.int64)
        for field, at in (
            ("first_half", half_at),
            ("first_station", junction_of),
            ("first_rule", rule_at),
        ):
            junctions[field][1:] = np.bincount(at, minlength=count).cumsum()
        timing, turn_rate = graph.timing, graph.timing.empty.turn_rate
        courses, corners = courses_of(graph, *((self.nodes, self.edges) if timing.has_motion else ([], [])))
        return Corridors(
            junctions,
            halves,
            np.argsort(junction_of, kind="stable"),
            self.rules[rules],
            junction_of,
            half_at,
            np.array(hours, float),
            np.cumsum([0, *map(len, spans)]),
            np.array([(span.begin, span.end) for own in spans for span in own], float).reshape(-1, 2),
            *self.places.bars(self._parts),
            bool((self.rules[:, KIND] == CLEAR).any()),
            timing.has_motion,
            courses,
            corners,
            timing.empty.ramps / timing.hour**2,
            1 / (turn_rate * timing.hour) if turn_rate else 0.0,
        )


def _all_pairs(items: list[int]) -> list[tuple[int, int]]:
    return list(combinations(items, 2))
