"""How much work one loop count's search does, and how long that takes. Nothing here loads the kernels."""

import math
from dataclasses import dataclass
from functools import cached_property

from tandem_solver.routing.work import SCORING_SECONDS, TUNING_ROUNDS, routing_seconds
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.search.params import Params
from tandem_solver.search.step import PlantSize

# For each station, of a search without transit.
_WHOLE_SECONDS = {"auto": 8e-3, "exact": 2e-2, "partition": 2e-2}
_TABU_SECONDS = 1.5e-3


@dataclass(frozen=True)
class Budget:
    """An effort is a share of a full search's work."""

    size: PlantSize
    options: ResolvedOptions
    loop_count: int
    params: Params

    @cached_property
    def work(self) -> float:
        """Of a full search."""
        size, tuning = self.size, self.params.budget
        flows_each = size.flows / size.periods / size.stations
        density = min(max(flows_each / 2, 1.0) ** tuning.density_power, tuning.most_density)
        work = min(tuning.work_scale * size.stations**1.5 * density, tuning.most_work)
        least, most = tuning.loop_size_factors
        loop_size = (size.stations / self.loop_count / tuning.usual_loop_size) ** tuning.loop_size_power
        periods = size.periods**tuning.period_power
        return float(work * periods * min(max(loop_size, least), most) * self.options.effort)

    def walks(self, effort: float = 1.0) -> int:
        """More `effort` in the options buys longer walks and more of them."""
        tuning = self.params.budget
        affordable = self.work * effort / (tuning.least_walk_work * self.size.stations)
        return int(min(max(affordable, 1), tuning.walks * math.sqrt(max(self.options.effort, 1))))

    def stretch(self, rings: int) -> float:
        """How many times the work a full search does on aisles with so many rings. No forecast knows it."""
        tuning = self.params.budget
        wanted = (max(rings, 0) / self.size.stations / tuning.usual_rings) ** tuning.ring_power
        affordable = tuning.most_work_for_rings * self.options.effort / self.work
        return float(max(min(wanted, tuning.most_for_rings, affordable), 1.0))

    def light(self, effort: float) -> float:
        """This effort for a light search, less what the floor and the plant's size take off."""
        tuning = self.params.sweep
        effort *= tuning.aisle_effort if self.options.floor == "aisles" else 1
        return min(effort, tuning.light_effort_of_large_plants / self.size.stations**2 + tuning.least_effort)

    @cached_property
    def routing_seconds(self) -> float:
        """Of one careful routing."""
        seconds = routing_seconds(self.size.stations, self.size.flows, self.loop_count, careful=True)
        return seconds * (TUNING_ROUNDS if self.options.floor == "aisles" else 1)

    def routings(self, effort: float = 1.0) -> int:
        """How many designs a thorough search routes carefully."""
        tuning = self.params.budget
        affordable = tuning.routing_share * self.walk_seconds(effort) / 2 / self.routing_seconds
        return int(min(max(affordable, 1), tuning.most_routings))

    def routing_is_cheap(self, effort: float) -> bool:
        """Whether even a light search should route its design carefully."""
        return self.routing_seconds < min(self.walk_seconds(effort), self.params.budget.light_routing_seconds)

    def walk_seconds(self, effort: float) -> float:
        return self.work * effort * self.params.budget.unit_seconds

    @property
    def scoring_seconds(self) -> float:
        return 0.01 + SCORING_SECONDS * self.size.stations + 1e-5 * self.size.flows

    @property
    def seconds_without_transit(self) -> float:
        each = _WHOLE_SECONDS.get(self.options.algorithm, _TABU_SECONDS) * self.options.effort
        return self.scoring_seconds + each * self.size.stations * (self.loop_count > 1)
