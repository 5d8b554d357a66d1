"""Workloads that no valid design can get below.

Workload is not monotone in the station set, so nothing here scores a loop. It adds up work that a loop
must do whichever route and transfer points it has:

- It picks up and drops off every load that starts or ends in it. A load's other end is a transfer, or a
  station of the loop, whose own handling time may be shorter.
- A load between two of its stations travels at least their distance on the floor. In a network it might
  instead leave and come back, at the price of a second handling.
- By the zone estimate, every trip from or to a station passes the middle of one of the station's two legs,
  and so does the empty vehicle that evens out its pickups and deliveries. That is at least half the way
  to the nearest station, unless the station has the loop to itself. In a network this part is 0, since a
  transfer may lie right at the station.
"""

from dataclasses import dataclass

import numpy as np

from tandem_solver.floors.choice import floor_of
from tandem_solver.floors.floor import Floor
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Demand, Plant
from tandem_solver.plant.sums import sums
from tandem_solver.schema.job.options import ResolvedOptions

# A bound is often reached exactly, and rounding must not lift it above the workload.
ROUNDING = 1 - 1e-11
# Loop sizes within this ratio are bounded together, which keeps the tables small.
SIZE_STEP = 1.06


@dataclass(frozen=True)
class Work:
    """Shares of a vehicle's time. A loop of two or more stations needs at least the `cut` of each
    station, less the `saving` of each pair."""

    handling: Floats  # of a station's flows
    cut: Floats  # the same with their least travel, if they all leave the loop
    saving: Floats  # when two stations share a loop; negative if carrying their flow costs more than it saves
    with_company: Floats  # the least workload of a loop that holds the station and any other


@dataclass(frozen=True)
class _Tables:
    """One row for each class of sizes that a design's largest loop may be in."""

    with_company: Floats  # falling
    smallest: Ints
    largest: Ints
    one_loop: Floats  # the least workload of a loop of this class
    prices: Floats
    priced_total: Floats  # by class and price: the least of (total workload + price * loop count)


def peak_bound(plant: Plant, options: ResolvedOptions, loop_count: int) -> float:
    """No valid design with this many loops has a lower peak, by the estimate that `transit` chose."""

    def tabulate() -> list[_Tables]:
        floor = floor_of(plant, options)
        works = (least_work(plant, flows, floor, options.transit) for flows in _certain_flows(plant, options))
        return [_tabulate(work, options.max_singletons) for work in works]

    periods = plant.once(("bounds", options.transit, options.max_singletons, options.floor), tabulate)
    busiest = float(station_floors(plant, options).max())
    return max(busiest, *(_bound(tables, plant, options, loop_count) for tables in periods))


def grouping_bound(plant: Plant, options: ResolvedOptions, home: Ints) -> float:
    """No design in which station s is in loop `home[s]` has a lower peak with transit."""

    def work_out() -> list[Work]:
        floor = floor_of(plant, options)
        return [least_work(plant, flows, floor, True) for flows in _certain_flows(plant, options)]

    members = (home == np.arange(home.max() + 1)[:, None]).astype(float)
    works = plant.once(("least work", options.floor), work_out)
    loads = (members @ work.cut - ((members @ work.saving) * members).sum(axis=1) / 2 for work in works)
    return float(max(load.max() for load in loads) * ROUNDING)


def _certain_flows(plant: Plant, options: ResolvedOptions) -> list[Demand]:
    """By period, the flows whose stations no routing can change.

    In a network it chooses among a hub's docks.
    """
    if not options.transit:
        return [plant.zone_demand]
    lone = np.array([*range(plant.size), *(docks[0] if docks.size == 1 else -1 for docks in plant.docks)])
    found = []
    for demand in plant.demands:
        sources, targets = lone[demand.sources], lone[demand.targets]
        certain = (sources >= 0) & (targets >= 0)
        found.append(Demand(demand.period, sources[certain], targets[certain], demand.rates[certain]))
    return found


def _bound(tables: _Tables, plant: Plant, options: ResolvedOptions, loop_count: int) -> float:
    stations = plant.size
    if loop_count >= stations:
        return 0.0

    singletons = min(options.max_singletons, loop_count - 1)
    # Of any singletons + 1 stations, one has company.
    bound = tables.with_company[singletons]

    # The largest loop is either large, and busy itself, or small, and then many flows are cut.
    others_hold = 2 * (loop_count - 1) - singletons
    possible = (tables.largest * loop_count >= stations) & (tables.smallest <= stations - others_hold)
    if possible.any():
        mean = (tables.priced_total - tables.prices * loop_count).max(axis=1) / loop_count
        bound = max(bound, np.maximum(tables.one_loop, mean)[possible].min())
    return float(bound * ROUNDING)


def station_floors(plant: Plant, options: ResolvedOptions) -> Floats:
    """For each station, a workload that any loop holding it must reach: handling the flows of its spot."""

    def work_out() -> Floats:
        spot, most = np.zeros(plant.size, np.int64), np.zeros(plant.size)
        for number, bundle in enumerate(plant.spots.bundles(floor=options.floor)):
            spot[plant.numbered(bundle)] = number
        timing = plant.timing
        per_load = timing.handling + floor_of(plant, options).starts
        for flows in _certain_flows(plant, options):
            sources, targets = spot[flows.sources], spot[flows.targets]
            sent = sums(sources, flows.rates, plant.size)
            loads = sent + sums(targets, flows.rates * (sources != targets), plant.size)
            own = plant.own_handling(flows) + _saved_by_partners(plant, flows)
            most = np.maximum(most, loads * (per_load * ROUNDING) + sums(spot, own, plant.size))
        return most[spot]

    return plant.once(("station floors", options.transit, options.floor), work_out)


def _saved_by_partners(plant: Plant, flows: Demand) -> Floats:
    """By station, the most that shorter handling at its flows' other ends takes off its loop: 0 or less."""
    dropping_off = flows.rates * np.minimum(plant.timing.dropoffs[flows.targets], 0)
    picking_up = flows.rates * np.minimum(plant.timing.pickups[flows.sources], 0)
    return sums(flows.sources, dropping_off, plant.size) + sums(flows.targets, picking_up, plant.size)


def least_work(plant: Plant, flows: Demand, floor: Floor, transit: bool) -> Work:
    rates = np.zeros((plant.size, plant.size))
    rates[flows.sources, flows.targets] = flows.rates
    travel, per_load = floor.least_hours(), plant.timing.handling + floor.starts
    between = rates + rates.T
    loads = between.sum(axis=1)
    passes = loads + np.abs(rates.sum(axis=0) - rates.sum(axis=1))

    half_leg = np.zeros_like(travel) if transit else travel / 2
    np.fill_diagonal(half_leg, np.inf)
    reach = half_leg.min(axis=1)
    np.fill_diagonal(half_leg, 0)
    if transit:
        travel = np.minimum(travel, per_load)

    handling = per_load * loads + plant.own_handling(flows)
    cut = handling + reach * passes
    # The column is the station at the end of the row's shorter leg.
    pairs = handling[:, None] + half_leg * passes[:, None] + cut - per_load * between
    saved = _saved_by_partners(plant, flows)
    pairs += saved[:, None] + saved
    np.fill_diagonal(pairs, np.inf)
    return Work(handling, cut, between * (per_load + reach[:, None] + reach - travel), pairs.min(axis=1))


def _tabulate(work: Work, max_singletons: int) -> _Tables:
    stations = len(work.cut)
    steps = np.arange(np.log(stations / 2) / np.log(SIZE_STEP))
    smallest = np.unique((2 * SIZE_STEP**steps).astype(np.int64))
    largest = np.append(smallest[1:] - 1, stations)

    # In a loop of k stations, a station is credited at best with half of its k - 1 largest savings.
    np.fill_diagonal(work.saving, -np.inf)
    savings = np.sort(work.saving, axis=1)[:, :0:-1]
    shares = np.minimum.reduceat(work.cut[:, None] - savings.cumsum(axis=1) / 2, smallest - 2, axis=1).T
    one_loop = np.sort(shares, axis=1).cumsum(axis=1)[np.arange(len(smallest)), smallest - 1]

    # Over the stations, 1 / (size of its loop) adds up to the loop count. That is relaxed with a price.
    ladder = work.cut.mean() * np.geomspace(2**-7, 2**9, 25)
    prices = np.concatenate([-ladder, [0], ladder])
    priced_total = np.empty((len(smallest), len(prices)))
    in_company = np.full((len(prices), stations), np.inf)
    first_single = stations - min(max_singletons, stations)
    for row, share in enumerate(shares):
        toll = np.minimum(prices / smallest[row], prices / largest[row])
        in_company = np.minimum(in_company, share + toll[:, None])
        gains = np.sort(np.maximum(in_company - work.handling - prices[:, None], 0), axis=1)
        priced_total[row] = in_company.sum(axis=1) - gains[:, first_single:].sum(axis=1)

    return _Tables(np.sort(work.with_company)[::-1], smallest, largest, one_loop, prices, priced_total)
