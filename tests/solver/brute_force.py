"""Every valid design of a small instance, by the plain model of tests/reference."""

import json
import math
import random
from functools import cache
from itertools import combinations, count, pairwise, permutations

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import Options
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.local import LocalJob
from tests import reference
from tests.plants import DATA, instance_of

BEST_KNOWN = [
    case
    for case in json.loads((DATA / "best_known.json").read_text())
    if (DATA / "instances" / f"{case['instance']}.json").exists()
]


def solved(data, loop_count, should_stop=None, on_progress=None, **options):
    """One scenario of the product, with its design held against the plain model."""
    instance = instance_of(data)
    resolved = resolve_options(instance, Options(loops=loop_count, **options))
    (scenario,) = LocalJob(Plant(instance), resolved, should_stop, on_progress).run(threads=1)
    if scenario.loops:
        assert list(reference.faults(data, aggregate(resolved, [scenario], []).model_dump(mode="json"))) == []
    return scenario


def codes(scenario):
    return {violation.code for violation in scenario.violations}


def stop_after(calls):
    """Counts the search's own calls. A job asks once more, before it starts the search."""
    asked = count(0)
    return lambda: next(asked) > calls


def small_instance(seed, stations=7):
    """Scattered, on a grid, in line or with shared spots; with even, sparse or one-sided flows."""
    draw = random.Random(seed)
    spots = [
        lambda: (draw.uniform(0, 100), draw.uniform(0, 100)),
        lambda: (draw.randrange(4) * 20, draw.randrange(3) * 20),
        lambda: (draw.randrange(30) * 5, 7),
        lambda: (5e6 + draw.randrange(3) * 60 + draw.random(), draw.uniform(0, 30)),
    ][seed % 4]
    ids = [f"S{number}" for number in range(stations)]
    density, hub = draw.choice([0.15, 0.4, 1]), draw.choice([1, 1, 6])
    return {
        "metric": draw.choice(["rectilinear", "euclidean"]),
        "vehicle": {"speed": draw.choice([0.5, 4]), "pickup_time": draw.choice([0, 15]), "dropoff_time": 5},
        "stations": [dict(zip(("id", "x", "y"), (name, *spots()), strict=True)) for name in ids],
        "flows": [
            {"from": a, "to": b, "rate": round(draw.uniform(0.1, 1), 2) * (hub if a == "S0" else 1)}
            for a, b in permutations(ids, 2)
            if draw.random() < density
        ],
    }


@cache
def brute_force(seed):
    return BruteForce(small_instance(seed))


class BruteForce:
    def __init__(self, instance):
        self.floor = reference.Floor(instance)
        self.loop = cache(self._loop)
        self.workload = cache(self._workload)
        self._separate = cache(self._separate_designs)

    def _loop(self, stations):
        at = self.floor.at
        ordered = sorted(stations, key=lambda name: (at[name], name))
        if (line := reference.Loop(self.floor, ordered)).in_line:
            return line
        first, *others = sorted({at[name] for name in stations})
        shortest, tour = math.inf, None
        for rest in permutations(others):
            length = sum(math.dist(p, q) for p, q in pairwise((first, *rest, first)))
            if length < shortest - self.floor.eps:
                shortest, tour = length, (first, *rest)
        return reference.Loop(self.floor, [name for spot in tour for name in ordered if at[name] == spot])

    def _workload(self, stations):
        loop = self.loop(stations)
        return sum(loop.workload(loop.zone_trips()))

    def _separate_designs(self, loop_count):
        gap = cache(lambda a, b: self.loop(a).shape.distance(self.loop(b).shape))
        designs = _partitions(frozenset(self.floor.at), loop_count)
        return [d for d in designs if all(gap(a, b) > self.floor.eps for a, b in combinations(d, 2))]

    def designs(self, loop_count, **options):
        """Each valid design, as a tuple of station sets."""
        for design in self._separate(loop_count):
            loops = {f"L{number}": self.loop(stations) for number, stations in enumerate(design)}
            if not any(reference.violations(self.floor, loops, options)):
                yield design

    def workloads(self, loop_count, **options):
        """The workloads of each valid design."""
        return [[self.workload(loop) for loop in design] for design in self.designs(loop_count, **options)]


def _partitions(stations, parts):
    if parts == 1:
        yield (stations,)
        return
    first, *others = sorted(stations)
    for size in range(len(stations) - parts + 1):
        for company in combinations(others, size):
            loop = frozenset((first, *company))
            yield from ((loop, *rest) for rest in _partitions(stations - loop, parts - 1))
