"""The graph of a vehicle that stops and turns at corners.

On each straight piece it can be setting off, cruising, or halted at the end. Cruising costs the steady
seconds and one whole start and stop, which is never too low and adds up piece by piece. Runs that lose less,
as they are short or meet a speed limit, are listed one by one with their true seconds.
"""

from collections.abc import Hashable

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array

from tandem_solver.simulation.motion.arcs import Arc
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.pieces import Numbers, Pieces, matches

# Listing stops at so many runs. A way may then be chosen that is a little slower, but its time is still true.
_MOST_SHORT_RUNS, _MOST_RUNS = 2_000_000, 200_000


class TurningGraph:
    def __init__(self, stops: list[Hashable], arcs: list[Arc], motion: Motion) -> None:
        stops = list(dict.fromkeys(stops))
        self._pieces = pieces = Pieces(stops, arcs)
        count = len(pieces.arcs)
        # The first state of each kind. Setting off comes first, so it has the piece's own number.
        cruising, halted, departing = count, 2 * count, 3 * count
        self._cruising, self._halted = cruising, halted
        arriving, states = departing + len(stops), departing + 2 * len(stops)
        self.departures = {place: departing + number for number, place in enumerate(stops)}
        self.arrivals = {place: arriving + number for number, place in enumerate(stops)}

        self._runs = runs = _ListedRuns(pieces, motion)
        self.costs_are_seconds = runs.are_all
        starts, ends = np.flatnonzero(pieces.starts_run), np.flatnonzero(pieces.ends_run)
        leave, reach = np.flatnonzero(pieces.start < len(stops)), np.flatnonzero(pieces.end < len(stops))
        (before, after), stay = pieces.bends, np.arange(len(stops))
        moves: list[tuple[Numbers, Numbers, NDArray[np.float64] | float]] = [
            (departing + stay, arriving + stay, 0.0),
            (departing + pieces.start[leave], leave, 0.0),
            (starts, cruising + starts, pieces.steady[starts] + motion.ramp_loss(runs.top_speed)),
            (cruising + before, cruising + after, pieces.steady[after]),
            (cruising + ends, halted + ends, 0.0),
            (runs.first, halted + runs.last, runs.seconds),
            (halted + pieces.corners[0], pieces.corners[1], pieces.angles / (motion.turn_rate or np.inf)),
            (halted + reach, arriving + pieces.end[reach], 0.0),
        ]
        tails, heads = (np.concatenate([move[side] for move in moves]).astype(np.int32) for side in (0, 1))
        costs = np.concatenate([np.broadcast_to(cost, len(tail)) for tail, _, cost in moves])
        self.costs = csr_array((costs, (tails, heads)), shape=(states, states))

    def arcs_between(self, state: int, following: int) -> list[Arc]:
        numbers = []
        if self._cruising <= following < self._halted:
            numbers = [following - self._cruising]
        elif state < self._cruising:
            numbers = self._runs.pieces_of(state, following - self._halted)
        return [self._pieces.arcs[number] for number in numbers]


class _ListedRuns:
    """The quickest from each `first` piece to each `last`, of the runs that may cost less than cruising."""

    def __init__(self, pieces: Pieces, motion: Motion) -> None:
        self._count = len(pieces.arcs)
        speeds = pieces.metres[pieces.steady > 0] / pieces.steady[pieces.steady > 0]
        self.top_speed = float(speeds.max()) if len(speeds) else motion.speed
        has_limits = motion.has_ramps and not np.allclose(speeds, self.top_speed, rtol=1e-9, atol=0)
        self.are_all = True
        first, self._last, self._parent, metres, steady = self._grow(
            pieces, motion.ramp_metres(self.top_speed), has_limits
        )
        whole = np.flatnonzero(pieces.ends_run[self._last])
        seconds = np.fromiter(map(motion.run, metres[whole].tolist(), steady[whole].tolist()), float)
        keys = first[whole] * self._count + self._last[whole]
        by_seconds = np.argsort(seconds, kind="stable")
        self._keys, quickest = np.unique(keys[by_seconds], return_index=True)
        self._kept, self.seconds = whole[by_seconds[quickest]], seconds[by_seconds[quickest]]
        self.first, self.last = first[self._kept], self._last[self._kept]

    def _grow(
        self, pieces: Pieces, short: float, has_limits: bool
    ) -> tuple[Numbers, Numbers, Numbers, NDArray[np.float64], NDArray[np.float64]]:
        """All runs, a piece longer in each round. A run's parent is the same run without its last piece."""
        first = last = np.flatnonzero(pieces.starts_run)
        parent, metres, steady = np.full(len(first), -1), pieces.metres[first], pieces.steady[first]
        rounds, listed = [], 0
        for _ in range(pieces.places):  # a run with more pieces would pass some place twice
            wanted = metres < short
            if has_limits and listed + len(first) <= _MOST_RUNS:
                wanted[:] = True
            elif has_limits:
                self.are_all = False
            wanted &= pieces.end[last] != pieces.start[first]
            first, last, metres, steady = first[wanted], last[wanted], metres[wanted], steady[wanted]
            rounds.append((first, last, parent[wanted], metres, steady))
            if not len(first):
                break
            if not (found := matches(last, pieces.bends[0], _MOST_SHORT_RUNS - listed - len(first))):
                self.are_all = False
                break
            grown, last = found[0], pieces.bends[1][found[1]]
            parent, listed, first = listed + grown, listed + len(first), first[grown]
            metres, steady = metres[grown] + pieces.metres[last], steady[grown] + pieces.steady[last]
        first, last, parent, metres, steady = map(np.concatenate, zip(*rounds, strict=True))
        return first, last, parent, metres, steady

    def pieces_of(self, first: int, last: int) -> list[int]:
        run, numbers = self._kept[np.searchsorted(self._keys, first * self._count + last)], []
        while run >= 0:
            numbers.append(int(self._last[run]))
            run = self._parent[run]
        return numbers[::-1]
