"""The designs that a count's search has put forward, and the choice among them."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.floor import Layout, Sketch, in_order_of_stations, transfer_prices
from tandem_solver.plant.reach import cut_off
from tandem_solver.routing.bound import must_exceed
from tandem_solver.routing.pruning import pruned
from tandem_solver.routing.routed import Routed, graphs_of
from tandem_solver.routing.work import is_small
from tandem_solver.search.auto.shortlisted import Shortlisted
from tandem_solver.search.candidate import Candidate
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import met_limit

# A routing that `evaluate` would find from the stations alone is preferred while it is within this share.
SAME_ENOUGH = 1e-3
INSTALLED = "installed"


class Finalists:
    """`known` come from earlier steps. Unless `thorough`, it routes and prunes only as far as is quick."""

    def __init__(self, search: Search, known: Iterable[Candidate] = (), *, thorough: bool = True) -> None:
        self.search, self.router, self.options = search, search.router, search.options
        self.thorough, self.has_prices = thorough, any(transfer_prices(search.plant, search.options))
        self._by_name: dict[str, Candidate] = {}
        self._routed: dict[Candidate, Routed] = {}
        self._made = 0
        for candidate in sorted(known, key=lambda one: (one.tried_carefully, one.pruned)):
            self._enter(candidate)

    @property
    def all(self) -> list[Candidate]:
        return list(self._by_name.values())

    @property
    def installed(self) -> Candidate | None:
        return self._by_name.get(INSTALLED)

    def routed(self, candidate: Candidate) -> Routed:
        if candidate not in self._routed:
            layout = self.search.floor.restored(candidate.layout)
            self._routed[candidate] = Routed.along(layout, candidate.routes, candidate.careful)
        return self._routed[candidate]

    def add(self, met: Shortlisted, *, as_built: bool = False) -> Candidate | None:
        """`as_built` keeps only the transfers that the walk used. On aisles that is always so."""
        floor = self.search.floor
        if met.flows.sample and floor.is_fixed_by_stations:
            home = in_order_of_stations(met.sketch.home)[met.sketch.home]
            if known := [one for one in self.all if np.array_equal(one.home, home)]:
                return known[0]
        layout, routes = met.read(floor)
        if routes is None:
            return self.add_layout(met.sketch, layout)
        routed = Routed.along(layout, routes)
        routed = routed.without_unused() if as_built or not floor.is_fixed_by_stations else routed
        if not self._has_room(routed):
            return None
        return self._enter(self._candidate(self._new_name(), met.sketch, routed))

    def add_layout(
        self, sketch: Sketch, layout: Layout, *, careful: bool = False, name: str | None = None
    ) -> Candidate | None:
        """None if some flow has no way, or the loops lack room."""
        if cut_off(self.search.plant, layout.home, layout.pairs[layout.built]).size:
            return None
        routed = self.router.afresh(layout, careful=careful)
        if not self._has_room(routed, foreign=name == INSTALLED):
            return None
        return self._enter(self._candidate(name or self._new_name(), sketch, routed, tried_carefully=careful))

    def add_finished(self, sketch: Sketch, routed: Routed) -> None:
        self._enter(self._candidate(self._new_name(), sketch, routed, tried_carefully=True, pruned=True))

    def add_with_every_transfer(self, sketch: Sketch) -> Candidate | None:
        """On the open floor: these loops as `evaluate` would route them, unless they cannot win."""
        layout = self.search.floor.lay_out(sketch.home)
        return self.add_layout(sketch, layout, careful=True) if self._may_win(layout) else None

    def _has_room(self, routed: Routed, *, foreign: bool = False) -> bool:
        """By the exact rules, which a walk on aisles only estimates. A `foreign` design is no walk's."""
        floor = self.search.floor
        if not isinstance(floor, AisleFloor) or not (foreign or floor.contraction.is_tight):
            return True
        names = [str(loop) for loop in range(routed.layout.loop_count)]
        return (
            not routed.layout.building(routed.used).as_driven(routed.usages).violations(names, self.options)
        )

    def _new_name(self) -> str:
        self._made += 1
        return repr((*self.search.stream, self._made))

    def _candidate(self, name: str, sketch: Sketch, routed: Routed, **flags: bool) -> Candidate:
        candidate = Candidate.of(name, sketch, routed, self.options.objective, **flags)
        self._routed[candidate] = routed
        return candidate

    def _enter(self, new: Candidate) -> Candidate:
        """Where the stations fix a design, only its best routing is kept."""
        if self.search.floor.is_fixed_by_stations and not self.has_prices and new.name != INSTALLED:
            for known in self.all:
                if known.name != new.name and np.array_equal(known.home, new.home):
                    if known.pruned or new.peak >= known.peak * (1 - SAME_ENOUGH):
                        return known
                    del self._by_name[known.name]
        self._by_name[new.name] = new
        return new

    def _rerouted(self, old: Candidate, routed: Routed, **flags: bool) -> Candidate:
        if routed is not self.routed(old) and not self._has_room(routed, foreign=old.name == INSTALLED):
            routed = self.routed(old)
        new = self._by_name[old.name] = self._candidate(old.name, old.sketch, routed, **flags)
        return new

    def route_carefully(self, candidate: Candidate) -> Candidate:
        if candidate.tried_carefully or self.search.clock.expired():
            return candidate
        plant, routed, limit = self.search.plant, self.routed(candidate), self.options.max_workload
        plain = self.search.floor.is_fixed_by_stations and not self.has_prices and self.options.split_flows
        if plain and self.thorough and is_small(plant.size, plant.flow_count, self.search.loop_count):
            afresh = self.router.afresh(routed.layout, careful=True)
            if afresh.peak <= min(
                routed.peak * (1 + SAME_ENOUGH), limit if routed.peak <= limit else math.inf
            ):
                return self._rerouted(candidate, afresh, tried_carefully=True)
        routed = self.router.carefully(routed, widening=self.thorough and not self.has_prices)
        return self._rerouted(candidate, routed, tried_carefully=True)

    def prune(self, candidate: Candidate) -> Candidate:
        if candidate.pruned:
            return candidate
        routed = pruned(self.router, self.routed(candidate), thoroughly=self.thorough)
        return self._rerouted(candidate, routed, tried_carefully=candidate.tried_carefully, pruned=True)

    def choose_transfers_anew(self, overloaded: Candidate) -> None:
        """Loops that are a little over the limit on few conveyors may be the cheapest with one more."""
        if overloaded.value < self.by_objective()[0].value:
            wide = self.add_with_every_transfer(overloaded.sketch)
            if wide and wide.peak <= self.cap:
                self.prune(wide)

    def to_hand_on(self) -> list[Candidate]:
        """The candidates that this step made or improved. A later step may route a light one thoroughly."""
        made = [one for one in self.all if one in self._routed]
        if self.thorough:
            return made
        return [
            one if one.name == INSTALLED else replace(one, tried_carefully=False, pruned=False)
            for one in made
        ]

    def by_peak(self) -> list[Candidate]:
        """Best first: by peak, then by total workload, then by who came first."""
        return sorted(self.all, key=lambda one: (one.peak, one.workloads.sum()))

    def by_promise(self) -> list[Candidate]:
        """Best first, by the peak that a careful routing or a further walk may be hoped to reach."""
        return sorted(self.all, key=lambda one: one.promise(self.search.params.walks.promise_power))

    def by_objective(self) -> list[Candidate]:
        if self.options.objective == "peak":
            return self.by_peak()
        cap = self.cap
        return sorted(
            self.by_peak(), key=lambda one: one.value if met_limit(one.peak, cap) <= cap else math.inf
        )

    @property
    def least_peak(self) -> float:
        return min((candidate.peak for candidate in self.all), default=math.inf)

    @property
    def cap(self) -> float:
        """The highest peak at which a design may win by another objective."""
        if self.options.objective == "cost":
            return self.options.max_workload
        return min(self.options.max_workload, self.least_peak * (1 + self.options.peak_slack))

    @property
    def peak_to_win(self) -> float:
        """No design with a higher peak can come first."""
        return self.least_peak if self.options.objective == "peak" else max(self.cap, self.least_peak)

    def _may_win(self, layout: Layout) -> bool:
        """False only if no routing could put it first."""
        if cut_off(self.search.plant, layout.home, layout.pairs[layout.built]).size:
            return False
        peak = self.peak_to_win
        return peak == math.inf or not any(must_exceed(graph, peak) for graph in graphs_of(layout))
