"""The table that a controller runs a design from: at this stop, for that destination, go there."""

from collections.abc import Iterator, Mapping
from functools import cache
from math import fsum, isclose

from tandem_solver.exports.plan import Plan
from tandem_solver.exports.tables.planned_ways import Rates, Stop, planned_ways
from tandem_solver.exports.tables.sheet import RATE, SHARE, Columns, Row, sheet
from tandem_solver.exports.tables.spare_ways import SpareWays
from tandem_solver.exports.trips import Place
from tandem_solver.workbook import Tab

# About all that a spreadsheet opens. In a longer table, a loop's stops share the rows that carry no load.
MOST_ROWS = 1_000_000

_COLUMNS: Columns = dict.fromkeys(
    ("period", "loop", "at", "at kind", "destination", "origin", "go to", "go to kind", "next loop")
) | {"share": SHARE, "rate (loads/h)": RATE}


def routing_table(plan: Plan, *, planned_only: bool = False) -> Tab:
    """No load can circle: it takes spare ways until it meets a planned one, and those lead only to others."""
    spare, stops, docks = SpareWays(plan), _stops(plan), plan.instance.docks()
    destinations, is_long = sorted(docks), rows_needed(plan) > MOST_ROWS

    @cache
    def from_loop(loop: str, destination: str) -> Row:
        return _unused(spare.from_loop(loop, destination))

    rows: list[Row] = []
    for period, network in plan.routed_networks().items():
        ways = planned_ways(plan, network)
        for stop in stops:
            planned, (loop, (kind, at)) = ways.get(stop, {}), stop
            has_spare_rows = not planned_only and not (is_long and loop)
            for destination in destinations if has_spare_rows else sorted(planned):
                asked: Row = [period, loop or None, at, kind, destination]
                if destination in planned:
                    rows += [asked + answer for answer in _answers(planned[destination])]
                elif not loop and at != destination:
                    rows.append(asked + _unused(spare.from_hub(at, destination)))
                elif kind == "transfer" or (kind == "station" and at not in docks[destination]):
                    rows.append(asked + from_loop(loop, destination))
    if is_long and not planned_only:
        rows += [
            [None, loop, None, "any", destination, *_unused(spare.from_loop(loop, destination))]
            for loop in sorted(one.id for one in plan.scenario.loops)
            for destination in destinations
        ]
    return sheet("Routing table", _COLUMNS, rows)


def rows_needed(plan: Plan) -> int:
    """Roughly, with one for every period, stop and destination."""
    return len(plan.routed_networks()) * len(_stops(plan)) * len(plan.instance.docks())


def _stops(plan: Plan) -> list[Stop]:
    stops = {Stop("", Place("hub", one.dock_of)) for one in plan.instance.stations if one.dock_of}
    stops |= {Stop(loop, Place("station", station)) for station, loop in plan.loop_of.items()}
    stops |= {Stop(end.loop, Place("transfer", one.id)) for one in plan.transfers for end in one.ends}
    return sorted(stops)


def _answers(by_origin: Mapping[str, Rates]) -> Iterator[Row]:
    """One rule for all origins if they are treated alike, or else one for each, and one for any other.

    Shares over all origins would keep the workloads, but would split flows that the design keeps whole.
    """
    first, *others = (by_origin[origin] for origin in sorted(by_origin))
    if all(_have_equal_shares(first, other) for other in others):
        yield from _shares(None, {stop: fsum(rates[stop] for rates in by_origin.values()) for stop in first})
        return
    for origin, rates in sorted(by_origin.items()):
        yield from _shares(origin, rates)
    # Other loads follow the first origin by name. The next stop has that one or an earlier, so none circles.
    yield _unused(max(sorted(first), key=first.__getitem__))


def _shares(origin: str | None, rates: Rates) -> Iterator[Row]:
    total = fsum(rates.values())
    for loop, place in sorted(rates, key=lambda stop: (stop.place, stop.loop)):
        rate = rates[Stop(loop, place)]
        yield [origin, place.id, place.kind, loop or None, rate / total, rate]


def _unused(stop: Stop | None) -> Row:
    """The end of a row that none of today's loads take."""
    go_to: Row = [stop.place.id, stop.place.kind, stop.loop or None] if stop else [None, "no way", None]
    return [None, *go_to, 1.0, 0.0]


def _have_equal_shares(first: Rates, second: Rates) -> bool:
    scale = fsum(first.values()) / fsum(second.values())
    return first.keys() == second.keys() and all(
        isclose(rate, scale * second[stop]) for stop, rate in first.items()
    )
