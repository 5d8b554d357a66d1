"""One scenario of a result on its floor: what every export starts from."""

from functools import cached_property
from itertools import accumulate, pairwise
from math import isclose

from tandem_solver.errors import InputError, Problem
from tandem_solver.exports.drawing.colours import loop_colours
from tandem_solver.exports.drawing.frame import Frame
from tandem_solver.exports.drawing.guide_paths import Waypoint, conveyor_lines, guide_paths
from tandem_solver.exports.drawing.staircase import Segment
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.result import Loop, Network, Result, Scenario

WITH_TRANSIT = "with transit"
ZONE_ESTIMATE = "zone estimate"


class Plan:
    """A design with its paths, its colours and the workloads that it was judged by."""

    def __init__(self, instance: Instance, result: Result, loop_count: int | None) -> None:
        self.instance, self.result, self.frame = instance, result, Frame(instance)
        self.scenario = _scenario_with_design(result, loop_count)
        self.limit = result.options.max_workload
        network = self.scenario.network
        self.transfers = network.transfers if network else []
        self.network_loops = {loop.id: loop for loop in network.loops} if network else {}
        self.with_transit = bool(network and result.options.transit)
        self.estimate = WITH_TRANSIT if self.with_transit else ZONE_ESTIMATE
        self._check_belongs()
        self.workloads = {
            loop.id: self.network_loops[loop.id].workload if self.with_transit else loop.workload
            for loop in self.scenario.loops
        }
        self.loop_of = {station: loop.id for loop in self.scenario.loops for station in loop.stations}

    @cached_property
    def paths(self) -> dict[str, list[Waypoint]]:
        return guide_paths(self.frame, self.scenario.loops, self.transfers, self.result.options.clearance)

    @cached_property
    def conveyors(self) -> list[Segment]:
        return conveyor_lines(self.paths, self.transfers)

    @cached_property
    def colours(self) -> dict[str, str]:
        spots = {loop.id: [self.frame.at[name] for name in loop.stations] for loop in self.scenario.loops}
        return loop_colours(spots, [(t.ends[0].loop, t.ends[1].loop) for t in self.transfers])

    def polling_order(self, loop: str) -> list[Waypoint]:
        """The loop's waypoints as the empty vehicle meets them. Route order where no direction is known."""
        first, *rest = self.paths[loop]
        backward = loop in self.network_loops and self.network_loops[loop].direction == "backward"
        return [first, *(reversed(rest) if backward else rest)]

    def _check_belongs(self) -> None:
        """A result drawn on another plant would show figures that are not that plant's."""
        loops = self.scenario.loops
        listed = [name for loop in loops for name in loop.stations]
        if odd := sorted(set(listed) ^ self.frame.at.keys()):
            raise _mismatch(f"only one of them has station {odd[0]!r}")
        ids = {loop.id for loop in loops}
        network = self.scenario.network
        passed = {name for route in network.routes for name in route.via} if network else set()
        if (
            len(listed) > len(self.frame.at)
            or len(ids) < len(loops)
            or (network and ids != self.network_loops.keys())
            or any(end.loop not in ids for transfer in self.transfers for end in transfer.ends)
            or not passed <= {transfer.id for transfer in self.transfers}
        ):
            raise InputError(Problem("", "The result's loops and transfers do not agree. Was it edited?"))
        for loop in loops:
            if not self._measures_up(loop):
                raise _mismatch(f"loop {loop.id!r} has other distances on this floor")
        # The API can leave the routes out of a result, and only one table needs them.
        if network and network.routes and not self._carries_the_flows(network):
            raise _mismatch("it routes other flows")

    def _carries_the_flows(self, network: Network) -> bool:
        rates = self.instance.rates()
        routed = dict.fromkeys(rates, 0.0)
        for route in network.routes:
            if (route.source, route.target) not in routed:
                return False
            routed[route.source, route.target] += route.rate
        return all(isclose(routed[pair], rate, rel_tol=1e-4, abs_tol=1e-9) for pair, rate in rates.items())

    def _measures_up(self, loop: Loop) -> bool:
        points = [self.frame.at[name] for name in loop.stations]
        legs = (self.frame.distance(p, q) for p, q in pairwise(points + points[:1]))
        measured, stated = list(accumulate(legs, initial=0.0)), [*loop.offsets, loop.length]
        return len(measured) == len(stated) > 1 and all(
            isclose(a, b, rel_tol=1e-6, abs_tol=1000 * self.frame.eps)
            for a, b in zip(measured, stated, strict=True)
        )


def _mismatch(why: str) -> InputError:
    return InputError(Problem("", f"The result is not for this instance: {why}. Solve or evaluate it again."))


def _scenario_with_design(result: Result, loop_count: int | None) -> Scenario:
    designed = [scenario.loop_count for scenario in result.scenarios if scenario.loops]
    if not designed:
        raise InputError(Problem("", "The result has no design to export."))
    if loop_count is None:
        loop_count = (
            result.selection.loop_count if result.selection else result.closest_loop_count or designed[0]
        )
    if loop_count not in designed:
        counts = ", ".join(map(str, designed))
        raise InputError(Problem("", f"The result has no design with {loop_count} loops. It has: {counts}."))
    return result.scenario(loop_count)
