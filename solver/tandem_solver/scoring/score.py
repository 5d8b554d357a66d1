"""Turns a design into a scenario: every figure counted afresh, and every rule checked."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import partial

import numpy as np

from tandem_solver.floors.floor import Layout
from tandem_solver.kernels.arrays import Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.plant.reach import cut_off
from tandem_solver.routing.result import Description, as_built
from tandem_solver.routing.routed import Routed
from tandem_solver.routing.router import Router
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import PeriodNetwork, Scenario
from tandem_solver.schema.notice import Notice, Violation
from tandem_solver.scoring.bounds import station_floors
from tandem_solver.scoring.changes import with_changes
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.scoring.shared_fleet import shared_fleet
from tandem_solver.scoring.transfer_ids import inherited_ids
from tandem_solver.selection.objectives import balance, value_of
from tandem_solver.wording import listed, percent, setting_percent


@dataclass(frozen=True)
class Scoring:
    """Station s is in the loop named `ids[home[s]]`. No valid design has a peak below `bound`."""

    router: Router
    home: Ints
    ids: list[str]
    bound: float
    kept: Design | None = None  # the design whose layout is kept

    @property
    def installed(self) -> Design | None:
        """The design that ids are taken from, and that changes are counted against."""
        return self.router.options.start or self.kept

    def violations(self, layout: Layout, *, is_built: bool = True) -> list[Violation]:
        """Why the design is not valid. Until it is built, only what its transfers and routes cannot mend."""
        plant, options = self.router.plant, self.router.options
        check = layout.violations if is_built else layout.lasting_violations
        shapes = check(self._names(layout), options)
        return [*shapes, *misplaced_stations(plant, options, self.home, self.ids)]

    def disconnection(self, layout: Layout) -> Violation | None:
        """Whether some flow has no way over the transfers that may be built."""
        names = self._names(layout)
        lost = {names[loop] for loop in cut_off(layout.plant, layout.home, layout.pairs[layout.built])}
        loops = [name for name in self.ids if name in lost]
        message = loops and layout.why_cut_off(loops, self.router.options)
        return Violation(code="disconnected", message=message, loops=loops) if message else None

    def scenario(self, layout: Layout, routed: Routed | None, violations: list[Violation]) -> Scenario:
        plant, options = self.router.plant, self.router.options
        names, shown, limit = self._names(layout), self._shown(layout), options.max_workload
        period = routed.busiest_period if routed else _heaviest_period(plant)
        loops = layout.describe_loops(names, period, routed.usages[period] if routed else None, limit)
        scenario = Scenario(loop_count=len(names), status="succeeded", violations=violations)
        scenario.loops, scenario.busiest_period = (
            [loops[loop] for loop in shown],
            plant.demands[period].period,
        )
        if routed or options.floor == "open":
            for name, figure in balance(loop.workload for loop in loops).items():
                setattr(scenario, name, figure)
        if routed:
            self._add_network(scenario, routed)
        if not violations:
            scenario.warnings = [*_close_loops(layout, names), *_behind_if_oldest_first(scenario)]

        valid, judged = not violations, scenario.network if options.transit else scenario
        if judged:
            workloads = {loop.id: loop.workload for loop in judged.loops}
            scenario.value = value_of(options.objective, workloads.values(), scenario.cost)
            scenario.violations = [*violations, *self._overloads(workloads, scenario)]
        scenario.feasible = not scenario.violations
        if options.objective == "peak":
            # A bound that the design meets may differ from its peak by rounding.
            peak = scenario.value
            scenario.optimal = valid and peak is not None and abs(peak - self.bound) <= 1e-9 * peak
            scenario.lower_bound = peak if scenario.optimal else self.bound
        return (
            with_changes(scenario, self.installed, plant.instance, options.floor)
            if self.installed
            else scenario
        )

    def routed_scenario(self, routed: Routed) -> Scenario:
        built = as_built(routed)
        return self.scenario(built.layout, built, self.violations(built.layout))

    def _shown(self, layout: Layout) -> Ints:
        """The layout's number of each loop in `ids`."""
        shown = np.zeros(len(self.ids), np.int64)
        shown[self.home] = layout.home
        return shown

    def _names(self, layout: Layout) -> list[str]:
        return [self.ids[place] for place in np.argsort(self._shown(layout))]

    def _add_network(self, scenario: Scenario, routed: Routed) -> None:
        plant, options, layout = self.router.plant, self.router.options, routed.layout
        description = Description(
            routed, self._names(layout), self._shown(layout), options.max_workload, options.floor == "aisles"
        )
        named_by = self.kept if self.kept and self.kept.network else self.installed
        if named_by:
            description.rename(partial(inherited_ids, named_by, options.floor))
        networks = [description.network(period) for period in range(len(plant.demands))]
        scenario.network, scenario.cost = networks[routed.busiest_period], routed.cost
        scenario.currency = plant.instance.costs.currency if plant.instance.costs else None
        if plant.instance.periods and not options.period:
            names = (str(demand.period) for demand in plant.demands)
            scenario.periods = [
                PeriodNetwork(name=name, network=one) for name, one in zip(names, networks, strict=True)
            ]

    def _overloads(self, workloads: Mapping[str, float], scenario: Scenario) -> list[Violation]:
        plant, options = self.router.plant, self.router.options
        limit = options.max_workload
        loops = sorted(
            (name for name in workloads if workloads[name] > limit), key=lambda name: -workloads[name]
        )
        if not loops:
            return []
        figures = listed([f"{name} ({percent(workloads[name], limit)})" for name in loops], most=4)
        subject = f"Loops {figures} exceed" if loops[1:] else f"Loop {figures} exceeds"
        when = f" in period {scenario.busiest_period}" if scenario.periods[1:] else ""
        message = f"{subject} the limit of {setting_percent(limit)}{when}."
        floors = station_floors(plant, options)
        too_busy = [station for station in np.argsort(-floors, kind="stable") if floors[station] > limit]
        if too_busy:
            figures = listed([f"{plant.ids[s]} ({percent(floors[s], limit)})" for s in too_busy], most=4)
            message += (
                f" These stations are too busy for one vehicle, even in a loop of their own: {figures}."
            )
        elif self.bound > limit and len(workloads) > 1:
            message += (
                f" Every design with {len(workloads)} loops has a "
                f"peak of at least {percent(self.bound, limit)}."
            )
        return [Violation(code="overloaded", message=message, loops=loops, stations=plant.named(too_busy))]


def concluded(scenario: Scenario, router: Router) -> Scenario:
    """The scenario with what all of its job share, how long it took, and whether it was cut short."""
    plant, options, clock = router.plant, router.options, router.clock
    fleet, warnings = (
        shared_fleet(plant, router.floor, options),
        [*_what_is_ignored(plant, options), *scenario.warnings],
    )
    if isinstance(fleet, Notice):
        return _timed(scenario, clock).model_copy(update={"warnings": [*warnings, fleet]})
    return _timed(scenario, clock).model_copy(update={"warnings": warnings, "shared_fleet": fleet})


def _timed(scenario: Scenario, clock: Clock) -> Scenario:
    status = "cancelled" if clock.cancelled else "succeeded"
    return scenario.model_copy(
        update={"status": status, "stopped_early": clock.cut_short, "seconds": clock.elapsed}
    )


def _heaviest_period(plant: Plant) -> int:
    return int(np.argmax([demand.rates.sum() for demand in plant.demands]))


def _what_is_ignored(plant: Plant, options: ResolvedOptions) -> list[Notice]:
    notices, remedy = [], "Only the algorithm auto with transit"
    if plant.instance.aisles and options.floor == "open":
        why = "" if options.is_full_model else f" {remedy} follows the aisles."
        message = f"This design is on the open floor and ignores the aisles, so it may not fit them.{why}"
        notices.append(Notice(code="aisles_ignored", message=message))
    if plant.vehicle.turn_rate and options.floor == "open":
        how = "Set the floor to aisles" if plant.instance.aisles else "Give a layout, or use --draw-aisles"
        how += "" if options.is_full_model else ", with the algorithm auto and transit"
        message = (
            "The open floor has no known corners, so the vehicle's turn rate is ignored. "
            f"A real vehicle needs more time. {how}, to count the turns."
        )
        notices.append(Notice(code="turn_rate_ignored", message=message))
    if plant.vehicle.width and options.algorithm not in ("auto", "exact"):
        message = (
            f"The algorithm {options.algorithm} keeps no clearance, so the gap between two loops may be too "
            "narrow for the vehicle. Use the algorithm auto or exact."
        )
        notices.append(Notice(code="width_ignored", message=message))
    if options.period and plant.instance.periods[1:] and not options.is_full_model:
        message = (
            f"This design is for period {options.period} only. {remedy} designs for all periods at once."
        )
        notices.append(Notice(code="one_period", message=message))
    return notices


def _close_loops(layout: Layout, names: list[str]) -> list[Notice]:
    if not (pairs := layout.close_loops()):
        return []
    which = listed([f"({names[a]}, {names[b]})" for a, b in pairs], most=4)
    message = f"Loops come within 1 m of each other: {which}. Check that there is room, or give a clearance."
    loops = [names[loop] for loop in sorted({loop for pair in pairs for loop in pair})]
    return [Notice(code="close_loops", message=message, loops=loops)]


def _behind_if_oldest_first(scenario: Scenario) -> list[Notice]:
    worst: dict[str, float] = {}
    for network in filter(None, [scenario.network, *(period.network for period in scenario.periods)]):
        for loop in network.loops:
            worst[loop.id] = max(worst.get(loop.id, 0.0), loop.oldest_first or 0.0)
    if not (loops := sorted((name for name in worst if worst[name] >= 1), key=lambda name: -worst[name])):
        return []
    figures = listed([f"{name} ({percent(worst[name])} busy)" for name in loops], most=4)
    message = (
        f"If the fleet manager always serves the oldest load first, as openTCS does by default, {figures} "
        "cannot keep up. Set it to serve the nearest load first, or give a target with the dispatching "
        "'oldest' and design again."
    )
    return [Notice(code="oldest_first", message=message, loops=loops)]
