"""Runs the annealing kernel in slices, between which it reads the clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from scipy.spatial import KDTree

from tandem_solver.floors.open.conveyors import station_surplus
from tandem_solver.kernels.annealing.anneal import ANYWHERE, Annealing, anneal, new_memory, new_state
from tandem_solver.kernels.annealing.network_score import new_scorer
from tandem_solver.kernels.annealing.shortlist import homes_of, new_shortlist
from tandem_solver.kernels.arrays import Ints, Record
from tandem_solver.kernels.open.moves import Walk, new_change
from tandem_solver.kernels.open.pool import design_of
from tandem_solver.search.search import Search

SLICE = 300_000  # units of work, each about 100 to 200 ns
NEIGHBOURS = 24
POOL_CAPACITY = 1 << 19
SHORTLIST_LENGTH = 24


@dataclass(frozen=True)
class Schedule:
    """Temperatures are for a design of one loop, and shrink with the number of loops."""

    hot: float
    cold: float
    first_squarings: int = 2
    last_squarings: int = 5
    focus: float = 0.1  # the share of changes that start from the busiest loop
    singleton_price: float = 2.0  # in temperatures


@dataclass(frozen=True, order=True)
class Found:
    """A design, ordered from best to worst for one goal. `excess` is its peak's over the goal's cap."""

    faults: float
    excess: float
    value: float
    total: float
    home: Ints = field(compare=False)
    shortlist: list[Ints] = field(compare=False)  # with transit: the best designs without faults, best first


class Annealer:
    """One scenario's annealer. Its pool keeps the loops of all its runs."""

    def __init__(self, search: Search, origin: Ints | None = None) -> None:
        plant, count = search.plant, search.loop_count
        self.search, self.random = search, search.random()
        self.pool = plant.new_pool(search.options, POOL_CAPACITY)
        self.origin = np.full(plant.size, ANYWHERE) if origin is None else origin
        scored_loops = count if search.options.transit else 1
        self.scorer = new_scorer(
            plant.arrays, station_surplus(plant), scored_loops, search.options.max_conveyor_length
        )
        _, near = KDTree(plant.points).query(plant.points, min(NEIGHBOURS + 1, plant.size))
        self._near = np.ascontiguousarray(near[:, 1:], np.int64)

    def assess(self, home: Ints, goal: Record, *, transit: bool = False) -> Found:
        return self.run(home, goal, Schedule(1, 1), 0, transit=transit)

    def run(
        self,
        home: Ints,
        goal: Record,
        schedule: Schedule,
        work: float,
        *,
        transit: bool = False,
        reserve: float = 0.0,
        on_progress: Callable[[float], None] | None = None,
    ) -> Found:
        """The best design on a walk from `home`, which may be that one.

        With `transit` it goes by the rough routing, and no loops of `home` may overlap or break a rule.
        It stops `reserve` seconds before the time limit. `on_progress` gets the share of the work done.
        """
        state, home, count = new_state(), home.astype(np.int64), self.search.loop_count
        for name, value in vars(schedule).items():
            state[name] = value
        state["hot"], state["cold"] = schedule.hot / count, schedule.cold / count
        max_moves = self.search.options.max_moves
        state["max_moves"] = len(home) if max_moves is None else max_moves
        state["budget"], state["best_faults"], state["transit"] = work, math.inf, transit
        shortlist = new_shortlist(SHORTLIST_LENGTH, len(home))
        run = Annealing(
            workloads=np.empty(count),
            trial=np.empty(count, np.int64),
            trial_workloads=np.empty(count),
            best_home=home.copy(),
            origin=self.origin,
            goal=goal,
            state=state,
            shortlist=shortlist,
            memory=new_memory(),
        )
        change = new_change(int(self.random.integers(2**63)))
        while True:
            walk = Walk(design_of(self.pool, home), home, self._near, change)
            stopped = work > 0 and self.search.clock.expired(reserve)
            until = 0 if stopped else min(int(state["work"]) + SLICE, int(work))
            anneal(self.pool, walk, run, self.scorer, until)
            if stopped or state["work"] >= int(work):
                ranks = {
                    name: float(state[f"best_{name}"]) for name in ("faults", "excess", "value", "total")
                }
                return Found(**ranks, home=run.best_home, shortlist=homes_of(shortlist))
            if on_progress:
                on_progress(float(state["work"]) / work)
