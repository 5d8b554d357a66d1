"""Keeps the installed stands, and finds a place for each that has lost its own."""

from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.layout import AisleLayout, new_layout
from tandem_solver.floors.aisles.rejoining import Rejoining, way_to
from tandem_solver.kernels.aisles.floor import FREE
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.plant.reach import cut_off
from tandem_solver.schema.aisles.graph import SAME_SPOT
from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.job.given_network import GivenTransfer

PLACES_TRIED = 30  # for one stand
PLACES_ALONG = 6  # of those, on each side of one border


class Stand(NamedTuple):
    id: str
    loops: list[str]
    point: Floats | None
    edge: int | None  # None if no aisle is there any more
    share: float


class _Place(NamedTuple):
    """An edge for a stand, and the owners that make it a border."""

    edge: int
    owner: Ints


def located(graph: AisleGraph, given: GivenTransfer) -> Stand:
    """By its edge's names, or else by its coordinates: joining a station to an aisle cuts that in two."""
    loops, point = [end.loop for end in given.ends], next(map(np.array, given.points.values()), None)
    nodes = [graph.numbers.get(name, -1) for name in given.edge or ("", "")]
    if (edge := graph.edge_between(*nodes)) is not None:
        share = given.at / graph.metres[edge] if given.at is not None and graph.metres[edge] else 0.5
        share = share if nodes[0] == graph.ends[edge, 0] else 1 - share
        if point is None or np.hypot(*(graph.point_on(edge, share) - point)) <= SAME_SPOT:
            return Stand(given.id, loops, point, edge, share)
    if point is not None and graph.lines.size:
        edge = int(shapely.distance(graph.lines, shapely.Point(point)).argmin())
        if graph.lines[edge].length and graph.lines[edge].distance(shapely.Point(point)) <= SAME_SPOT:
            return Stand(
                given.id, loops, point, edge, graph.lines[edge].project(shapely.Point(point), normalized=True)
            )
    return Stand(given.id, loops, point, None, 0.5)


class Restanding:
    """The loops are numbered as in a layout, and each is in one piece."""

    def __init__(self, floor: AisleFloor, ways: Rejoining, home: Ints, ids: list[str], owner: Ints) -> None:
        self._floor, self._graph, self._ways = floor, floor.graph, ways
        self._home, self._ids, self._owner = home, ids, owner
        self._shares: dict[int, float] = {}  # by edge
        self._edges: dict[str, int] = {}  # by the id of an installed stand

    def layout(self) -> AisleLayout:
        return self._laid(self._owner, self._shares)

    def numbers(self) -> dict[str, int]:
        edges = self.layout().edges.tolist()
        return {name: edges.index(edge) for name, edge in self._edges.items()}

    def _laid(self, owner: Ints, shares: dict[int, float]) -> AisleLayout:
        floor, nodes = self._floor, [np.flatnonzero(owner == loop) for loop in range(len(self._ids))]
        return new_layout(
            floor.plant, self._graph, floor.options, self._home, nodes, [*shares], [*shares.values()]
        )

    def keep(self, stands: list[Stand], installed: Ints, arrived: Ints) -> int:
        """Says how many are moved, removed or added. `arrived` stations have a new loop or place."""
        for stand in stands:
            if stand.edge is not None and self._may_stay(stand.edge, stand.share):
                self._shares[stand.edge], self._edges[stand.id] = stand.share, stand.edge
        nodes = np.append(np.flatnonzero(self._owner != installed), self._graph.node_of[arrived])
        changed = self._graph.points[nodes]
        self._give_up_cramped(changed)
        on_border = {one.id for one in stands if one.edge is not None and self._is_border(one.edge)}
        lost = [stand for stand in stands if stand.id not in self._edges]
        self._shorten_dead_ends(np.vstack([changed, *(one.point for one in lost if one.point is not None)]))
        for stand in lost:
            if set(stand.loops) <= set(self._ids) and len(set(stand.loops)) == 2:
                # No aisle is newly taken for a stand that the flows can do without.
                one, other = map(self._ids.index, stand.loops)
                places = self._places([one], [other], installed != FREE, stand.point)
                edge = self._build(places, stand.point, is_needed=False, yields=stand.id in on_border)
                if edge is not None:
                    self._edges[stand.id] = edge
        return len(lost) + self._join_all()

    def _is_border(self, edge: int) -> bool:
        one, other = self._owner[self._graph.ends[edge]]
        return bool(FREE not in (one, other) and one != other)

    def _may_stay(self, edge: int, share: float) -> bool:
        graph = self._graph
        is_free = self._is_border(edge) and graph.takes_stand[edge] and edge not in self._shares
        return bool(is_free and min(share, 1 - share) >= graph.room[edge] * (1 - 1e-9))

    def _give_up_cramped(self, changed: Floats) -> None:
        """Only near these points, where something changed. Any other lack of room is a violation."""
        room = self._floor.options.stand_room
        if not room or not changed.size or not self._shares:
            return
        layout = self.layout()
        for edge, share, least, most in zip(layout.edges, layout.shares, *layout.roomy_shares(), strict=True):
            is_near = np.hypot(*(changed - self._graph.point_on(edge, share)).T).min() <= room
            if is_near and not least - 1e-6 <= share <= most + 1e-6:
                del self._shares[edge]
        self._edges = {name: edge for name, edge in self._edges.items() if edge in self._shares}

    def _shorten_dead_ends(self, changed: Floats) -> None:
        """Without a stand between them, two loops must keep their clearance there too."""
        points, clearance, owner = self._graph.points, self._floor.options.clearance, self._owner.copy()
        if not clearance or not changed.size:
            return
        nearby = np.flatnonzero(KDTree(changed).query(points)[0] <= 2 * clearance).tolist()
        spare = sorted(set(nearby) - self._needed())

        def is_in_the_way(node: int) -> bool:
            if owner[node] == FREE or len(self._onward(owner, node)) > 1:
                return False
            others = points[(owner != FREE) & (owner != owner[node])]
            return bool((np.hypot(*(others - points[node]).T) < clearance).any())

        while (node := next(filter(is_in_the_way, spare), None)) is not None:
            owner[node] = FREE
        self._owner = owner

    def _needed(self) -> set[int]:
        """The nodes of the stations, and those beside the stands."""
        return {*self._graph.node_of.tolist(), *self._graph.ends[[*self._shares]].ravel().tolist()}

    def _onward(self, owner: Ints, node: int) -> list[int]:
        """The node's neighbours that are in the same loop."""
        around = self._ways.arcs[self._ways.arcs[:, 0] == node, 1]
        return list(around[owner[around] == owner[node]].tolist())

    def _join_all(self) -> int:
        """Adds stands until every flow has a way, and says how many."""
        added, anywhere = 0, np.ones(self._graph.size, bool)
        while (lost := cut_off(self._floor.plant, self._home, (pairs := self.layout().pairs))).size:
            piece = pieces(len(self._ids), pairs)
            inside = piece == piece[lost[0]]
            middle = self._graph.points[self._graph.node_of[self._home == lost[0]]].mean(axis=0)
            places = self._places(
                np.flatnonzero(inside).tolist(), np.flatnonzero(~inside).tolist(), anywhere, middle
            )
            if self._build(places, None, is_needed=True) is None:
                break
            added += 1
        return added

    def _places(
        self, loops: list[int], others: list[int], allowed: Flags, near: Floats | None
    ) -> Iterator[_Place]:
        """Between some loops and others, the least new track and the nearest first."""
        graph, owner, arcs = self._graph, self._owner, self._ways.arcs
        metres, before = self._ways.reach(np.isin(owner, loops), allowed & (owner == FREE))
        edges = np.arange(len(arcs)) % max(len(graph.ends), 1)
        is_open = graph.takes_stand[edges] & ~np.isin(edges, [*self._shares])
        rows = np.flatnonzero(np.isfinite(metres[arcs[:, 0]]) & np.isin(owner[arcs[:, 1]], others))
        away = shapely.distance(graph.lines[edges[rows]], shapely.Point(near)) if near is not None else 0.0
        for row in rows[np.argsort(metres[arcs[rows, 0]] + away, kind="stable")].tolist():
            (node, beyond), extended = arcs[row].tolist(), owner.copy()
            way = way_to(node, before)
            extended[way] = owner[before[way[-1]] if way else node]
            if is_open[row]:
                yield _Place(int(edges[row]), extended)
            if edges[row] not in self._shares:
                yield from self._further(extended, beyond, node)
                yield from self._further(extended, node, beyond)

    def _further(self, owner: Ints, behind: int, node: int) -> Iterator[_Place]:
        """Along the aisle from a border into the loop that has `node`, as far as that loop can spare it."""
        graph, options, owner, needed = self._graph, self._floor.options, owner.copy(), self._needed()
        room, metres, offered = max(options.stand_room or 0, options.clearance), 0.0, 0
        while offered < PLACES_ALONG and node not in needed and len(onward := self._onward(owner, node)) == 1:
            owner[node], behind, node = owner[behind], node, onward[0]
            edge = graph.edge_between(behind, node)
            assert edge is not None
            # An aisle may have a node every few centimetres.
            if (metres := metres + graph.metres[edge]) >= room / 3 and graph.takes_stand[edge]:
                metres, offered = 0.0, offered + 1
                yield _Place(edge, owner.copy())

    def _build(
        self, places: Iterator[_Place], near: Floats | None, *, is_needed: bool, yields: bool = False
    ) -> int | None:
        """At the first place that breaks no further rule. One that is needed is built even if all do."""
        chosen, before = None, self._broken(self.layout())
        for edge, owner in islice(places, PLACES_TRIED):
            shares = self._shares | {edge: self._share_on(edge, owner, near, yields=yields)}
            if self._broken(self._laid(owner, shares)) <= before:
                chosen = edge, owner, shares
                break
            chosen = chosen or ((edge, owner, shares) if is_needed else None)
        if not chosen:
            return None
        edge, self._owner, self._shares = chosen
        return edge

    def _broken(self, layout: AisleLayout) -> Counter[str]:
        return Counter(violation.code for violation in layout.violations(self._ids, self._floor.options))

    def _share_on(self, edge: int, owner: Ints, near: Floats | None, *, yields: bool) -> float:
        """A stand that stays on its edge, or only `yields` room, moves as little as it must.

        Any other goes to the middle.
        """
        line, layout = self._graph.lines[edge], self._laid(owner, self._shares | {edge: 0.5})
        wanted = 0.5
        if near is not None and line.length and (yields or line.distance(shapely.Point(near)) <= SAME_SPOT):
            wanted = line.project(shapely.Point(near), normalized=True)
        least, most = layout.roomy_shares()[:, layout.edges.tolist().index(edge)]
        return float(np.clip(wanted, least, most)) if least <= most else 0.5
