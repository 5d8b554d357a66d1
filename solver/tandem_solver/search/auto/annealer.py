"""Runs the annealing kernel in slices, between which it reads the clock."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from tandem_solver.floors.floor import Sketch
from tandem_solver.kernels.aisles.floor import FREE, AisleArrays
from tandem_solver.kernels.aisles.stands import MOST_STANDS
from tandem_solver.kernels.annealing.anneal import ANYWHERE, FAULT_PRICE, anneal, new_state
from tandem_solver.kernels.annealing.energy import COST, PEAK
from tandem_solver.kernels.annealing.floors import FloorArrays
from tandem_solver.kernels.annealing.network_score import NetworkScore
from tandem_solver.kernels.annealing.shortlist import new_shortlist
from tandem_solver.kernels.annealing.zone_score import ZoneScore
from tandem_solver.kernels.arrays import Ints, Record, records
from tandem_solver.kernels.open.floor import OpenArrays
from tandem_solver.kernels.open.pool import Pool, is_crowded
from tandem_solver.kernels.routing.live import MOST_TRANSFERS
from tandem_solver.kernels.routing.rerouting import route_all
from tandem_solver.kernels.routing.rough import new_rough
from tandem_solver.kernels.walk import new_walk, put_all_on_trial
from tandem_solver.routing.live_network import LiveFlows, LiveNetwork
from tandem_solver.scoring.replanning import move_weights, moves_allowed
from tandem_solver.search.auto.shortlisted import Shortlisted, shortlisted
from tandem_solver.search.params import Schedule
from tandem_solver.search.search import Search

NO_OWNERS = np.zeros(0, np.int64)
NO_FLOWS = LiveFlows(NO_OWNERS, NO_OWNERS, NO_OWNERS, np.zeros(0), sample=True)


@dataclass(frozen=True, order=True)
class Found:
    """A design, ordered from best to worst for one goal. `excess` is its peak's over the goal's cap."""

    faults: float
    excess: float
    value: float
    total: float
    sketch: Sketch = field(compare=False)
    # With transit: this design with its network, and then the best others without faults.
    shortlist: list[Shortlisted] = field(compare=False)

    @property
    def home(self) -> Ints:
        return self.sketch.home


class Annealer:
    """One step's annealer. What the floor has worked out is kept from run to run."""

    def __init__(self, search: Search, origin: Ints | None = None) -> None:
        self.search, self.random = search, search.random()
        self.tuning = search.params.walks
        self.origin = np.full(search.plant.size, ANYWHERE) if origin is None else origin
        self.arrays: FloorArrays | None = None
        self.scored = 0  # changes that got as far as the network's score

    @property
    def pool(self) -> Pool:
        """On the open floor, the loops of all runs so far."""
        assert isinstance(self.arrays, OpenArrays)
        return self.arrays.pool

    @cached_property
    def _flows(self) -> LiveFlows:
        return LiveFlows.of_demand(self.search.plant, self.search.loop_count, self.search.options.split_flows)

    def assess(self, home: Ints, goal: Record) -> Found:
        return self.by_zones(home, goal, Schedule(1, 1), 0)

    def by_zones(self, home: Ints, goal: Record, schedule: Schedule, work: float) -> Found:
        """The best design on a walk over the open floor from `home`, which may be that one."""
        walk, state = self._begin(Sketch(home, NO_OWNERS), schedule, work)
        assert isinstance(self.arrays, OpenArrays)
        score = ZoneScore(np.array(self.pool.loops["workload"][self.arrays.design]))
        state["mending"], goal["periods"] = True, 1
        while self._slice(score, walk, goal, state, self.tuning.slice_work, 0.0):
            pass
        return self._found(state, Sketch(state["best_home"][: home.size].copy(), NO_OWNERS), [])

    def with_transit(
        self,
        start: Sketch,
        goal: Record,
        schedule: Schedule,
        work: float,
        *,
        rough: bool = False,
        listed: int = 0,
        reserve: float = 0.0,
        on_progress: Callable[[float, float], None] | None = None,
    ) -> Found | None:
        """As `by_zones`, on either floor. None if a flow has no way in `start`, whose loops must not overlap.

        A `rough` walk goes by an estimate, which knows one period on the open floor, and no prices or limits.
        It stops `reserve` seconds before the time limit. `on_progress` gets the share of the work done and
        the least exact peak so far.
        """
        if not (loaded := self._load(start, goal, schedule, work, listed, rough)):
            return None
        network, score, walk, state = loaded
        network.rebalance(list(self.tuning.first_passes), self.search.clock, reserve)
        live, between_passes = network.live, self.tuning.pass_work * max(self._flows.rates.size, 20)
        goal["base_cost"], next_pass = self.tuning.base_cost * live.state["cost"], between_passes
        while True:
            state["cost"], state["overreach"] = live.state["cost"], live.state["fault"]
            weighs_transfers = goal["aim"] == COST or state["overreach"]
            state["transfer_share"] = self.tuning.transfer_share if weighs_transfers else 0.0
            if not self._slice(
                score, walk, goal, state, min(self.tuning.slice_work, between_passes), reserve
            ):
                break
            if walk["work"] >= next_pass:
                live.state["work"] = 0
                network.rebalance([min(int(goal["squarings"]), 5)], self.search.clock, reserve)
                walk["work"] += live.state["work"]
                next_pass = walk["work"] + between_passes
            if on_progress:
                exact = not network.flows.sample and not state["best_faults"] and goal["aim"] == PEAK
                on_progress(
                    min(float(walk["work"]) / work, 1.0), float(state["best_value"]) if exact else math.inf
                )
        rows = shortlisted(score.shortlist, network.flows, network.first_end)
        return self._found(state, rows[0].sketch, rows)

    def _begin(self, sketch: Sketch, schedule: Schedule, work: float) -> tuple[Record, Record]:
        search, home, count = self.search, sketch.home, self.search.loop_count
        self.arrays, faults = search.floor.annealing_arrays(sketch, self.arrays)
        state, options = new_state(), search.options
        for name, value in vars(schedule).items():
            state[name] = value
        state["hot"], state["cold"] = schedule.hot / count, schedule.cold / count
        state["budget"], state["best_faults"], state["fault_price"] = (
            work,
            math.inf,
            FAULT_PRICE * state["hot"],
        )
        weights = move_weights(search.plant, options)
        state["origin"][: home.size], state["move_weight"][: home.size] = self.origin, weights
        state["moved"] = weights[(self.origin != ANYWHERE) & (self.origin != home)].sum()
        state["max_moves"] = moves_allowed(search.plant, options)
        state["max_singletons"], state["singletons"] = options.max_singletons, (np.bincount(home) == 1).sum()
        state["faults"] = state["trial_faults"] = faults + max(state["moved"] - state["max_moves"], 0)
        return new_walk(home, int(self.random.integers(2**63))), state

    def _load(
        self, start: Sketch, goal: Record, schedule: Schedule, work: float, listed: int, rough: bool
    ) -> tuple[LiveNetwork, NetworkScore, Record, Record] | None:
        search, count, free = self.search, self.search.loop_count, not self.search.floor.is_fixed_by_stations
        largest = int(np.bincount(start.home).max())
        # Room for a loop to grow, and for its transfers. With too little, a flow may seem to have no way.
        for ends in (24, 6 * count + 24):
            walk, state = self._begin(start, schedule, work)
            state["mending"] = free
            state["listed_from"], goal["periods"] = self.tuning.listed_from, len(search.plant.demands)
            width = min(largest + largest // 2 + 6, search.plant.size) + ends
            flows = NO_FLOWS if rough else self._flows
            network = LiveNetwork(search.plant, flows, count, self._room_for_transfers(), width)
            network.live.state["free_order"] = free
            assert self.arrays is not None
            owner = NO_OWNERS if isinstance(self.arrays, OpenArrays) else self.arrays.owner
            shortlist = new_shortlist(1 + listed, search.plant.size, owner, network.live)
            estimate = new_rough(search.plant.arrays, network.live, count if rough else 0)
            memory = records(self.tuning.remembered, mark=np.int64, rise=np.float64)
            score = NetworkScore(network.workloads, network.live, network.ways, shortlist, estimate, memory)
            put_all_on_trial(walk)
            anneal(self.arrays, score, walk, goal, state, 0)
            if rough or route_all(network.live, network.ways, False):
                walk["work"] = 0
                return network, score, walk, state
        return None

    def _room_for_transfers(self) -> int:
        """On aisles a change needs room for its new stands while the old ones are still kept."""
        count = self.search.loop_count
        if not isinstance(self.arrays, AisleArrays):
            return 4 * count + 8
        owners = np.sort(self.arrays.owner[self.arrays.graph.half_at].reshape(-1, 2))
        borders = owners[(owners[:, 0] != FREE) & (owners[:, 0] != owners[:, 1])]
        stands = np.minimum(np.unique(borders, axis=0, return_counts=True)[1], MOST_STANDS).sum()
        return min(max(6 * count, 2 * int(stands)) + 8, MOST_TRANSFERS)

    def _slice(
        self,
        score: ZoneScore | NetworkScore,
        walk: Record,
        goal: Record,
        state: Record,
        length: float,
        reserve: float,
    ) -> bool:
        """Says whether there is more to do."""
        if isinstance(self.arrays, OpenArrays) and is_crowded(self.pool):
            here = Sketch(walk["home"][: self.search.plant.size], NO_OWNERS)
            self.arrays, _ = self.search.floor.annealing_arrays(here, self.arrays)
        budget = int(state["budget"])
        stopped = budget > 0 and self.search.clock.expired(reserve)
        assert self.arrays is not None
        anneal(
            self.arrays, score, walk, goal, state, 0 if stopped else min(int(walk["work"] + length), budget)
        )
        return not stopped and bool(walk["work"] < budget)

    def _found(self, state: Record, sketch: Sketch, shortlist: list[Shortlisted]) -> Found:
        self.scored += int(state["scored"])
        ranks = {name: float(state[f"best_{name}"]) for name in ("faults", "excess", "value", "total")}
        return Found(**ranks, sketch=sketch, shortlist=shortlist)
