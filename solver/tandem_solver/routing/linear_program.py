"""The linear program that splits flows among their known paths, for given polling directions.

Its rows are the entries of a load vector, then one for each loop's empty travel, then one for each flow
that has several other paths than its first. Its columns are the peak, each loop's slack below the peak, its
forward and its backward empty travel, the level of each stretch, and the share that each other path takes.
"""

import highspy
import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Columns
from tandem_solver.routing.assignment import Assignment
from tandem_solver.runtime.clock import Clock
from tandem_solver.runtime.highs import new_highs, run_highs

PIVOTS_PER_SLICE = 500
PIVOT_WORK = 4  # for each row
PRIMAL, DUAL = 4, 1  # HiGHS's simplex strategies
NONE_YET = -1
NO_SHARE = 1e-7  # the solver's tolerance


class OutOfWorkError(Exception):
    """The budget or the time is spent, or the solver gave up."""


class Program:
    """Workloads are in units of the starting peak. Every solve starts from the basis of the one before."""

    def __init__(self, graph: Graph, start: Assignment, flow_count: int, work: float, clock: Clock) -> None:
        self.graph, self.work, self.clock = graph, work, clock
        self.loops, self.ends = graph.lap.size, graph.mate.size
        # The first trip is from a stop to itself, and so is the handling alone.
        self.rate_unit = start.peak / (
            graph.lap[: graph.vehicles].mean() + graph.trips[0] or graph.trips.max()
        )
        self.row_scale = 1 / np.repeat([start.peak, self.rate_unit], [self.loops, self.ends])
        self.first_level = 1 + 3 * self.loops
        self.first_share = self.first_level + self.ends
        self.column_of_flow = np.full(flow_count, NONE_YET)
        self.row_of_flow = np.full(flow_count, NONE_YET)
        self.strategy = DUAL
        self.highs = new_highs(simplex_iteration_limit=PIVOTS_PER_SLICE)
        self._add_frame(start)
        self.poll(start.forward)

    def _add_frame(self, start: Assignment) -> None:
        graph, loops, ends = self.graph, self.loops, self.ends
        loop, end = np.arange(loops), np.arange(ends)
        empty_row = loops + ends + loop
        fixed = np.append(-start.load * self.row_scale, graph.area / start.peak)
        lower, upper = fixed.copy(), fixed.copy()
        # A loop's surpluses add up to 0 on any path, so the row of its last end says nothing new.
        last = loops + graph.first_end[1:][np.diff(graph.first_end) > 0] - 1
        lower[last], upper[last] = -np.inf, np.inf
        self.highs.addRows(fixed.size, lower, upper, 0, [], [], [])

        inner = end[end > graph.first_end[graph.end_loop]]
        entries = (
            (np.zeros_like(loop), loop, -1.0),
            (1 + loop, loop, 1.0),
            (1 + loops + loop, loop, 1.0),
            (1 + loops + loop, empty_row, 1.0),
            (1 + 2 * loops + loop, loop, 1.0),
            (1 + 2 * loops + loop, empty_row, -1.0),
            (self.first_level + end, loops + end, 1.0),
            (self.first_level + inner, loops + inner - 1, -1.0),
            (
                self.first_level + end,
                empty_row[graph.end_loop],
                -graph.stretch * self.rate_unit / start.peak,
            ),
        )
        column, row, value = (
            np.concatenate(parts) for parts in zip(*(np.broadcast_arrays(*e) for e in entries), strict=True)
        )
        order = np.argsort(column, kind="stable")
        starts = np.searchsorted(column[order], np.arange(self.first_share + 1))
        self._add_columns(Columns(starts, row[order], value[order]), np.inf)

    def _add_columns(self, columns: Columns, upper: float) -> None:
        count = columns.start.size - 1
        zeros, starts, rows = (
            np.zeros(count),
            columns.start[:-1].astype(np.int32),
            columns.row.astype(np.int32),
        )
        self.highs.addCols(count, zeros, zeros, np.full(count, upper), rows.size, starts, rows, columns.value)

    def add_paths(self, flows: Ints, changes: Columns) -> None:
        """One more path for each of these flows, given by how it changes the load from the flow's first."""
        seconds = flows[(self.column_of_flow[flows] != NONE_YET) & (self.row_of_flow[flows] == NONE_YET)]
        count, ones = seconds.size, np.ones(seconds.size)
        self.row_of_flow[seconds] = self.highs.getNumRow() + np.arange(count)
        siblings = self.column_of_flow[seconds].astype(np.int32)
        self.highs.addRows(
            count, -np.inf * ones, ones, count, np.arange(count, dtype=np.int32), siblings, ones
        )
        self.column_of_flow[flows] = self.highs.getNumCol() + np.arange(flows.size)

        shared = self.row_of_flow[flows] != NONE_YET
        places = changes.start[1:][shared]
        rows = np.insert(changes.row, places, self.row_of_flow[flows[shared]])
        values = np.insert(changes.value * self.row_scale[changes.row], places, 1.0)
        self._add_columns(Columns(changes.start + np.append(0, np.cumsum(shared)), rows, values), 1.0)
        self.strategy = PRIMAL

    def add_limit(self, paths: Ints, weights: Floats) -> None:
        """A weighted sum of some added paths' shares, for `set_last_limit` to bound."""
        self.highs.addRow(-np.inf, np.inf, paths.size, (self.first_share + paths).astype(np.int32), weights)

    def set_last_limit(self, lower: float, upper: float) -> None:
        self.highs.changeRowBounds(self.highs.getNumRow() - 1, lower, upper)
        self.strategy = DUAL

    def poll(self, forward: Ints) -> None:
        """Set the directions. Forward, no running sum may fall below 0; backward, none may rise above."""
        self.forward = forward
        ahead = forward[self.graph.end_loop] == 1
        lower = np.where(ahead, -self.graph.low / self.rate_unit, -np.inf)
        upper = np.where(ahead, np.inf, -self.graph.high / self.rate_unit)
        levels = np.arange(self.first_level, self.first_share, dtype=np.int32)
        self.highs.changeColsBounds(self.ends, levels, lower, upper)
        self.strategy = DUAL

    def aim(
        self, peak_weight: float, mean_weight: float, peak_limit: float = np.inf, *, enough: float = 0.0
    ) -> None:
        """Minimise a weighted sum of the peak and the mean workload. A peak below `enough` gains nothing."""
        costs = np.append(peak_weight + mean_weight, np.full(self.loops, -mean_weight / self.loops))
        self.highs.changeColsCost(costs.size, np.arange(costs.size, dtype=np.int32), costs)
        self.highs.changeColBounds(0, enough, peak_limit)
        self.strategy = PRIMAL

    def solve(self) -> tuple[float, Floats, Floats]:
        """The least objective, the share on each added path, and the prices of a load vector's entries."""
        self.highs.setOptionValue("simplex_strategy", self.strategy)
        while self.work > 0 and not self.clock.expired():
            status, info = run_highs(self.highs), self.highs.getInfo()
            self.work -= (
                PIVOT_WORK
                * (info.simplex_iteration_count + 30)
                * (self.highs.getNumRow() + self.highs.getNumNz() / 20)
            )
            if status == highspy.HighsModelStatus.kOptimal:
                solution = self.highs.getSolution()
                prices = -np.array(solution.row_dual[: self.row_scale.size]) * self.row_scale
                return info.objective_function_value, np.array(solution.col_value[self.first_share :]), prices
            if status != highspy.HighsModelStatus.kIterationLimit:
                break
        raise OutOfWorkError
