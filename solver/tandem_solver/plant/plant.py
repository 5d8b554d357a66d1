"""An instance prepared for solving."""

from collections import Counter
from collections.abc import Callable, Hashable, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property
from threading import Lock
from typing import Any, TypeVar, cast

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Records, records
from tandem_solver.kernels.open.pool import Pool, Rules, new_pool
from tandem_solver.kernels.plant import SECONDS_PER_HOUR, PlantArrays
from tandem_solver.plant.coordinates import Spots
from tandem_solver.plant.sums import sums
from tandem_solver.plant.timing import Timing
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.plant.instance import Instance, Rates
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE

Known = TypeVar("Known")
MOST_KNOWN = 80
_UNKNOWN = object()


@dataclass(frozen=True)
class Demand:
    """Flow k takes `rates[k]` loads an hour from `sources[k]` to `targets[k]`, sorted by those two."""

    period: str | None
    sources: Ints
    targets: Ints
    rates: Floats

    @classmethod
    def of(cls, period: str | None, rates: Rates, numbers: Mapping[str, int]) -> "Demand":
        sources, targets = (np.fromiter((numbers[pair[end]] for pair in rates), np.int64) for end in (0, 1))
        order = np.lexsort((targets, sources))
        return cls(period, sources[order], targets[order], np.fromiter(rates.values(), float)[order])


class Plant:
    """Stations are numbered in order of (x, y, id), so the order of the input's rows cannot matter.

    `demands` are those that a design must carry: one period's, or all. They run between terminals, which are
    the stations and then the hubs. `zone_demand` is their mean, between the nearest docks. `arrays` are for
    the open floor: the vehicle there is slowed by its availability, and positions are from `corner`.
    """

    def __init__(self, instance: Instance, period: str | None = None) -> None:
        self.instance, self.spots = instance, Spots(instance)
        self.ids, self.corner = self.spots.ids, self.spots.corner
        self.numbers = {name: number for number, name in enumerate(self.ids)}
        self.size = len(self.ids)
        self._known: dict[Hashable, Any] = {}
        self._locks: dict[Hashable, Lock] = {}

        hubs = {name: docks for name, docks in sorted(instance.docks().items()) if name not in self.numbers}
        self.docks = [self.numbered(docks) for docks in hubs.values()]
        self.terminal_of = np.arange(self.size)
        for hub, docks in enumerate(self.docks, self.size):
            self.terminal_of[docks] = hub
        terminals = self.numbers | {name: hub for hub, name in enumerate(hubs, self.size)}
        periods: list[str | None] = [period] if period else [one.name for one in instance.periods]
        self.demands = [Demand.of(name, instance.rates(name), terminals) for name in periods or [None]]
        self.zone_demand = self._mean_demand() if hubs or self.demands[1:] else self.demands[0]

        self.vehicle = vehicle = instance.vehicle or DEFAULT_VEHICLE
        stations = {station.id: station for station in instance.stations}
        self.timing = timing = Timing(vehicle, [stations[name] for name in self.ids])
        first, partners = self._partners()
        self.arrays = PlantArrays(
            x=np.array(self.spots.x),
            y=np.array(self.spots.y),
            first=first,
            partners=partners,
            speed=vehicle.speed * vehicle.availability,
            loaded_speed=timing.loaded.speed * vehicle.availability,
            handling=timing.handling_seconds,
            starts=timing.open_floor_starts * SECONDS_PER_HOUR,
            own_handling=self.own_handling(self.zone_demand) * SECONDS_PER_HOUR,
            euclidean=instance.metric == "euclidean",
            eps=self.spots.eps,
        )

    def in_period(self, period: str | None) -> "Plant":
        """The plant with just this period's demand. With None, the plant itself."""
        if period is None or [demand.period for demand in self.demands] == [period]:
            return self
        return self.once(("period", period), lambda: Plant(self.instance, period))

    def once(self, key: Hashable, work_out: Callable[[], Known]) -> Known:
        """What all scenarios of this plant share. A thread that asks second waits for the first."""
        with self._locks.setdefault(key, Lock()):
            known = self._known.pop(key, _UNKNOWN)
            known = self._known[key] = work_out() if known is _UNKNOWN else known
            # A worker keeps a plant from job to job, so the entries that were used longest ago make room.
            for stale in list(self._known)[:-MOST_KNOWN]:
                self._known.pop(stale, None)
            return cast(Known, known)

    def forget(self) -> None:
        """Frees all that `once` has kept."""
        self._known.clear()

    def numbered(self, ids: Iterable[str]) -> Ints:
        return np.fromiter((self.numbers[name] for name in ids), np.int64)

    def named(self, stations: Iterable[int]) -> list[str]:
        return [self.ids[station] for station in stations]

    def stations_of(self, terminal: int) -> Ints:
        return np.array([terminal]) if terminal < self.size else self.docks[terminal - self.size]

    def own_handling(self, flows: Demand) -> Floats:
        """By station, the workload that its own handling times add to these flows between stations."""
        picking_up = sums(flows.sources, flows.rates * self.timing.pickups[flows.sources], self.size)
        return picking_up + sums(flows.targets, flows.rates * self.timing.dropoffs[flows.targets], self.size)

    @cached_property
    def flow_count(self) -> int:
        return sum(demand.rates.size for demand in self.demands)

    @cached_property
    def points(self) -> Floats:
        return np.column_stack((self.arrays.x, self.arrays.y))

    def new_pool(self, options: Options, capacity: int = 1 << 16) -> Pool:
        """An empty cache of loops that knows the options' rules. It belongs to one thread."""
        mates = np.arange(self.size)
        for bundle in self.spots.bundles(options.together, options.clearance):
            if len(bundle) > 1:
                mates[self.numbered(bundle)] = np.roll(self.numbered(bundle), 1)
        apart = np.zeros((self.size, self.size) if options.apart else (0, 0), bool)
        for group in map(self.numbered, options.apart):
            apart[np.ix_(group, group)] = True
        margin = self.spots.margin(options.clearance)
        return new_pool(self.arrays, Rules(margin, options.max_singletons, mates, apart), capacity)

    def _mean_demand(self) -> Demand:
        total: Counter[tuple[str, str]] = Counter()
        for demand in self.demands:
            total.update(self.instance.nearest_rates(demand.period))
        return Demand.of(None, {pair: rate / len(self.demands) for pair, rate in total.items()}, self.numbers)

    def _partners(self) -> tuple[Ints, Records]:
        demand = self.zone_demand
        outward, inward = (
            demand.sources * self.size + demand.targets,
            demand.targets * self.size + demand.sources,
        )
        pairs = np.union1d(outward, inward)
        partners = records(len(pairs), station=np.int64, sent=np.float64, received=np.float64)
        partners["station"] = pairs % self.size
        partners["sent"][np.searchsorted(pairs, outward)] = demand.rates
        partners["received"][np.searchsorted(pairs, inward)] = demand.rates
        return np.searchsorted(pairs, np.arange(self.size + 1) * self.size), partners
