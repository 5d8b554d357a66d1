"""The design that a tabu search changes move by move, and what the search may spend."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, Records
from tandem_solver.kernels.open.pool import NO_LOOP, clear, count_faults, design_of, is_crowded
from tandem_solver.kernels.zones.tabu import new_moves, score_moves
from tandem_solver.search.search import Search

# Work is counted as the pool counts it, in steps of about 100 ns, so that a seed always gives one design.
SLICE_WORK = 500_000
CALL_WORK = 1_000
# Of a larger loop, only this many stations are tried for removal: those nearest to another loop.
MOST_REMOVALS = 24


class Workbench:
    """Holds one design at a time. `home` gives each station's loop. No move makes loops overlap."""

    def __init__(self, search: Search) -> None:
        self.search, self.plant, self.options = search, search.plant, search.options
        self.pool = self.plant.new_pool(self.options, capacity=1 << 14)
        self.home: Ints = np.zeros(self.plant.size, np.int64)
        self._design: Ints = np.zeros(search.loop_count, np.int64)
        self._buffer = np.empty(self.plant.size, np.int64)
        self._calls = 0
        self._last_work = 0.0

        # Stations that must share a loop are a bundle, and move when the first of them does.
        self.movers, self.bundle_of = np.unique(_first_mates(self.pool.rules.mates), return_inverse=True)

    def allow(self, work: float) -> None:
        self._last_work = self._work + work

    @property
    def _work(self) -> int:
        return int(self.pool.state["work"]) + self._calls * CALL_WORK

    @property
    def spent(self) -> bool:
        return self.search.clock.expired() or self._work > self._last_work

    @property
    def workloads(self) -> Floats:
        workloads: Floats = self.pool.loops["workload"][self._design]
        return workloads

    @property
    def sizes(self) -> Ints:
        return np.bincount(self.home)

    @property
    def extra_singletons(self) -> int:
        return max(int((self.sizes == 1).sum()) - self.options.max_singletons, 0)

    @property
    def overlaps(self) -> int:
        return count_faults(self.pool, self._design) - self.extra_singletons

    def load(self, home: Ints) -> None:
        self.home = home.copy()
        self._design = design_of(self.pool, home)

    def make(self, move: Record) -> None:
        self.home[self.bundle_of == self.bundle_of[move["station"]]] = move["destination"]
        if is_crowded(self.pool):
            self.load(self.home)
            return
        changed = (self.home == move["origin"]) + 2 * (self.home == move["destination"]) - 1
        self._design[[move["origin"], move["destination"]]] = design_of(self.pool, changed)

    def possible_moves(self, stations: Ints, destinations: Ints) -> Records:
        """Of each station to each destination, those that overlap nothing and leave no loop empty."""
        each = np.repeat(stations, len(destinations))
        moves = new_moves(each, self.home[each], np.tile(destinations, len(stations)))
        done = 0
        while done < len(moves) and not (done and self.search.clock.expired()):
            if is_crowded(self.pool):
                clear(self.pool)
                self.load(self.home)
            done = score_moves(self.pool, self._design, moves, done, SLICE_WORK, self._buffer)
            self._calls += 1
        return moves[moves["possible"]]

    def candidate_moves(self, origin: int) -> Records:
        """Section 3.2.2: the stations whose removal relieves `origin` most, each to the nearest loops."""
        stations = self.movers[self.home[self.movers] == origin]
        if len(stations) > (most := max(MOST_REMOVALS, self.options.tabu_stations)):
            stations = self.nearest(stations, np.flatnonzero(self.home != origin), most)
        removals = self.possible_moves(stations, np.array([NO_LOOP]))
        relieving = removals["station"][np.argsort(removals["origin_workload"], kind="stable")]

        centres = centres_of(self.plant.points, self.home)
        loops = np.argsort(np.abs(centres - centres[origin]).sum(axis=1), kind="stable")
        destinations = loops[loops != origin][: self.options.tabu_loops]
        return self.possible_moves(relieving[: self.options.tabu_stations], destinations)

    def nearest(self, stations: Ints, targets: Ints, count: int) -> Ints:
        """`count` of the stations, in order of their distance to the nearest target."""
        x, y = self.plant.arrays.x, self.plant.arrays.y
        distances = np.abs(x[stations, None] - x[targets]) + np.abs(y[stations, None] - y[targets])
        return stations[np.argsort(distances.min(axis=1), kind="stable")[:count]]


def _first_mates(mates: Ints) -> Ints:
    """The lowest station of each one's ring. Each round looks twice as far."""
    first = np.arange(len(mates))
    for _ in range(len(mates).bit_length()):
        first, mates = np.minimum(first, first[mates]), mates[mates]
    return first


def centres_of(points: Floats, groups: Ints) -> Floats:
    sums = np.column_stack([np.bincount(groups, points[:, 0]), np.bincount(groups, points[:, 1])])
    return sums / np.bincount(groups)[:, None]
