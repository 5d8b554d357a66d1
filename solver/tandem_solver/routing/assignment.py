"""Paths with the workloads that they cause, and the bookkeeping that the path kernels need."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.graph import Graph, fill_empty_travel
from tandem_solver.kernels.routing.paths import Paths, carry_all
from tandem_solver.runtime.clock import Clock

SOURCES_PER_SLICE = 64
ROUNDING = 1e-9


@dataclass(frozen=True)
class Assignment:
    """Paths for all flows, in the order of their stations, and the exact workloads that they cause."""

    paths: Paths
    load: Floats
    empty: Floats
    forward: Ints

    @classmethod
    def of(cls, graph: Graph, paths: Paths) -> Self:
        loops = graph.lap.size
        routing = cls(paths, np.zeros(loops + graph.mate.size), np.zeros(loops), np.zeros(loops, np.int64))
        carry_all(graph, paths, routing.load)
        fill_empty_travel(graph, routing.load, routing.empty, routing.forward)
        return routing

    @property
    def workloads(self) -> Floats:
        return self.load[: self.empty.size] + self.empty

    @property
    def peak(self) -> float:
        return float(self.workloads.max())

    def beats(self, other: "Assignment") -> bool:
        """By peak, and then by total workload."""
        if abs(self.peak - other.peak) > ROUNDING * other.peak:
            return self.peak < other.peak
        return bool(self.workloads.sum() < other.workloads.sum())


def select(paths: Paths, rows: Ints) -> Paths:
    return Paths(
        paths.source[rows],
        paths.target[rows],
        paths.rate[rows],
        paths.begin[rows],
        paths.stop[rows],
        paths.exits,
    )


def packed(paths: Paths) -> Paths:
    """The same paths with just their own exits, in order."""
    lengths = paths.stop - paths.begin
    stop = np.cumsum(lengths)
    begin = stop - lengths
    places = np.repeat(paths.begin - begin, lengths)
    places += np.arange(places.size)
    return paths._replace(begin=begin, stop=stop, exits=paths.exits[places])


def joined(first: Paths, second: Paths) -> Paths:
    shifted = second._replace(begin=second.begin + first.exits.size, stop=second.stop + first.exits.size)
    return Paths(*(np.concatenate(pair) for pair in zip(first, shifted, strict=True)))


def rewritten(
    graph: Graph, paths: Paths, kernel: Callable[[Paths, int, int, int], tuple[int, int]], clock: Clock | None
) -> Paths:
    """A copy of the paths after a kernel has passed over them, or as many as it had time for."""
    used = paths.exits.size
    room = np.empty(graph.mate.size + 4 * paths.rate.size, np.int64)
    paths = paths._replace(
        begin=paths.begin.copy(), stop=paths.stop.copy(), exits=np.append(paths.exits, room)
    )
    limits = np.arange(SOURCES_PER_SLICE, graph.loop_of.size + SOURCES_PER_SLICE, SOURCES_PER_SLICE)
    done = 0
    for stop in np.searchsorted(paths.source, limits).tolist():
        if clock and clock.expired():
            break
        done, used = kernel(paths, done, stop, used)
        while done < stop:
            paths = paths._replace(exits=np.pad(paths.exits, (0, room.size + used // 2)))
            done, used = kernel(paths, done, stop, used)
    return paths._replace(exits=paths.exits[:used])
