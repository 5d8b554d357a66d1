"""What a step with transit can do, on either floor: walk on a live network, route its best, and choose."""

import math
from collections.abc import Sequence
from dataclasses import replace

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.floor import Layout, Sketch
from tandem_solver.kernels.annealing.energy import COST, PEAK, QUEUES, TOTAL, new_goal
from tandem_solver.kernels.arrays import Record
from tandem_solver.routing.work import CHEAP_SECONDS, NEEDLESS, SCORING_SECONDS
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.search.auto.annealer import Annealer, Found
from tandem_solver.search.auto.by_zones import BALANCE_AIMS
from tandem_solver.search.auto.finalists import INSTALLED, SAME_ENOUGH, Finalists
from tandem_solver.search.auto.installed import too_many_moves
from tandem_solver.search.candidate import Candidate, Designs, NearMiss
from tandem_solver.search.params import Schedule
from tandem_solver.search.search import Outcome


class Walker:
    """It goes on from the `known` designs. `effort` is that of all its walks, as a share of a full search."""

    def __init__(
        self, annealer: Annealer, known: Sequence[Designs], effort: float, *, thorough: bool
    ) -> None:
        self.search, self.annealer, self.tuning = annealer.search, annealer, annealer.search.params.walks
        search, budget = self.search, self.search.budget
        self.finalists = Finalists(
            search, (one for some in known for one in some.candidates), thorough=thorough
        )
        self.near_miss = min((some.near_miss for some in known if some.near_miss), default=None)
        self.rival = next((some.rival for some in known if some.rival), None)
        self.routings = budget.routings() if thorough else int(budget.routing_is_cheap(effort))

        routing = min(1.5 * budget.routing_seconds, search.clock.remaining / 3) if self.routings else 0.0
        self._reserve = routing + SCORING_SECONDS * search.plant.size
        self._effort, self._effort_done, self._shown = effort, 0.0, math.inf
        self._least_faulty: Found | None = None

    @property
    def can_estimate(self) -> bool:
        """The rough estimate knows one period on the open floor, and no docks or limits."""
        plant, search = self.search.plant, self.search
        return (
            search.floor.is_fixed_by_stations
            and search.loop_count <= self.tuning.most_rough_loops
            and not (plant.demands[1:] or plant.docks or search.options.max_conveyor_length)
        )

    @property
    def works(self) -> bool:
        return self.finalists.least_peak <= self.search.options.max_workload

    def is_within(self, reach: float) -> bool:
        """Whether the least peak is at most this multiple of the limit. Without a design, it may be."""
        return not reach * self.search.options.max_workload < self.finalists.least_peak < math.inf

    def must_stop(self) -> bool:
        """Early enough to leave the answer's own routing its time."""
        return self.search.clock.expired(self._reserve)

    def add_installed(self, sketch: Sketch, layout: Layout) -> None:
        """Scored just as `evaluate` would, so that a search that is stopped is no worse."""
        if installed := self.finalists.add_layout(sketch, layout, careful=True, name=INSTALLED):
            self.finalists.prune(installed)
            self._report()

    def add_start(self, start: Sketch) -> None:
        """A walk by the rough estimate has no exact figure to show, or to stop with, until it ends."""
        if self.can_estimate and not self.finalists.all:
            self.finalists.add_layout(start, self.search.floor.lay_out(start.home))
            self._report()

    def best_start(self) -> Sketch | None:
        """The most promising design. Without a valid one, the nearest miss."""
        if ranked := self.finalists.by_promise():
            return ranked[0].sketch
        return self.near_miss.sketch if self.near_miss else None

    def lower_peak(self, start: Sketch, effort: float, *, exploring: bool, polishing: bool = False) -> None:
        tuning, rough = self.tuning, self.can_estimate and not polishing
        if polishing:
            schedule = tuning.polishing
        elif exploring and self.search.loop_count <= tuning.most_explored_loops:
            schedule = tuning.rough_exploring if rough else tuning.exploring
        else:
            schedule = tuning.rough_refining if rough else tuning.refining
        self._walk(start, new_goal(PEAK), schedule, effort, rough=rough)

    def lower_total(self, effort: float) -> None:
        """Where one loop fixes the peak, many designs share it, and the total workload decides."""
        best, *others = self.finalists.by_peak()
        if best.peak and others and others[0].peak == best.peak:
            self._walk(best.sketch, new_goal(TOTAL, best.peak * (1 + 1e-9)), self.tuning.refining, effort)

    def shorten_queues(self, start: Sketch, cap: float, effort: float) -> list[Candidate]:
        """One walk towards fewer loads under way, with no workload above the cap. Returns what it met."""
        return self._walk(start, new_goal(QUEUES, cap), self.tuning.shortening, effort)

    def improve(self, number: int, effort: float) -> None:
        """One walk that trades room below the cap for a lower cost or a better balance."""
        finalists, options = self.finalists, self.search.options
        if finalists.has_prices:
            caps = self.tuning.saving_caps if self.routings and options.split_flows else (1.0,)
            # The design with the most room has the most to trade, so every third walk starts from it.
            start = finalists.by_objective()[0] if number % 3 else finalists.by_peak()[0]
            goal = new_goal(COST, finalists.cap * caps[number % len(caps)])
            self._walk(start.sketch, goal, self.tuning.saving, effort)
        elif options.objective in BALANCE_AIMS:
            goal = new_goal(BALANCE_AIMS[options.objective], finalists.cap)
            met = self._walk(finalists.by_objective()[0].sketch, goal, self.tuning.balancing, effort)
            self.route(met[: self.routings // 2])

    def improve_briefly(self, effort: float) -> None:
        """All that follows the walks for the peak, for a search that is one step."""
        saving = self.finalists.has_prices
        if not (saving and self.works) and self.is_within(self.search.params.sweep.reach_of_walk):
            self.route(self.worth_routing()[: self.routings])
        if not self.works:
            return
        for number in range(1 + saving):
            self.improve(number, effort * (self.search.params.budget.saving_length if saving else 1))
        if saving:
            self.route(self.worth_routing()[: self.routings])
            self.try_other_transfers()

    def worth_routing(self) -> list[Candidate]:
        """The candidates that a careful routing may put first, the likeliest first."""
        finalists = self.finalists
        ranked = finalists.by_promise()
        if finalists.has_prices and self.works:
            near = (one for one in ranked if one.peak <= finalists.cap * self.tuning.careful_gain)
            ranked = sorted(near, key=lambda one: one.value)
        return [one for one in ranked if not one.tried_carefully]

    def route(self, candidates: Sequence[Candidate]) -> None:
        """Carefully. A design's cost shows only once it is pruned, so with prices it is."""
        saving = self.finalists.has_prices and self.works
        for rank, candidate in enumerate(candidates):
            if not rank or not self.must_stop():
                routed = self.finalists.route_carefully(candidate)
                if saving:
                    self.finalists.prune(routed)

    def try_other_transfers(self) -> None:
        """For the cheapest loops that are a little over the limit, and for the rival."""
        finalists = self.finalists
        if not self.search.floor.is_fixed_by_stations:
            return
        if finalists.has_prices and self.works:
            near = finalists.cap * self.tuning.careful_gain
            cheapest: dict[bytes, Candidate] = {}
            for one in sorted(finalists.all, key=lambda one: one.value):
                if finalists.cap < one.peak <= near:
                    cheapest.setdefault(one.home.tobytes(), one)
            for candidate in list(cheapest.values())[: self.routings]:
                if not self.must_stop():
                    finalists.choose_transfers_anew(candidate)
        if self.rival and not self.must_stop() and (rival := finalists.add_with_every_transfer(self.rival)):
            if finalists.has_prices:
                finalists.prune(rival)
            finalists.route_carefully(rival)

    def to_hand_on(self) -> Designs:
        candidates = self.finalists.to_hand_on()
        return Designs(candidates, None if self.finalists.all else self.near_miss, self.rival)

    def outcome(self, *, careful: bool) -> Outcome | None:
        """The best design, pruned. Without a valid one, the nearest miss, which shows what blocks."""
        finalists = self.finalists
        if not finalists.all:
            if not (found := self._least_faulty):
                return None
            return Outcome(found.home, layout=found.shortlist[0].read(self.search.floor)[0], far_off=True)
        reachable = self.is_within(self.search.params.sweep.reach_of_walk)
        careful &= bool(self.routings) and (reachable or self.search.budget.routing_seconds < CHEAP_SECONDS)
        # A careful routing can only lower a peak, but it may well upset a balance.
        while not (best := finalists.by_objective()[0]).tried_carefully and careful:
            if self.search.clock.expired():
                break
            finalists.route_carefully(best)
        best = finalists.prune(best)
        if (installed := finalists.installed) and self._keeps_its_place(installed, best):
            best = installed
        return Outcome(best.sketch.home, routed=finalists.routed(best))

    def _keeps_its_place(self, installed: Candidate, best: Candidate) -> bool:
        """An installed design that is feasible need not keep within `peak_slack`."""
        options = self.search.options
        comparable = options.objective == "peak" or installed.peak <= options.max_workload
        return comparable and installed.value <= best.value

    def _walk(
        self, start: Sketch, goal: Record, schedule: Schedule, effort: float, *, rough: bool = False
    ) -> list[Candidate]:
        """Returns the candidates that it met. Once the time is up, it runs only to score a first start."""
        if self.finalists.all and self.must_stop():
            return []
        listed = min(max(self.routings - 1, 0), self.tuning.listed)
        if rough:
            listed = self.tuning.rough_listed if self.finalists.thorough else 2 * self.routings
        elif self.search.loop_count >= self.tuning.steeper_loops:
            schedule = replace(schedule, last_squarings=min(schedule.last_squarings + 1, 5))
        found = self.annealer.with_transit(
            start,
            goal,
            schedule,
            self.search.budget.work * effort,
            rough=rough,
            listed=listed,
            reserve=self._reserve,
            on_progress=lambda share, peak: self._report(share * effort, peak),
        )
        self._effort_done += effort
        if found and found.faults:
            self._least_faulty = min(found, self._least_faulty or found)
            missed = NearMiss(found.faults, found.value, found.sketch)
            self.near_miss = min(missed, self.near_miss or missed)
        met = []
        for rank, shortlisted in enumerate(found.shortlist if found and self._may_be_valid(found) else []):
            if rank and self.must_stop():
                break
            met.append(self.finalists.add(shortlisted, as_built=goal["aim"] == COST))
        self._report()
        return [candidate for candidate in met if candidate]

    def _may_be_valid(self, found: Found) -> bool:
        """A walk on aisles asks for more room than the rules do, so its near miss may be valid."""
        search = self.search
        if not found.faults or not isinstance(search.floor, AisleFloor):
            return not found.faults
        names = [str(loop) for loop in range(search.loop_count)]
        return (
            search.floor.contraction.is_tight
            and not any(misplaced_stations(search.plant, search.options, found.home, names))
            and not too_many_moves(search, self.annealer.origin, found.home)
        )

    def _report(self, effort_of_walk: float = 0.0, walked_peak: float = math.inf) -> None:
        """The value shown allows for what pruning and the choice of a routing may give up."""
        finalists, objective = self.finalists, self.search.options.objective
        if objective == "peak":
            least = min(finalists.least_peak, walked_peak)
            self._shown = min(self._shown, least * (1 + NEEDLESS) * (1 + SAME_ENOUGH))
        elif objective == "cost" and self.works:
            self._shown = min(self._shown, finalists.by_objective()[0].value)
        done = min((self._effort_done + effort_of_walk) / self._effort, 1.0) if self._effort else 0.0
        self.search.report(done, self._shown if self._shown < math.inf else None)
