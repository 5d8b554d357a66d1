"""Joins each loop to all its stations again, with as few new nodes as it can."""

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tandem_solver.floors.aisles.graph import AisleGraph, weighted
from tandem_solver.kernels.aisles.floor import FREE
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.schema.aisles.pieces import pieces


class Rejoining:
    """Owners are by node, and FREE where a node has none."""

    def __init__(self, graph: AisleGraph) -> None:
        self._graph = graph
        self.arcs, self._metres = np.concatenate([graph.ends, graph.ends[:, ::-1]]), np.tile(graph.metres, 2)
        self.toll = float(graph.metres.sum()) + 1  # dearer than any detour

    def pieces(self, owner: Ints) -> Ints:
        """By node: the number of its piece of its loop."""
        ends = self._graph.ends
        return pieces(
            self._graph.size, ends[(owner[ends[:, 0]] == owner[ends[:, 1]]) & (owner[ends[:, 0]] != FREE)]
        )

    def main_piece(self, owner: Ints, piece: Ints, loop: int) -> Flags:
        """By node. It is the one with the most stations, and then with the most nodes."""
        own = owner == loop
        stations = np.bincount(piece[self._graph.node_of[own[self._graph.node_of]]], minlength=owner.size)
        sizes = np.bincount(piece[own], minlength=owner.size)
        return np.asarray(own & (piece == np.lexsort((sizes, stations))[-1]))

    def reach(self, sources: Flags, passable: Flags, tolls: Floats | None = None) -> tuple[Floats, Ints]:
        """By node: the metres and tolls from the nearest source, and the node before it on that way."""
        usable = passable[self.arcs[:, 1]]
        costs = self._metres if tolls is None else self._metres + tolls[self.arcs[:, 1]]
        graph = weighted(self._graph.size, self.arcs[usable], costs[usable])
        metres, before, _ = dijkstra(graph, True, np.flatnonzero(sources), True, min_only=True)
        return metres, before

    def joined(self, installed: Ints, home: Ints, anchors: Flags, tolls: Floats) -> Ints:
        """A loop takes another's nodes only where no free ones lead to its station.

        The other then looks for a way round. `anchors` are the nodes beside a stand.
        """
        owner, node_of = installed.copy(), self._graph.node_of
        owner[node_of] = home
        is_station = np.isin(np.arange(owner.size), node_of)
        settled, stuck = is_station.copy(), set[int]()
        has_gained = np.isin(np.arange(home.max() + 1), home[installed[node_of] != home])
        while split := [loop for loop in self._split(owner, is_station) if loop not in stuck]:
            loop = min(split, key=lambda loop: not has_gained[loop])
            foreign = (owner != loop) & (owner != FREE)
            way = self._way(owner, loop, is_station, ~(settled & foreign), tolls + self.toll * foreign)
            owner[way], settled[way] = loop, True
            if not way:
                stuck.add(loop)
        for loop in self._split(owner, owner != FREE):
            if loop in stuck:
                continue
            while way := self._way(owner, loop, anchors, np.isin(owner, (loop, FREE)) & (tolls == 0), tolls):
                owner[way] = loop
            owner[(owner == loop) & ~self.main_piece(owner, self.pieces(owner), loop)] = FREE
        return owner

    def _split(self, owner: Ints, wanted: Flags) -> list[int]:
        """The loops that have wanted nodes in several pieces."""
        firsts = np.unique(self.pieces(owner)[wanted], return_index=True)[1]
        return np.flatnonzero(np.bincount(owner[wanted][firsts]) > 1).tolist()

    def _way(self, owner: Ints, loop: int, wanted: Flags, passable: Flags, tolls: Floats) -> list[int]:
        """From the loop's main piece to the nearest other one with a wanted node. Empty if there is none."""
        piece = self.pieces(owner)
        main = self.main_piece(owner, piece, loop)
        targets = np.isin(piece, piece[wanted & (owner == loop) & ~main])
        costs, before = self.reach(main, passable, tolls)
        costs[~targets] = np.inf
        return way_to(int(costs.argmin()), before) if np.isfinite(costs.min()) else []


def way_to(node: int, before: Ints) -> list[int]:
    """The nodes of the way to `node`, without the source."""
    way = []
    while before[node] >= 0:
        way.append(node)
        node = int(before[node])
    return way
