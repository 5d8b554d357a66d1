"""Turns a design into a scenario: every figure counted afresh, and every rule checked."""

from collections.abc import Mapping
from typing import Literal

import numpy as np

from tandem_solver.floors.open.validity import broken_rules
from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.open.pool import design_of, routes_of, zone_shares
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.building import build_network
from tandem_solver.routing.work import routing_seconds
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.notice import Violation
from tandem_solver.schema.options import Options, ResolvedOptions
from tandem_solver.schema.result import Loop, Network, Scenario
from tandem_solver.scoring.bounds import station_floors
from tandem_solver.scoring.replanning import changes
from tandem_solver.selection.objectives import balance, met_limit
from tandem_solver.wording import listed, percent, setting_percent

# Why a design is scored. A rough one is far over the limit, and is spared a slow careful routing.
Purpose = Literal["evaluated", "found", "rough"]
CHEAP_SECONDS = 0.5


def score(
    plant: Plant,
    options: ResolvedOptions,
    home: Ints,
    ids: list[str],
    bound: float,
    clock: Clock,
    why: Purpose,
) -> Scenario:
    """Station s is in the loop named `ids[home[s]]`. No valid design has a peak below `bound`."""
    pool = plant.new_pool(Options(), capacity=0)
    design = design_of(pool, home)
    routes = routes_of(pool, design)
    rows = zip(ids, routes, (zone_shares(pool, loop) for loop in design), strict=True)
    loops = [_loop(plant, *row, options.max_workload) for row in rows]
    violations = broken_rules(plant, options, dict(zip(ids, routes, strict=True)))
    valid, workloads = not violations, {loop.id: loop.workload for loop in loops}
    zone = balance(workloads.values())

    network = None
    if valid and (options.transit or why == "evaluated" or zone["peak"] <= options.max_workload):
        cheap = routing_seconds(plant.size, plant.rates.size, len(ids), careful=True) < CHEAP_SECONDS
        careful = options.transit and (why != "rough" or cheap)
        built = build_network(plant, routes, ids, options, careful=careful, clock=clock)
        if isinstance(built, Network):
            network = built
        else:
            violations.append(built)

    value = None
    if network or not options.transit:
        if network and options.transit:
            workloads = {loop.id: loop.workload for loop in network.loops}
        value = balance(workloads.values())[options.objective]
        violations += _overloads(plant, options, workloads, bound)
    peak = max(workloads.values())
    # A bound that the design meets may differ from its peak by rounding.
    met = valid and value is not None and abs(peak - bound) <= 1e-9 * peak
    return Scenario(
        loop_count=len(ids),
        status="succeeded",
        feasible=not violations,
        violations=violations,
        value=value,
        lower_bound=(peak if met else bound) if options.objective == "peak" else None,
        optimal=met and options.objective == "peak",
        loops=loops,
        network=network,
        **zone,
        **changes(options.start, loops),
    )


def timed(scenario: Scenario, clock: Clock) -> Scenario:
    """The scenario with how long it took, and whether it was cut short."""
    status = "cancelled" if clock.cancelled else "succeeded"
    return scenario.model_copy(
        update={"status": status, "stopped_early": clock.cut_short, "seconds": clock.elapsed}
    )


def _loop(plant: Plant, name: str, route: Ints, shares: tuple[float, float], limit: float) -> Loop:
    legs = np.diff(plant.points[[*route, route[0]]], axis=0)
    ends = np.cumsum(np.linalg.norm(legs, 2 if plant.arrays.euclidean else 1, axis=1)).tolist()
    loaded, empty = shares
    return Loop(
        id=name,
        stations=plant.named(route),
        offsets=[0.0, *ends[:-1]],
        length=ends[-1],
        loaded=loaded,
        empty=empty,
        workload=met_limit(loaded + empty, limit),
    )


def _overloads(
    plant: Plant, options: ResolvedOptions, workloads: Mapping[str, float], bound: float
) -> list[Violation]:
    limit = options.max_workload
    loops = sorted((name for name in workloads if workloads[name] > limit), key=lambda name: -workloads[name])
    if not loops:
        return []
    figures = listed([f"{name} ({percent(workloads[name], limit)})" for name in loops], most=4)
    subject = f"Loops {figures} exceed" if loops[1:] else f"Loop {figures} exceeds"
    message = f"{subject} the limit of {setting_percent(limit)}."
    floors = station_floors(plant)
    too_busy = [station for station in np.argsort(-floors, kind="stable") if floors[station] > limit]
    if too_busy:
        figures = listed([f"{plant.ids[s]} ({percent(floors[s], limit)})" for s in too_busy], most=4)
        message += f" Too busy for any one vehicle, even alone: {figures}."
    elif bound > limit:
        message += (
            f" Every design with {len(workloads)} loops has a peak of at least {percent(bound, limit)}."
        )
    return [Violation(code="overloaded", message=message, loops=loops, stations=plant.named(too_busy))]
