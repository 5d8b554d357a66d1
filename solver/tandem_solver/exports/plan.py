"""One scenario of a result on its floor, in one period: what every export starts from."""

from functools import cached_property
from math import fsum, isclose

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.exports.drawing.colours import loop_colours
from tandem_solver.exports.floors.aisles import AisleTracks
from tandem_solver.exports.floors.open.rings import RingTracks
from tandem_solver.exports.floors.track import Graph, Lap, Tracks
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.trips import EDITED, Handovers, direction, handed_over, senders
from tandem_solver.schema.job.result import Network, Result, Scenario, Transfer
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import listed

WITH_TRANSIT = "with transit"
ZONE_ESTIMATE = "zone estimate"


class Plan:
    """A design with its tracks, its colours and the workloads that it was judged by."""

    def __init__(
        self, instance: Instance, result: Result, loop_count: int | None, period: str | None = None
    ) -> None:
        self.instance, self.result, self.frame = instance, result, Frame(instance)
        self.scenario = scenario = _scenario_with_design(result, loop_count)
        self.limit = result.options.max_workload
        self.on_aisles = result.options.floor == "aisles"
        self.transfer_noun = "stand" if self.on_aisles else "conveyor"
        self.loop_of = {station: loop.id for loop in scenario.loops for station in loop.stations}

        judged = result.options.period or scenario.busiest_period or instance.heaviest_period()
        # By period, or under None for a plant that has none.
        self.networks: dict[str | None, Network] = {one.name: one.network for one in scenario.periods}
        if scenario.network and not self.networks:
            self.networks[judged] = scenario.network
        self.period_was_named = period is not None
        self.period = self._checked_period(period, judged) if period is not None else judged
        self.network = network = self.networks.get(self.period)
        self.transfers = network.transfers if network else []
        self.network_loops = {loop.id: loop for loop in network.loops} if network else {}
        self._check_belongs()

        self.with_transit = bool(network and result.options.transit)
        self.estimate = WITH_TRANSIT if self.with_transit else ZONE_ESTIMATE
        # A scenario holds the zone estimate for one period, and aisles have none.
        self.has_zone_estimate = self.period == judged and not self.on_aisles
        # Empty for a design that could not be laid on its aisles.
        self.workloads: dict[str, float] = {}
        if self.with_transit:
            self.workloads = {loop.id: self.network_loops[loop.id].workload for loop in scenario.loops}
        elif self.has_zone_estimate:
            self.workloads = {loop.id: loop.workload for loop in scenario.loops}

    @cached_property
    def tracks(self) -> Tracks:
        if not self.on_aisles:
            return RingTracks(self.frame, self.scenario.loops, self.network, self.result.options.clearance)
        if not self.instance.aisles:
            raise _mismatch("its loops run on aisles, and the instance has none")
        return AisleTracks(self.frame, self.instance, self.scenario.loops, self.network)

    @cached_property
    def laps(self) -> dict[str, Lap]:
        return self.tracks.laps()

    @cached_property
    def graph(self) -> Graph:
        return self.tracks.graph()

    @cached_property
    def colours(self) -> dict[str, str]:
        spots = {loop.id: [self.frame.at[name] for name in loop.stations] for loop in self.scenario.loops}
        return loop_colours(spots, [(t.ends[0].loop, t.ends[1].loop) for t in self.transfers])

    def loads_in(self, period: str | None) -> float:
        return fsum(self.instance.rates(period).values())

    def warnings(self, simulation: Simulation | None = None) -> list[Notice]:
        """This scenario's warnings too: the result repeats only the warnings of the selected scenario."""
        count = self.result.selection.loop_count if self.result.selection else self.result.closest_loop_count
        elsewhere = [w for one in self.result.scenarios if one.loop_count == count for w in one.warnings]
        found = [warning for warning in self.result.warnings if warning not in elsewhere]
        found += [*self.scenario.warnings, *(simulation.warnings if simulation else [])]
        return list({warning.message: warning for warning in found}.values())

    @cached_property
    def _handed_over(self) -> dict[str | None, Handovers]:
        return {period: handed_over(network, self.loop_of) for period, network in self.networks.items()}

    def rates_from_ends(self, transfer: Transfer) -> list[float] | None:
        """Loads per hour that each end's loop hands over, in the period shown. None without the routes."""
        rates = [self._handed_over[self.period].get((transfer.id, end.loop), 0.0) for end in transfer.ends]
        return rates if any(rates) or not transfer.rate else None

    def senders(self, transfer: Transfer) -> list[str]:
        return senders(transfer, list(self._handed_over.values()))

    def direction(self, transfer: Transfer) -> str:
        return direction(transfer, list(self._handed_over.values()))

    def routed_networks(self) -> dict[str | None, Network]:
        """The networks whose routes a table lists: the period's that was named, or else all."""
        named = self.period_was_named
        networks = {name: one for name, one in self.networks.items() if name == self.period or not named}
        if any(not network.routes and self.instance.rates(name) for name, network in networks.items()):
            raise InputError(
                Problem("", "The result was fetched without its routes. Fetch it again with them.")
            )
        return networks

    def _checked_period(self, period: str, judged: str | None) -> str:
        check_period(self.instance, period)
        if period != judged and period not in self.networks and self.networks:
            detail = f"The result is only for the period {judged!r}. Solve or evaluate it for {period!r}."
            raise InputError(Problem("/period", detail))
        return period

    def _check_belongs(self) -> None:
        """A result drawn on another plant would show figures that are not that plant's."""
        loops = self.scenario.loops
        if odd := sorted(self.loop_of.keys() ^ self.frame.at.keys()):
            raise _mismatch(f"only one of them has station {odd[0]!r}")
        periods = {period.name for period in self.instance.periods}
        named = {name for name in (self.period, *self.networks) if name is not None}
        if odd := sorted(named ^ periods if self.scenario.periods else named - periods):
            raise _mismatch(f"only one of them has period {odd[0]!r}")
        ids = {loop.id for loop in loops}
        if sum(len(loop.stations) for loop in loops) > len(self.loop_of) or len(ids) < len(loops):
            raise InputError(EDITED)
        for period, network in self.networks.items():
            joined = {end.loop for transfer in network.transfers for end in transfer.ends}
            passed = {name for route in network.routes for name in route.via}
            built = {transfer.id for transfer in network.transfers}
            if ids != {loop.id for loop in network.loops} or not joined <= ids or not passed <= built:
                raise InputError(EDITED)
            # The API can leave the routes out of a result, and only two tables need them.
            if network.routes and not self._carries_the_flows(network, period):
                raise _mismatch("it routes other flows")
        if why := self.tracks.misfit():
            raise _mismatch(why)
        if not self._has_these_prices():
            raise _mismatch("its cost comes from other prices")

    def _carries_the_flows(self, network: Network, period: str | None) -> bool:
        rates = self.instance.rates(period)
        serves = {station.id: station.dock_of or station.id for station in self.instance.stations}
        routed = dict.fromkeys(rates, 0.0)
        for route in network.routes:
            if (pair := (serves.get(route.source, ""), serves.get(route.target, ""))) not in routed:
                return False
            routed[pair] += route.rate
        return all(isclose(routed[pair], rate, rel_tol=1e-4, abs_tol=1e-9) for pair, rate in rates.items())

    def _has_these_prices(self) -> bool:
        prices, cost = self.instance.costs, self.scenario.cost
        if not prices or not cost:
            return True
        transfers = (prices.transfer + prices.conveyor_per_metre * one.length for one in self.transfers)
        return isclose(prices.vehicle * self.scenario.loop_count + fsum(transfers), cost.total, rel_tol=1e-6)


class MismatchError(InputError):
    """A result that was computed for another instance."""

    cause = ""


def check_period(instance: Instance, period: str) -> None:
    names = [one.name for one in instance.periods]
    if period not in names:
        known = (
            f"The periods are {listed([repr(name) for name in names])}." if names else "The plant has none."
        )
        detail = f"Unknown period {period[:80]!r}.{did_you_mean(period, names)} {known}"
        raise InputError(Problem("/period", detail))


def _mismatch(why: str) -> InputError:
    detail = f"The result is not for this instance: {why}. Solve or evaluate it again."
    error = MismatchError(Problem("", detail))
    error.cause = why
    return error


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
