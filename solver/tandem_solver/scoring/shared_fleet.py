"""What one fleet would need in which any vehicle serves any station, to set beside a tandem design."""

import math

import highspy
import numpy as np

from tandem_solver.floors.floor import Floor
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Demand, Plant
from tandem_solver.plant.sums import sums
from tandem_solver.runtime.highs import new_highs, run_highs
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import SharedFleet
from tandem_solver.schema.notice import Notice
from tandem_solver.wording import listed

NEAREST = 6  # ways from and to each station that the program for the least empty travel starts with


def shared_fleet(plant: Plant, floor: Floor, options: ResolvedOptions) -> SharedFleet | Notice:
    """For the period that needs the most, or why no one fleet can serve the plant."""
    work = plant.once(("shared fleet", options.floor), lambda: _work_by_period(plant, floor))
    if isinstance(work, Notice):
        return work
    usable = options.max_workload * options.traffic_factor
    fleets = [
        SharedFleet(
            period=period,
            loaded=loaded,
            empty_least=least,
            empty_random=random,
            vehicles_least=math.ceil((loaded + least) / usable - 1e-9),
            vehicles_most=math.ceil((loaded + random) / usable - 1e-9),
        )
        for period, (loaded, least, random) in work.items()
    ]
    return max(fleets, key=lambda one: (one.vehicles_most, one.vehicles_least, one.loaded + one.empty_random))


def _work_by_period(plant: Plant, floor: Floor) -> dict[str | None, tuple[float, float, float]] | Notice:
    timing, hours, work = plant.timing, floor.fleet_hours(loaded=False), {}
    loaded = hours if timing.loaded == timing.empty else floor.fleet_hours(loaded=True)
    for period in (demand.period for demand in plant.demands):
        flows = (
            Demand.of(period, plant.instance.nearest_rates(period), plant.numbers) if plant.docks else None
        )
        flows = flows or next(demand for demand in plant.demands if demand.period == period)
        used = np.union1d(flows.sources, flows.targets)
        between = hours[np.ix_(used, used)]
        if not np.isfinite(between).all():
            return _unreachable(plant, used, between)
        delivered, picked_up = (
            sums(at, flows.rates, plant.size)[used] for at in (flows.targets, flows.sources)
        )
        handling = timing.handling + timing.own_handling(flows.sources, flows.targets)
        # A station's own deliveries serve its pickups, unless a drive by way of it saves a turn.
        met = 0.0 if timing.has_delays else np.minimum(delivered, picked_up)
        work[period] = (
            float(flows.rates @ (loaded[flows.sources, flows.targets] + handling)),
            _least_empty_travel(between, delivered - met, picked_up - met),
            float(delivered @ between @ picked_up / flows.rates.sum()) if used.size else 0.0,
        )
    return work


def _unreachable(plant: Plant, used: Ints, hours: Floats) -> Notice:
    both_ways = np.isfinite(hours) & np.isfinite(hours.T)
    lost = plant.named(used[~both_ways[both_ways.sum(axis=1).argmax()]])
    message = (
        "There are no figures for a shared fleet. "
        f"It cannot drive to and from {listed(lost)}, because of one-way rules or gaps in the aisles."
    )
    return Notice(code="no_shared_fleet", message=message, stations=lost)


def _least_empty_travel(hours: Floats, freed: Floats, needed: Floats) -> float:
    """A transportation problem, which takes in further ways for as long as its prices favour any."""
    noise = 1e-12 * (freed + needed).sum()
    spare, wanting = np.flatnonzero(freed > noise), np.flatnonzero(needed > noise)
    if not spare.size or not wanting.size or not (unit := hours.max()):
        return 0.0
    costs, total = hours[np.ix_(spare, wanting)] / unit, freed[spare].sum()
    supply, demand = (
        freed[spare] / total * spare.size,
        needed[wanting] / needed[wanting].sum() * spare.size,
    )
    highs = new_highs(primal_feasibility_tolerance=1e-10, dual_feasibility_tolerance=1e-10)
    amounts = np.append(supply, demand)
    # The last row follows from the others.
    highs.addRows(
        amounts.size, np.append(amounts[:-1], -np.inf), np.append(amounts[:-1], np.inf), 0, [], [], []
    )

    # Filling the wants in order from the spares in order is one solution.
    marks = np.sort(np.concatenate([[0], supply.cumsum()[:-1], demand.cumsum()[:-1]]))
    wanted, known = np.zeros((2, *costs.shape), bool)
    wanted[tuple(np.searchsorted(one.cumsum()[:-1], marks, "right") for one in (supply, demand))] = True
    for axis in (0, 1):
        nearest = np.argpartition(costs, min(NEAREST, costs.shape[axis]) - 1, axis)
        np.put_along_axis(wanted, nearest[:NEAREST] if axis == 0 else nearest[:, :NEAREST], True, axis)
    while wanted.any():
        rows, count = np.argwhere(wanted) + np.array([0, spare.size]), int(wanted.sum())
        starts, entries = 2 * np.arange(count, dtype=np.int32), rows.ravel().astype(np.int32)
        highs.addCols(
            count,
            costs[wanted],
            np.zeros(count),
            np.full(count, np.inf),
            rows.size,
            starts,
            entries,
            np.ones(rows.size),
        )
        known |= wanted
        status = run_highs(highs)
        assert status == highspy.HighsModelStatus.kOptimal
        prices = np.array(highs.getSolution().row_dual)
        gains = np.where(known, 0.0, prices[: spare.size, None] + prices[spare.size :] - costs)
        wanted = (gains > 1e-9) & ((gains == gains.max(axis=0)) | (gains == gains.max(axis=1, keepdims=True)))
    return float(highs.getInfo().objective_function_value * unit * total / spare.size)
