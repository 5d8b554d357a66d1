"""Drives on aisles. Their ways come from scipy's shortest paths, not from the kernels that they check."""

from collections.abc import Hashable
from functools import lru_cache
from math import inf

import numpy as np
from numpy.typing import NDArray
from scipy.sparse.csgraph import dijkstra

from tandem_solver.schema.aisles.graph import Point
from tandem_solver.simulation.motion.arcs import Arc, Underway, path_along
from tandem_solver.simulation.motion.graphs import DrivingGraph, OneRunGraph
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import Path, along
from tandem_solver.simulation.motion.turning import TurningGraph


class AisleWays:
    """Between stops, from rest to rest, over some arcs. The seconds are infinite where there is no way."""

    def __init__(self, stops: list[tuple[Hashable, Point]], arcs: list[Arc], motion: Motion) -> None:
        self._stops, self._motion = stops, motion
        places = [place for place, _ in stops]
        self._graph: DrivingGraph = (
            TurningGraph(places, arcs, motion) if motion.turn_rate else OneRunGraph(places, arcs, motion)
        )
        # A row at a time, when it is first needed: the times to every node would take gigabytes.
        self._rows: list[list[float]] = [[] for _ in stops]
        self._predecessors = lru_cache(64)(self._search)

    def keep(self, stops: list[int]) -> None:
        """Forget the other stops, and number these from 0."""
        self._stops = [self._stops[number] for number in stops]
        self._rows = [self._rows[start] and [self._rows[start][end] for end in stops] for start in stops]

    def seconds(self, start: int, end: int) -> float:
        return (self._rows[start] or self._fill_row(start))[end]

    def path(self, start: int, end: int) -> Path:
        (first, spot), (last, _) = self._stops[start], self._stops[end]
        if first == last:
            return along([spot], 0.0)
        source, here = self._graph.departures[first], self._graph.arrivals[last]
        before, steps = self._predecessors(source), []
        while here != source:
            steps.append(self._graph.arcs_between(int(before[here]), here))
            here = int(before[here])
        return path_along((arc for step in reversed(steps) for arc in step), self._motion)

    def _search(self, source: int) -> NDArray[np.int32]:
        return np.asarray(dijkstra(self._graph.costs, indices=source, return_predecessors=True)[1])

    def _fill_row(self, start: int) -> list[float]:
        graph = self._graph
        source = graph.departures[self._stops[start][0]]
        goals = [graph.arrivals[place] for place, _ in self._stops]
        if graph.costs_are_seconds:
            self._rows[start] = dijkstra(graph.costs, indices=source)[goals].tolist()
        else:
            before, driven = self._search(source), {source: Underway()}
            self._rows[start] = [self._clock(goal, before, driven) for goal in goals]
        return self._rows[start]

    def _clock(self, goal: int, before: NDArray[np.int32], driven: dict[int, Underway]) -> float:
        """Drives the way that was found. `driven` holds the states that earlier ways have passed."""
        states = [goal]
        while states[-1] not in driven:
            states.append(int(before[states[-1]]))
            if states[-1] < 0:
                return inf
        here = states.pop()
        underway = driven[here]
        for there in reversed(states):
            for arc in self._graph.arcs_between(here, there):
                underway = underway.along(arc, self._motion)
            driven[there], here = underway, there
        return underway.until_rest(self._motion)
