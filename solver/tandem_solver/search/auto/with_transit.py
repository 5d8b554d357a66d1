"""The search with transit, on either floor: walks on a live network, then a choice among their best."""

import math
from dataclasses import dataclass, replace

import numpy as np

from tandem_solver.floors.floor import Layout, Sketch
from tandem_solver.kernels.annealing.energy import COST, PEAK, TOTAL, new_goal
from tandem_solver.kernels.arrays import Record
from tandem_solver.routing.router import TUNING_ROUNDS
from tandem_solver.routing.work import CHEAP_SECONDS, NEEDLESS, SCORING_SECONDS, routing_seconds
from tandem_solver.search.auto.annealer import Annealer, Found, Schedule
from tandem_solver.search.auto.by_zones import BALANCE_AIMS
from tandem_solver.search.auto.finalists import SAME_ENOUGH, Finalist, Finalists
from tandem_solver.search.budget import loop_size_factor, transit_work
from tandem_solver.search.search import Lead, Outcome, Search

EXPLORING = Schedule(0.35, 0.07, 2, 3, focus=0, singleton_price=6)
REFINING = Schedule(0.18, 0.04, 3, 4, focus=0.1, singleton_price=6)
ROUGH_EXPLORING = Schedule(0.35, 0.1, 3, 4, focus=0, singleton_price=6)
ROUGH_REFINING = Schedule(0.2, 0.06, 4, 4, focus=0, singleton_price=6)
BALANCING = Schedule(1.0, 0.2, focus=0, singleton_price=6)
SAVING = Schedule(1.3, 0.12, 3, 5, focus=0, singleton_price=6)

STEEPER_LOOPS = 18
MOST_EXPLORED_LOOPS = 40  # with more, a walk has too few moves for each loop to come back from a hot start
# A light search routes carefully if that takes no more than this many times its walks, and these seconds.
CHEAP_ROUTING, LIGHT_ROUTING_SECONDS = 2.0, 2.0
MOST_ROUGH_LOOPS, ROUGH_LISTED = 26, 8
MOST_WALKS = 8
LEAST_WORK = 2e6  # for each station, in one walk
EXPLORING_SHARE = 0.6
# With prices, only this share of the walks go on the peak, if by then it is within this share of the limit.
PEAK_SHARE, ROOMY_PEAK = 0.25, 0.96
LISTED, CAREFUL_SHARE, MOST_CAREFUL = 4, 0.2, 10
# A loop count is given up when its peak is this many times the limit, after the first walk and after half.
OUT_OF_REACH = 1.35, 1.12
# What a careful routing seldom gains more than, over that of a walk.
CAREFUL_GAIN = 1.08
# Walks for cost aim at these multiples of the limit in turn, and count on a careful routing for the excess.
SAVING_CAPS = 1.0, 1.04


@dataclass(frozen=True)
class Starts:
    """Valid designs. By the careful routing, the answer is never worse than `installed` or `rival`."""

    sketches: list[Sketch]
    installed: tuple[Sketch, Layout] | None = None
    rival: Sketch | None = None
    settled: bool = False  # whether the first is so good that walks should only refine it


def with_transit(search: Search, annealer: Annealer, starts: Starts) -> Outcome:
    return TransitSearch(search, annealer, starts).run()


class TransitSearch:
    def __init__(self, search: Search, annealer: Annealer, starts: Starts) -> None:
        self.search, self.annealer, self.starts = search, annealer, starts
        self.finalists = Finalists(search)
        self.walked: list[Found] = []
        self.shown: float | None = None

        plant, options = search.plant, search.options
        work = (
            transit_work(plant.size, plant.flow_count, len(plant.demands), options)
            * search.effort.share
            * loop_size_factor(plant.size, search.loop_count)
        )
        most = MOST_WALKS * math.sqrt(max(options.effort, 1))
        self.walks = int(min(max(work / (LEAST_WORK * plant.size), 1), most))
        self.walks = max(self.walks, 1 if options.objective == "peak" else 2)
        self.walk_work = work / self.walks
        careful = routing_seconds(plant.size, plant.flow_count, search.loop_count, careful=True)
        careful *= 1 if search.floor.is_fixed_by_stations else TUNING_ROUNDS
        affordable = int(min(CAREFUL_SHARE * work * 1e-9 / careful, MOST_CAREFUL))
        cheap = careful < min(CHEAP_ROUTING * work * 1e-9, LIGHT_ROUTING_SECONDS)
        self.careful_count = max(affordable, 1) if search.effort.full else int(cheap)
        self.can_estimate = (
            search.floor.is_fixed_by_stations
            and search.loop_count <= MOST_ROUGH_LOOPS
            and not (plant.demands[1:] or plant.docks or options.max_conveyor_length)
        )
        self.cheap_routing = careful < CHEAP_SECONDS
        routing = min(1.5 * careful, search.clock.remaining / 3) if self.careful_count else 0.0
        self.reserve = routing + SCORING_SECONDS * plant.size

    def run(self) -> Outcome:
        finalists, installed = self.finalists, self._installed()
        if self.can_estimate and not installed:
            # A walk by the estimate has no exact figure to show, or to stop with.
            first = self.starts.sketches[0]
            finalists.add_layout(first, self.search.floor.lay_out(first.home))
            self._report()
        within_reach = self._lower_peak()
        if not finalists.all:
            return self._nearly_valid()
        if within_reach:
            self._improve()
        if self.starts.rival and not self._must_stop():
            layout = self.search.floor.lay_out(self.starts.rival.home)
            if finalists.may_win(layout) and (
                rival := finalists.add_layout(self.starts.rival, layout, careful=True)
            ):
                finalists.route_carefully(rival)
        best = self._choose(careful=self.careful_count > 0 and (within_reach or self.cheap_routing))
        if installed and self._keeps_its_place(installed, best):
            best = installed
        home = best.routed.layout.home
        shares = (best.routed.all_workloads.max(axis=0) / np.bincount(home))[home]
        return Outcome(
            best.sketch.home, routed=best.routed, lead=Lead(best.sketch, shares, finalists.least_peak)
        )

    def _installed(self) -> Finalist | None:
        """Scored first, and just as `evaluate` would, so that a search that is stopped is no worse."""
        installed = self.starts.installed and self.finalists.add_layout(*self.starts.installed, careful=True)
        if installed:
            self.finalists.finish(installed)
            self._report()
        return installed

    def _keeps_its_place(self, installed: Finalist, best: Finalist) -> bool:
        """An installed design that is feasible need not keep within `peak_slack`."""
        value, options = self.finalists.value, self.search.options
        comparable = options.objective == "peak" or installed.peak <= options.max_workload
        return comparable and value(installed) <= value(best)

    def _nearly_valid(self) -> Outcome:
        """Its violations show what stands in the way."""
        if not self.walked:
            return Outcome(None, "No design was found in which every flow has a way from loop to loop.")
        found = min(self.walked)
        return Outcome(found.home, layout=found.shortlist[0].read(self.search.floor)[0], rough=True)

    def _lower_peak(self) -> bool:
        """Walks from the starts, then on from the best finalists. False if the limit proves out of reach."""
        sketches, finalists, limit = self.starts.sketches, self.finalists, self.search.options.max_workload
        exploring = 0 if self.starts.settled else max(round(EXPLORING_SHARE * self.walks), 1)
        for walk in range(self.walks):
            # The last of several walks is exact, and mends what the estimate has misjudged.
            rough = self.can_estimate and (walk + 1 < self.walks or self.walks < 3)
            if finalists.all and walk >= exploring:
                start = min(finalists.all, key=lambda one: one.promise).sketch
            else:
                mending = self.walked and walk >= len(sketches) and not finalists.all
                start = min(self.walked).sketch if mending else sketches[walk % len(sketches)]
            schedules = (ROUGH_EXPLORING, ROUGH_REFINING) if rough else (EXPLORING, REFINING)
            self._walk(
                start,
                new_goal(PEAK),
                schedules[walk >= exploring or self.search.loop_count > MOST_EXPLORED_LOOPS],
            )
            far, near = (limit * factor for factor in OUT_OF_REACH)
            if (near if 2 * walk >= self.walks else far) < finalists.least_peak < math.inf:
                return False
            roomy = walk + 1 >= PEAK_SHARE * self.walks and finalists.least_peak <= ROOMY_PEAK * limit
            if (
                (finalists.has_prices and roomy)
                or self._must_stop()
                or finalists.least_peak <= self.search.peak_bound * (1 + 1e-6)
            ):
                break
        return True

    def _improve(self) -> None:
        finalists, objective = self.finalists, self.search.options.objective
        if not finalists.has_prices or finalists.least_peak > finalists.cap:
            self._lower_total()
            self._route_carefully(sorted(finalists.all, key=lambda one: one.promise), self.careful_count)
        if finalists.least_peak > finalists.cap:
            return
        if finalists.has_prices:
            self._save()
        elif objective in BALANCE_AIMS:
            for _ in range(math.ceil(self.walks / 3)):
                goal = new_goal(BALANCE_AIMS[objective], finalists.cap)
                met = self._walk(finalists.by_objective()[0].sketch, goal, BALANCING)
                self._route_carefully(met, self.careful_count // 2)

    def _lower_total(self) -> None:
        """Where one loop fixes the peak, many designs share it, and the total workload decides."""
        best, *others = self.finalists.by_peak()
        if self.search.effort.full and best.peak and others and others[0].peak == best.peak:
            self._walk(best.sketch, new_goal(TOTAL, best.peak * (1 + 1e-9)), REFINING)

    def _save(self) -> None:
        """Walks that trade room below the limit for fewer and shorter transfers."""
        finalists, met = self.finalists, []
        for walk in range(2 * max(self.walks - len(self.walked), math.ceil(self.walks / 3))):
            slack = (
                SAVING_CAPS[walk % len(SAVING_CAPS)]
                if self.careful_count and self.search.options.split_flows
                else 1
            )
            start = finalists.by_peak()[0] if walk % 3 == 0 else finalists.by_objective()[0]
            met += self._walk(start.sketch, new_goal(COST, finalists.cap * slack), SAVING, 0.6)
        near = [one for one in met if one.peak <= finalists.cap * CAREFUL_GAIN]
        for finalist in sorted(near, key=finalists.value)[: self.careful_count]:
            if not self._must_stop():
                finalists.route_carefully(finalist)
                finalists.finish(finalist)
        if self.search.floor.is_fixed_by_stations:
            overloaded = [one for one in sorted(near, key=finalists.value) if one.peak > finalists.cap]
            distinct = {one.routed.layout.home.tobytes(): one for one in reversed(overloaded)}
            for finalist in sorted(distinct.values(), key=finalists.value)[: self.careful_count]:
                if not self._must_stop():
                    finalists.choose_transfers_anew(finalist)

    def _walk(self, start: Sketch, goal: Record, schedule: Schedule, length: float = 1.0) -> list[Finalist]:
        """Returns the finalists that it met.

        Only the first walk runs once the time is up, to score a start.
        """
        if self.finalists.all and self._must_stop():
            return []
        listed = min(self.careful_count - 1, LISTED) if self.careful_count else 0
        if rough := schedule in (ROUGH_EXPLORING, ROUGH_REFINING):
            listed = ROUGH_LISTED if self.search.effort.full else min(self.careful_count * 2, ROUGH_LISTED)
        if not rough and self.search.loop_count >= STEEPER_LOOPS:
            # The more loops, the steeper a norm of their workloads must be to stay near the peak.
            schedule = replace(schedule, last_squarings=min(schedule.last_squarings + 1, 5))
        found = self.annealer.with_transit(
            start,
            goal,
            schedule,
            self.walk_work * length,
            rough=rough,
            listed=listed,
            reserve=self.reserve,
            on_progress=self._report,
        )
        if not found:
            return []
        self.walked.append(found)
        met = []
        for rank, shortlisted in enumerate([] if found.faults else found.shortlist):
            if rank and self._must_stop():
                break
            met.append(self.finalists.add(shortlisted, as_built=goal["aim"] == COST))
        self._report()
        return [finalist for finalist in met if finalist]

    def _report(self, share_of_walk: float = 0.0, walked_peak: float = math.inf) -> None:
        """The last routings count as one more walk. The value shown allows for what they may give up."""
        finalists, done = self.finalists, len(self.walked) + share_of_walk
        values = [self.shown or math.inf]
        if self.search.options.objective == "peak":
            values.append(min(finalists.least_peak, walked_peak) * (1 + NEEDLESS) * (1 + SAME_ENOUGH))
        elif finalists.least_peak <= finalists.cap and self.search.options.objective == "cost":
            values.append(finalists.value(finalists.by_objective()[0]))
        self.shown = min(values) if min(values) < math.inf else None
        self.search.report(done / (max(self.walks, done) + 1), self.shown)

    def _route_carefully(self, finalists: list[Finalist], count: int) -> None:
        for rank, finalist in enumerate(finalists[:count]):
            if not rank or not self._must_stop():
                self.finalists.route_carefully(finalist)

    def _choose(self, careful: bool) -> Finalist:
        """A careful routing can only lower a peak, but it may well upset a balance."""
        while True:
            best = self.finalists.by_objective()[0]
            if not careful or best.tried_carefully or self.search.clock.expired():
                self.finalists.finish(best)
                return best
            self.finalists.route_carefully(best)

    def _must_stop(self) -> bool:
        """Early enough to leave the answer's own routing its time."""
        return self.search.clock.expired(self.reserve)
