"""The designs that a search with transit has put forward, and the choice among them."""

import math
from dataclasses import dataclass

import numpy as np

from tandem_solver.floors.floor import Layout, Sketch, in_order_of_stations, transfer_prices
from tandem_solver.plant.reach import cut_off
from tandem_solver.routing.bound import must_exceed
from tandem_solver.routing.pruning import pruned
from tandem_solver.routing.routed import Routed, graphs_of
from tandem_solver.routing.work import is_small
from tandem_solver.search.auto.shortlisted import Shortlisted
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import met_limit, value_of

DIGITS = 9  # figures that agree to so many digits are equal
PROMISE_POWER = 24
# A routing that `evaluate` would find from the stations alone is preferred while it is within this share.
SAME_ENOUGH = 1e-3


@dataclass
class Finalist:
    """`routed` is the best routing that it has had.

    A `finished` one has lost the transfers it can do without.
    """

    sketch: Sketch
    routed: Routed
    tried_carefully: bool = False
    finished: bool = False

    @property
    def peak(self) -> float:
        return float(f"{self.routed.peak:.{DIGITS}g}")

    @property
    def promise(self) -> float:
        """A careful routing gains the more, the fewer loops are near the peak."""
        shares = self.routed.all_workloads / (self.routed.peak or 1)
        return float(self.routed.peak * np.mean(shares**PROMISE_POWER) ** (1 / PROMISE_POWER))


class Finalists:
    def __init__(self, search: Search) -> None:
        self.search, self.router, self.options = search, search.router, search.options
        self.all: list[Finalist] = []
        self.has_prices = any(transfer_prices(search.plant, search.options))

    def add(self, met: Shortlisted, *, as_built: bool = False) -> Finalist | None:
        """`as_built` keeps it to the transfers that the walk used.

        So does a floor on which idle ones cost travel.
        """
        if met.flows.sample and self.search.floor.is_fixed_by_stations:
            home = in_order_of_stations(met.sketch.home)[met.sketch.home]
            if known := [one for one in self.all if np.array_equal(one.routed.layout.home, home)]:
                return known[0]
        layout, routes = met.read(self.search.floor)
        if routes is None:
            return self.add_layout(met.sketch, layout)
        routed, as_built = (
            Routed.along(layout, routes),
            as_built or not self.search.floor.is_fixed_by_stations,
        )
        return self._enter(Finalist(met.sketch, routed.without_unused() if as_built else routed))

    def add_layout(self, sketch: Sketch, layout: Layout, *, careful: bool = False) -> Finalist | None:
        """None if some flow has no way."""
        if cut_off(self.search.plant, layout.home, layout.pairs[layout.built]).size:
            return None
        return self._enter(Finalist(sketch, self.router.afresh(layout, careful=careful), careful))

    def _enter(self, new: Finalist) -> Finalist:
        if self.search.floor.is_fixed_by_stations and not self.has_prices:
            for known in self.all:
                if np.array_equal(known.routed.layout.home, new.routed.layout.home):
                    if not known.finished and new.routed.peak < known.routed.peak * (1 - SAME_ENOUGH):
                        known.routed, known.tried_carefully = new.routed, new.tried_carefully
                    return known
        self.all.append(new)
        return new

    def route_carefully(self, finalist: Finalist) -> None:
        if finalist.tried_carefully or self.search.clock.expired():
            return
        plant, routed, finalist.tried_carefully = self.search.plant, finalist.routed, True
        plain = self.search.floor.is_fixed_by_stations and not self.has_prices and self.options.split_flows
        if (
            plain
            and self.search.effort.full
            and is_small(plant.size, plant.flow_count, self.search.loop_count)
        ):
            afresh = self.router.afresh(routed.layout, careful=True)
            limit = self.options.max_workload if routed.peak <= self.options.max_workload else math.inf
            if afresh.peak <= min(routed.peak * (1 + SAME_ENOUGH), limit):
                finalist.routed = afresh
                return
        finalist.routed = self.router.carefully(
            routed, widening=self.search.effort.full and not self.has_prices
        )

    def finish(self, finalist: Finalist) -> None:
        if not finalist.finished:
            finalist.routed, finalist.finished = (
                pruned(self.router, finalist.routed, thoroughly=self.search.effort.full),
                True,
            )

    def choose_transfers_anew(self, overloaded: Finalist) -> None:
        """Loops that are a little over the limit on few conveyors may be the cheapest with one more."""
        if self.value(overloaded) >= self.value(self.by_objective()[0]):
            return
        layout = self.search.floor.lay_out(overloaded.sketch.home)
        wide = self.may_win(layout) and self.add_layout(overloaded.sketch, layout, careful=True)
        if wide and wide.peak <= self.cap:
            self.finish(wide)

    def by_peak(self) -> list[Finalist]:
        """Best first: by peak, then by total workload, then by who came first."""
        return sorted(self.all, key=lambda one: (one.peak, one.routed.all_workloads.sum()))

    @property
    def least_peak(self) -> float:
        return min((finalist.peak for finalist in self.all), default=math.inf)

    @property
    def cap(self) -> float:
        """The highest peak at which a design may win by another objective."""
        slack = (
            math.inf if self.options.objective == "cost" else self.least_peak * (1 + self.options.peak_slack)
        )
        return min(self.options.max_workload, slack)

    def value(self, finalist: Finalist) -> float:
        return value_of(self.options.objective, finalist.routed.workloads, finalist.routed.cost)

    def by_objective(self) -> list[Finalist]:
        if self.options.objective == "peak":
            return self.by_peak()
        cap = self.cap
        return sorted(
            self.by_peak(), key=lambda one: self.value(one) if met_limit(one.peak, cap) <= cap else math.inf
        )

    def may_win(self, layout: Layout) -> bool:
        """False only if no routing could put it first."""
        if cut_off(self.search.plant, layout.home, layout.pairs[layout.built]).size:
            return False
        peak = self.least_peak if self.options.objective == "peak" else max(self.cap, self.least_peak)
        return not any(must_exceed(graph, peak) for graph in graphs_of(layout))
