"""The careful routing: the least peak, then the least total, by column generation and turning loops round."""

from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import (
    Columns,
    fill_changes,
    fill_path_costs,
    new_tree,
    take_cheaper_paths,
)
from tandem_solver.routing.assignment import Assignment, joined, packed, rewritten, select
from tandem_solver.routing.linear_program import NO_SHARE, OutOfWorkError, Program
from tandem_solver.routing.quick import relieved
from tandem_solver.routing.rounding import Rounding
from tandem_solver.routing.slivers import without_slivers
from tandem_solver.routing.work import PROGRAM_WORK, RELIEF_PASSES, RELIEF_WORK, is_small, pass_work
from tandem_solver.runtime.clock import Clock

POLISHING_SHARE = 0.12
TIDYING_SHARE = 0.25  # of the work, kept back for the least total
ROUNDING_SHARE = 0.3  # of the work, on top of it, for getting rid of slivers
MAX_FREE_FLOWS = 10_000  # the program may move the largest flows; the rest keep their paths
MEAN_WEIGHT = 1e-3  # gives light loops a price too, which keeps new paths short
PEAK_GAP = 5e-4
TOTAL_GAP = 1e-4
TREE_STEP_WORK = 0.5


@dataclass(frozen=True)
class Solution:
    objective: float
    shares: Floats
    prices: Floats
    forward: Ints


def route_carefully(graph: Graph, quick: Assignment, clock: Clock, polishing: bool = False) -> Assignment:
    """Never worse than `quick`. When the work or the time is spent, it is the best found until then.

    `polishing` is for a routing that was careful before a small change of the graph, and gets little work.
    """
    if not graph.mate.size:
        return quick
    work = PROGRAM_WORK * (POLISHING_SHARE if polishing else 1)
    small = not polishing and is_small(graph.loop_of.size, quick.paths.rate.size, graph.lap.size)
    start = relieved(graph, quick, RELIEF_PASSES, RELIEF_WORK, clock) if small else quick
    start = start if start.beats(quick) else quick
    if not start.peak or clock.expired():
        return start
    search = PathSearch(graph, start, clock)
    search.program.work = work * (1 - TIDYING_SHARE)
    with suppress(OutOfWorkError):
        search.lower_peak()
    least_peak = search.best
    lowest = search.routing(least_peak)
    search.program.work = work * TIDYING_SHARE
    with suppress(OutOfWorkError):
        search.lower_total(lowest if lowest.beats(start) else start)
    solution = search.best if search.routing(search.best).beats(lowest) else least_peak
    search.program.work = work * ROUNDING_SHARE
    found = search.rounded(solution)
    return found if found.beats(start) else start


def route_within(
    graph: Graph, start: Assignment, forward: Ints, cap: float, clock: Clock
) -> Assignment | None:
    """A routing with no workload above the cap, if there is one for these polling directions."""
    if start.peak <= cap or not graph.mate.size:
        return start if start.peak <= cap else None
    search = PathSearch(graph, start, clock)
    search.program.work = PROGRAM_WORK * TIDYING_SHARE
    with suppress(OutOfWorkError):
        search.reach(cap, forward)
    if search.routing(search.best).peak > cap:
        return None
    search.program.work = PROGRAM_WORK * TIDYING_SHARE * ROUNDING_SHARE
    found = search.rounded(search.best)
    return found if found.peak <= cap else None


class PathSearch:
    """Adds the paths that the program's prices favour, and keeps the best solution."""

    def __init__(self, graph: Graph, start: Assignment, clock: Clock) -> None:
        self.graph, self.start, self.clock = graph, start, clock
        self.free = np.sort(np.argsort(-start.paths.rate, kind="stable")[:MAX_FREE_FLOWS])
        self.first = packed(select(start.paths, self.free))
        self.flow_of = np.zeros(0, np.int64)  # for each added path, its place among the free flows
        self.added = packed(select(self.first, self.flow_of))
        self.tree = new_tree(graph)
        self.program = Program(graph, start, self.free.size, 0.0, clock)
        self.best = Solution(np.inf, np.zeros(0), np.zeros(0), start.forward)

    def lower_peak(self) -> None:
        """Turn one loop round at a time, for as long as that helps."""
        self.program.aim(1.0, MEAN_WEIGHT)
        self._settle(PEAK_GAP)
        tried: set[bytes] = set()
        while untried := [turned for turned in self._turns() if turned.tobytes() not in tried]:
            tried.update((self.best.forward.tobytes(), untried[0].tobytes()))
            self.program.poll(untried[0])
            self._settle(PEAK_GAP)

    def reach(self, cap: float, forward: Ints) -> None:
        """Add paths until the peak is within the cap, or is proven not to get there."""
        self.program.aim(1.0, MEAN_WEIGHT)
        self.program.poll(forward)
        wanted = cap / self.start.peak
        while True:
            self.best = Solution(*self.program.solve(), forward)
            needed = max(self.best.objective - wanted * (1 + MEAN_WEIGHT), self.best.objective * TOTAL_GAP)
            if self.best.objective <= wanted or not self._add_paths(self.best.prices, needed):
                return

    def _turns(self) -> list[Ints]:
        """The directions that suit the best solution, then those with one loop at its peak turned round."""
        suited, loops = self.routing(self.best).forward, self.graph.lap.size
        weights = self.best.prices[:loops] * self.start.peak
        tight = [
            loop
            for loop in np.argsort(-weights, kind="stable")
            if weights[loop] > 2 * MEAN_WEIGHT and self.graph.lap[loop]
        ]
        return [suited, *(suited ^ (np.arange(loops) == loop) for loop in tight)]

    def lower_total(self, lowest: Assignment) -> None:
        self.best = Solution(np.inf, self.best.shares, self.best.prices, lowest.forward)
        self.program.aim(0.0, 1.0, lowest.peak / self.start.peak)
        forward, tried = lowest.forward, set[bytes]()
        while forward.tobytes() not in tried:
            tried.add(forward.tobytes())
            self.program.poll(forward)
            self._settle(TOTAL_GAP)
            forward = self.routing(self.best).forward

    def rounded(self, solution: Solution) -> Assignment:
        """The best routing without slivers that is found near the solution. No path can be added after it."""
        routing = self.routing(solution)
        best = without_slivers(self.graph, routing)
        if best is routing:
            return best
        # Seeking a still lower peak would spend the work of a large program before the first sliver is gone.
        self.program.aim(1.0, MEAN_WEIGHT, enough=routing.peak / self.start.peak)
        self.program.poll(solution.forward)
        rounding = Rounding(self.program, self.start.paths, self.added, self.free[self.flow_of])
        # A solution has no share for the paths that were added after it.
        known = np.pad(solution.shares, (0, self.flow_of.size - solution.shares.size))
        found = without_slivers(
            self.graph, self.routing(replace(solution, shares=rounding.applied_to(known)))
        )
        return found if found.beats(best) else best

    def _settle(self, gap: float) -> None:
        """Add paths until these directions cannot beat the best solution by more than the gap."""
        while True:
            solution = Solution(*self.program.solve(), self.program.forward)
            if solution.objective < self.best.objective:
                self.best = solution
            if not self._add_paths(solution.prices, solution.objective - self.best.objective * (1 - gap)):
                return

    def _add_paths(self, prices: Floats, needed: float) -> bool:
        """Add the paths that save most at these prices, unless all together save less than is needed."""
        graph = self.graph
        known, added = np.empty(self.free.size), np.empty(self.flow_of.size)
        fill_path_costs(graph, prices, self.first, known)
        fill_path_costs(graph, prices, self.added, added)
        np.minimum.at(known, self.flow_of, added)
        costs = known - 1e-9 * np.abs(known)
        limits = costs.copy()
        cheapest = rewritten(
            graph, self.first, partial(take_cheaper_paths, graph, prices, costs, self.tree), self.clock
        )
        # Where loads can save empty travel, a tree is corrected many times over.
        self.program.work -= max(
            pass_work(graph.loop_of.size, self.free.size, graph.lap.size), TREE_STEP_WORK * self.tree.steps[0]
        )
        self.tree.steps[0] = 0
        savings = (limits - costs) * self.first.rate
        if savings.sum() <= needed:
            return False
        flows = np.argsort(-savings, kind="stable")[: min(np.count_nonzero(savings), 40 + 6 * graph.lap.size)]
        new, old = packed(select(cheapest, flows)), packed(select(self.first, flows))
        room = 3 * (new.exits.size + old.exits.size + flows.size)
        changes = Columns(np.empty(flows.size + 1, np.int64), np.empty(room, np.int64), np.empty(room))
        fill_changes(graph, new, old, np.zeros(prices.size), changes)
        count = changes.start[-1]
        self.program.add_paths(flows, changes._replace(row=changes.row[:count], value=changes.value[:count]))
        self.added, self.flow_of = joined(self.added, new), np.append(self.flow_of, flows)
        return True

    def routing(self, solution: Solution) -> Assignment:
        """The solution's paths, each flow's rates adding up exactly whatever the solver's tolerances."""
        used = np.flatnonzero(solution.shares > NO_SHARE)
        flow_count = self.start.paths.rate.size
        moved = self.free[self.flow_of[used]]
        flows = np.append(np.arange(flow_count), moved)
        shares = np.append(1 - np.bincount(moved, solution.shares[used], flow_count), solution.shares[used])
        rows = np.flatnonzero(shares > NO_SHARE)
        rows = rows[np.argsort(flows[rows], kind="stable")]
        paths = select(joined(self.start.paths, select(self.added, used)), rows)
        sums = np.bincount(flows[rows], shares[rows])[flows[rows]]
        rates = np.asarray(paths.rate * (shares[rows] / sums), float)
        return Assignment.of(self.graph, paths._replace(rate=rates))
