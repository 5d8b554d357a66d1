"""The times and ways between a layout's stops, each over its loop's own edges."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from typing import Protocol

import numpy as np
from scipy.sparse.csgraph import dijkstra

from tandem_solver.driving.drives import Drives
from tandem_solver.driving.motion import Motion
from tandem_solver.driving.track import Track
from tandem_solver.floors.aisles.graph import AisleGraph, weighted
from tandem_solver.kernels.aisles.drives import drive_all
from tandem_solver.kernels.arrays import Flags, Floats, Ints

# What the layouts that differ only in what is built, stands and polling have worked out.
Known = dict[object, Floats]


@dataclass(frozen=True)
class Stops:
    """The arrays but `own` are by stop. `edges` is only for the transfers' ends, which come last."""

    own: Flags  # by edge: whether one loop has both its ends
    loop_of: Ints
    anchors: Ints  # the node that it is at, or that its vehicle drives out from
    edges: Ints
    out: Floats  # the share of its edge that lies between its node and it

    def along_edges(self, by_edge: Floats) -> Floats:
        return np.asarray(
            self.out * np.append(np.zeros(self.out.size - self.edges.size), by_edge[self.edges])
        )


class Times(Protocol):
    def hours(self, stops: Ints, motion: Motion) -> Floats:
        """Between some stops of one loop."""

    def metres(self, starts: Ints, ends: Ints, motion: Motion) -> Floats:
        """Of the quickest way from each start to its end."""

    def passed(self, starts: Ints, ends: Ints, motion: Motion) -> Flags:
        """By node: whether one of those ways passes it."""


class PlainTimes:
    """For a vehicle with one speed and no delays. A way's time is the sum of its edges', which is quicker."""

    def __init__(self, graph: AisleGraph, stops: Stops, known: Known) -> None:
        self._graph, self._stops, self._known = graph, stops, known
        self._hours_out = stops.along_edges(graph.hours)
        # By stop: which of its loop's anchors it has.
        keys, numbers = np.unique(stops.loop_of * graph.size + stops.anchors, return_inverse=True)
        self._ranks = numbers - np.searchsorted(keys, stops.loop_of * graph.size)

    def hours(self, stops: Ints, motion: Motion) -> Floats:
        if not self._known:
            self._known["by rank"] = np.array([hours[self._stops.anchors] for hours, _ in self._trees()])
        out = self._hours_out[stops]
        hours: Floats = self._known["by rank"][self._ranks[stops, None], stops] + out[:, None] + out
        np.fill_diagonal(hours, 0.0)
        return hours

    def metres(self, starts: Ints, ends: Ints, motion: Motion) -> Floats:
        graph, out = self._graph, self._stops.along_edges(self._graph.metres)
        within = [
            sum(graph.metres[graph.edge_between(a, b)] for a, b in pairwise(way))
            for way in self._ways(starts, ends)
        ]
        return np.asarray(np.array(within) + out[starts] + out[ends])

    def passed(self, starts: Ints, ends: Ints, motion: Motion) -> Flags:
        passed = np.zeros(self._graph.size, bool)
        for way in self._ways(starts, ends):
            passed[way] = True
        return passed

    def _trees(self) -> Iterator[tuple[Floats, Ints]]:
        """For each rank, the quickest ways from that anchor of every loop at once: loops share no node."""
        graph, own = self._graph, self._stops.own
        both_ways = np.concatenate([graph.ends[own], graph.ends[own, ::-1]])
        within = weighted(graph.size, both_ways, np.tile(graph.hours[own], 2))
        for rank in range(self._ranks.max() + 1):
            sources = np.unique(self._stops.anchors[self._ranks == rank])
            yield dijkstra(within, True, sources, True, min_only=True)[:2]

    def _ways(self, starts: Ints, ends: Ints) -> list[list[int]]:
        """The nodes on the quickest way from each stop to the other, from the last to the first."""
        ways: list[list[int]] = [[] for _ in starts]
        for rank, (_, before) in enumerate(self._trees()):
            earlier = before.tolist()
            for trip in np.flatnonzero(self._ranks[starts] == rank).tolist():
                ways[trip].append(int(self._stops.anchors[ends[trip]]))
                while earlier[ways[trip][-1]] >= 0:
                    ways[trip].append(earlier[ways[trip][-1]])
        return ways


class TimesWithMotion:
    """For any vehicle. The way to a stand is a part of the track, since a run may go on into it."""

    def __init__(self, graph: AisleGraph, stops: Stops, known: Known) -> None:
        self._graph, self._stops, self._known = graph, stops, known
        self._drives: dict[Motion, Drives] = {}
        self._stations = stops.out.size - stops.edges.size
        self._points = np.append(
            stops.anchors[: self._stations], graph.track.count + np.arange(stops.edges.size)
        )

    def hours(self, stops: Ints, motion: Motion) -> Floats:
        ordered = np.sort(stops)
        key = motion, ordered.tobytes(), self._stops.out[ordered].tobytes()
        if key not in self._known:
            self._known[key] = self._driving(motion).table(self._points[ordered]) / self._graph.timing.hour
        places = np.searchsorted(ordered, stops)
        return self._known[key][places[:, None], places]

    def metres(self, starts: Ints, ends: Ints, motion: Motion) -> Floats:
        return self._driving(motion).between(self._points[starts], self._points[ends]).metres

    def passed(self, starts: Ints, ends: Ints, motion: Motion) -> Flags:
        found = self._driving(motion).between(self._points[starts], self._points[ends], marking=True)
        return found.passed[: self._graph.size]

    @cached_property
    def _track(self) -> Track:
        graph, stops, ends = self._graph, self._stops, np.s_[self._stations :]
        columns = stops.edges, stops.anchors[ends], self._points[ends], stops.out[ends]
        lanes = map(graph.lane, *(column.tolist() for column in columns))
        return graph.track.only(stops.own).extended(stops.edges.size, lanes)

    def _driving(self, motion: Motion) -> Drives:
        if motion not in self._drives:
            self._drives[motion] = Drives(self._track, motion, drive_all)
        return self._drives[motion]
