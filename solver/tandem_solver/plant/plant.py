"""An instance prepared for solving."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Records, records
from tandem_solver.kernels.open.pool import Pool, Rules, new_pool
from tandem_solver.kernels.plant import PlantArrays
from tandem_solver.plant.coordinates import Spots
from tandem_solver.schema.instance import DEFAULT_VEHICLE, Instance
from tandem_solver.schema.options import Options


class Plant:
    """Stations are numbered in order of (x, y, id), so the order of the input's rows cannot matter.

    Flow k takes `rates[k]` loads an hour from `sources[k]` to `targets[k]`, sorted by those two.
    Positions in `arrays` are measured from `corner`.
    """

    def __init__(self, instance: Instance) -> None:
        self.spots = Spots(instance)
        self.ids, self.corner = self.spots.ids, self.spots.corner
        self.numbers = {name: number for number, name in enumerate(self.ids)}
        self.size = len(self.ids)

        rates = instance.rates()
        sources, targets = self.numbered(a for a, _ in rates), self.numbered(b for _, b in rates)
        order = np.lexsort((targets, sources))
        self.sources, self.targets = sources[order], targets[order]
        self.rates: Floats = np.fromiter(rates.values(), float)[order]

        vehicle = instance.vehicle or DEFAULT_VEHICLE
        first, partners = self._partners()
        self.arrays = PlantArrays(
            x=np.array(self.spots.x),
            y=np.array(self.spots.y),
            first=first,
            partners=partners,
            speed=float(vehicle.speed),
            handling=float(vehicle.pickup_time + vehicle.dropoff_time),
            euclidean=instance.metric == "euclidean",
            eps=self.spots.eps,
        )

    def numbered(self, ids: Iterable[str]) -> Ints:
        return np.fromiter((self.numbers[name] for name in ids), np.int64)

    def named(self, stations: Iterable[int]) -> list[str]:
        return [self.ids[station] for station in stations]

    @cached_property
    def points(self) -> Floats:
        return np.column_stack((self.arrays.x, self.arrays.y))

    def new_pool(self, options: Options, capacity: int = 1 << 16) -> Pool:
        """An empty cache of loops that knows the options' rules. It belongs to one thread."""
        mates = np.arange(self.size)
        for bundle in map(self.numbered, self.spots.bundles(options.together, options.clearance)):
            mates[bundle] = np.roll(bundle, 1)
        apart = np.zeros((self.size, self.size) if options.apart else (0, 0), bool)
        for group in map(self.numbered, options.apart):
            apart[np.ix_(group, group)] = True
        margin = self.spots.margin(options.clearance)
        return new_pool(self.arrays, Rules(margin, options.max_singletons, mates, apart), capacity)

    def _partners(self) -> tuple[Ints, Records]:
        outward, inward = self.sources * self.size + self.targets, self.targets * self.size + self.sources
        pairs = np.union1d(outward, inward)
        partners = records(len(pairs), station=np.int64, sent=np.float64, received=np.float64)
        partners["station"] = pairs % self.size
        partners["sent"][np.searchsorted(pairs, outward)] = self.rates
        partners["received"][np.searchsorted(pairs, inward)] = self.rates
        return np.searchsorted(pairs, np.arange(self.size + 1) * self.size), partners
