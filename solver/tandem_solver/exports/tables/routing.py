"""The table that a controller runs a design from: at this stop, for that destination, go there."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from math import fsum, isclose
from typing import NamedTuple

from tandem_solver.exports.plan import Plan
from tandem_solver.exports.tables.sheet import RATE, SHARE, Columns, Row, sheet
from tandem_solver.exports.trips import Place, trips
from tandem_solver.schema.job.result import Network
from tandem_solver.workbook import Tab


class _Question(NamedTuple):
    """Where a load waits, and where it is bound. At a hub it is in no loop yet."""

    loop: str
    at: Place
    destination: str


class _Answer(NamedTuple):
    go_to: Place
    next_loop: str  # the loop that takes the load on from there, if any


_Rates = dict[_Answer, float]


def routing_table(plan: Plan) -> Tab:
    columns: Columns = dict.fromkeys(
        ("period", "loop", "at", "at kind", "destination", "origin", "go to", "go to kind", "next loop")
    )
    rows: list[Row] = []
    for period, network in plan.routed_networks().items():
        for (loop, at, destination), by_origin in sorted(_answers(plan, network).items()):
            for origin, rates in _rules(by_origin):
                when: Row = [period, loop or None, at.id, at.kind, destination, origin]
                rows += [
                    [*when, go_to.id, go_to.kind, next_loop or None, rate / fsum(rates.values()), rate]
                    for (go_to, next_loop), rate in sorted(rates.items())
                ]
    return sheet("Routing table", columns | {"share": SHARE, "rate (loads/h)": RATE}, rows)


def _answers(plan: Plan, network: Network) -> dict[_Question, dict[str, _Rates]]:
    """Loads per hour that get each answer, by their origin. Origins and destinations are hubs, not docks."""
    hubs = {station.id: station.dock_of for station in plan.instance.stations if station.dock_of}
    answers: dict[_Question, dict[str, _Rates]] = defaultdict(lambda: defaultdict(lambda: defaultdict(float)))
    for route, driven in trips(network, plan.loop_of):
        if not route.rate:
            continue
        origin, destination = hubs.get(route.source, route.source), hubs.get(route.target, route.target)
        if route.source in hubs:
            dock = _Answer(driven[0].start, driven[0].loop)
            answers[_Question("", Place("hub", origin), destination)][origin][dock] += route.rate
        onward = [*(trip.loop for trip in driven[1:]), ""]
        for trip, next_loop in zip(driven, onward, strict=True):
            question = _Question(trip.loop, trip.start, destination)
            answers[question][origin][_Answer(trip.end, next_loop)] += route.rate
    return answers


def _rules(by_origin: Mapping[str, _Rates]) -> Iterator[tuple[str | None, _Rates]]:
    """One rule for all origins if they are treated alike, or else one for each.

    Shares over all origins would keep the workloads, but would split flows that the design keeps whole.
    """
    first, *others = by_origin.values()
    if all(_have_equal_shares(first, other) for other in others):
        yield None, {answer: fsum(rates[answer] for rates in by_origin.values()) for answer in first}
    else:
        yield from sorted(by_origin.items())


def _have_equal_shares(first: _Rates, second: _Rates) -> bool:
    scale = fsum(first.values()) / fsum(second.values())
    return first.keys() == second.keys() and all(
        isclose(rate, scale * second[answer]) for answer, rate in first.items()
    )
