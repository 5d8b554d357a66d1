"""What one table says about the moving of loads. Stations are counted in the order of their listing."""

from collections import defaultdict
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.limits import MAX_FLOWS


class Way(NamedTuple):
    """A routing."""

    product: str | None
    rate: float
    units_per_load: float
    stations: list[int]


@dataclass
class Traffic:
    place: str
    period: str | None = None  # None for what moves in every period
    flows: list[tuple[int, int, float]] = field(default_factory=list)
    ways: list[Way] = field(default_factory=list)

    @cached_property
    def rates(self) -> dict[tuple[int, int], float]:
        totals: defaultdict[tuple[int, int], float] = defaultdict(float)
        for source, target, rate in self.flows:
            totals[source, target] += rate
        for way in self.ways:
            for step in pairwise(way.stations):
                totals[step] += way.rate / way.units_per_load
        return {pair: rate for pair, rate in totals.items() if rate and pair[0] != pair[1]}


def check_flow_count(count: int, place: str) -> None:
    if count > MAX_FLOWS:
        raise InputError(Problem(place, f"Too many flows and routing steps. The limit is {MAX_FLOWS:,}."))
