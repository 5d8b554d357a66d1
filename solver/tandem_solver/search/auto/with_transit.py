"""The search with transit: annealing on the rough routing, and a choice among its best by better routings."""

import math
from functools import partial

from tandem_solver.kernels.annealing.energy import PEAK, TOTAL, new_goal
from tandem_solver.kernels.annealing.network_score import round_work
from tandem_solver.kernels.arrays import Ints, Record
from tandem_solver.routing.work import routing_seconds
from tandem_solver.search.auto.annealer import SHORTLIST_LENGTH, Annealer, Found, Schedule
from tandem_solver.search.auto.by_zones import BALANCE_AIMS, first_look
from tandem_solver.search.auto.finalists import Finalist, Finalists
from tandem_solver.search.search import Outcome, Search
from tandem_solver.selection.objectives import balance

EXPLORING = Schedule(0.35, 0.1, 3, 4, focus=0, singleton_price=6)
REFINING = Schedule(0.2, 0.06, 4, 4, focus=0, singleton_price=6)
BALANCING = Schedule(1.0, 0.2, focus=0, singleton_price=6)

WORK_SCALE, MOST_WORK = 8e4, 5e8
UNIT_SECONDS = 1.3e-7  # only to weigh routings against annealing; no budget is read from a clock
WALKS = 8
LEAST_ROUNDS = 100  # for each station, in one walk
EXPLORING_SHARE = 0.6
QUICK_SHARE, CAREFUL_SHARE, MOST_CAREFUL = 0.12, 0.2, 10
# A loop count is given up when its peak is this many times the limit, after the first walk and after half.
OUT_OF_REACH = 1.35, 1.15


def with_transit(search: Search, annealer: Annealer, starts: list[Ints]) -> Outcome:
    """By the careful routing, the answer is never worse than any of the valid designs in `starts`."""
    return TransitSearch(search, annealer).run(starts)


class TransitSearch:
    def __init__(self, search: Search, annealer: Annealer) -> None:
        self.search, self.annealer = search, annealer
        self.finalists = Finalists(search, annealer.pool)
        self.walked: list[Found] = []

        plant, loops = search.plant, search.loop_count
        work = min(WORK_SCALE * plant.size**1.5, MOST_WORK) * search.options.effort
        affordable = work / (LEAST_ROUNDS * plant.size * round_work(plant.size, loops))
        self.walks = int(min(max(affordable, 2), WALKS * math.sqrt(max(search.options.effort, 1))))
        self.walk_work = work / self.walks
        quick, careful = (routing_seconds(plant.size, plant.rates.size, loops, c) for c in (False, True))
        self.quick_count = int(min(1 + QUICK_SHARE * self.walk_work * UNIT_SECONDS / quick, SHORTLIST_LENGTH))
        self.careful_count = int(min(CAREFUL_SHARE * work * UNIT_SECONDS / careful, MOST_CAREFUL))
        self.reserve = min(1.5 * careful, search.clock.remaining / 3)

    def run(self, starts: list[Ints]) -> Outcome:
        given = [finalist for finalist in map(self.finalists.add, starts) if finalist]
        self._report(self._best_value())
        within_reach = self._lower_peak(starts)
        if math.isinf(self.finalists.least_peak):
            return Outcome(min(self.walked).home if self.walked else starts[0])
        if not within_reach and not self.search.options.start:
            closest = self.finalists.by_peak()[0]
            return Outcome(closest.home, rough=not closest.careful)

        self._lower_total()
        self._route_carefully(self.finalists.by_peak())
        if self.search.options.objective != "peak" and self.finalists.least_peak <= self.finalists.cap:
            self._balance()
        for finalist in given:
            if not finalist.careful and not self.search.clock.expired() and self.finalists.may_win(finalist):
                self.finalists.route_carefully(finalist)
        best = self._choose()
        installed = self.finalists.add(starts[0]) if self.search.options.start else None
        if installed and self._is_better_balanced(installed, best):
            return Outcome(installed.home)
        return Outcome(best.home)

    def _is_better_balanced(self, installed: Finalist, best: Finalist) -> bool:
        """An installed design that is feasible need not keep within `peak_slack`."""
        options = self.search.options
        if options.objective == "peak" or self.search.clock.expired():
            return False
        self.finalists.route_carefully(installed)
        ours, theirs = (balance(one.workloads)[options.objective] for one in (best, installed))
        return installed.peak <= options.max_workload and theirs <= ours

    def _lower_peak(self, starts: list[Ints]) -> bool:
        """Walks from the starts, then on from the best finalists. False if the limit proves out of reach."""
        homes = [first_look(self.annealer, starts).home, *starts]
        self.finalists.add(homes[0])
        exploring = max(round(EXPLORING_SHARE * self.walks), 1)
        for walk in range(self.walks):
            if self._must_stop() or self.finalists.least_peak <= self.search.peak_bound * (1 + 1e-6):
                break
            if walk < exploring or math.isinf(self.finalists.least_peak):
                self._walk(homes[walk % len(homes)], new_goal(PEAK), EXPLORING)
            else:
                self._walk(self.finalists.by_peak()[0].home, new_goal(PEAK), REFINING)
            if self._is_out_of_reach(late=2 * walk >= self.walks):
                return False
        return True

    def _is_out_of_reach(self, late: bool) -> bool:
        far, near = (self.search.options.max_workload * factor for factor in OUT_OF_REACH)
        if late and near < self.finalists.least_peak <= far:
            # On a large plant the careful routing alone may gain this much.
            self._route_carefully(self.finalists.by_peak(), 1)
        return (near if late else far) < self.finalists.least_peak < math.inf

    def _lower_total(self) -> None:
        """Where one loop fixes the peak, many designs share it, and the total workload decides."""
        best, *others = self.finalists.by_peak()
        if best.peak and others and others[0].peak == best.peak:
            self._walk_below(best, best.peak, TOTAL, REFINING)

    def _balance(self) -> None:
        aim = BALANCE_AIMS[self.search.options.objective]
        for _ in range(math.ceil(self.walks / 3)):
            self._walk_below(self.finalists.by_objective()[0], self.finalists.cap, aim, BALANCING)

    def _walk_below(self, start: Finalist, cap: float, aim: int, schedule: Schedule) -> None:
        """The rough routing has a scale of its own, to which the cap is carried over by the start's peak."""
        if start.peak and not self._must_stop():
            rough_peak = self.annealer.assess(start.home, new_goal(PEAK), transit=True).value
            found = self._walk(
                start.home, new_goal(aim, rough_peak * cap / start.peak * (1 + 1e-9)), schedule
            )
            if aim != TOTAL:
                self._route_carefully(found, self.careful_count // 2)

    def _walk(self, home: Ints, goal: Record, schedule: Schedule) -> list[Finalist]:
        """Returns the finalists that it met, in the rough routing's order."""
        report = partial(self._report, self._best_value())
        found = self.annealer.run(
            home, goal, schedule, self.walk_work, transit=True, reserve=self.reserve, on_progress=report
        )
        self.walked.append(found)
        met = []
        for rank, shortlisted in enumerate(found.shortlist[: self.quick_count]):
            if rank and self._must_stop():
                break
            met.append(self.finalists.add(shortlisted))
        self._report(self._best_value())
        return [finalist for finalist in met if finalist]

    def _best_value(self) -> float | None:
        best = self.finalists.by_objective()[:1]
        return balance(best[0].workloads)[self.search.options.objective] if best else None

    def _report(self, best_value: float | None, share_of_walk: float = 0.0) -> None:
        """The last routings count as one more walk."""
        done = len(self.walked) + share_of_walk
        self.search.report(done / (max(self.walks, done) + 1), best_value)

    def _route_carefully(self, finalists: list[Finalist], count: int | None = None) -> None:
        for finalist in finalists[: self.careful_count if count is None else count]:
            if not self._must_stop():
                self.finalists.route_carefully(finalist)

    def _choose(self) -> Finalist:
        """A careful routing can only lower a peak, but it may well upset a balance."""
        while True:
            best = self.finalists.by_objective()[0]
            if best.careful or self.search.options.objective == "peak" or self._must_stop():
                return best
            self.finalists.route_carefully(best)

    def _must_stop(self) -> bool:
        """Early enough to leave the answer's own routing its time."""
        return self.search.clock.expired(self.reserve)
