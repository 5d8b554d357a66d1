"""A design lies on one floor. Stations on several are refused, unless the option `layout` picks one."""

from collections import Counter
from itertools import groupby

from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import product_key
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.tables.station_table import StationTable
from tandem_solver.readers.tables.stations import Site
from tandem_solver.wording import counted


def sites_on_floor(sites: list[Site], tables: list[StationTable], context: Context) -> list[int]:
    """The places in `sites` of those on the floor that is read."""
    spellings: dict[str, str] = {}
    for site in sites:
        site.floor = site.floor and spellings.setdefault(product_key(site.floor), site.floor)
    counts, wanted = Counter(site.floor for site in sites if site.floor), context.options.layout
    chosen = None if wanted is None else spellings.get(product_key(wanted))
    if len(counts) > 1:
        context.report.choices.setdefault("layout", list(counts))
    if chosen is not None:
        context.used_options.add("layout")
    elif len(counts) > 1:
        first = next(found for found in tables if any(site.floor for site in found.sites))
        table, column = first.table, first.floor_column
        choices = ", ".join(
            f"{quoted(floor)} ({counted(n, 'station')})" for floor, n in list(counts.items())[:20]
        )
        source = "their titles" if column is None else f"column {table.label(column)}"
        fault = "and loops cannot change floors" if wanted is None else f"but none is called {wanted!r}"
        other = "" if column is None else f" If they share one floor, pass {table.ask(column, 'ignore')}."
        detail = (
            f"According to {source}, the stations are on several floors, {fault}. "
            f"Pick one with --layout: {choices}.{other}"
        )
        context.report.refuse(table.name, detail)
    return [number for number, site in enumerate(sites) if chosen is None or site.floor in (chosen, None)]


def within_floor(
    traffic: list[Traffic], names: list[str], present: set[str], report: Report
) -> list[Traffic]:
    """What moves between the stations that are `present`. A routing is cut where it leaves the floor."""
    kept = []
    for part in traffic:
        leaving = {
            f"{names[a]!r} to {names[b]!r}": rate
            for (a, b), rate in part.rates.items()
            if (names[a] in present) != (names[b] in present)
        }
        if leaving:
            message = (
                f"Left out, since they change floors: {sum(leaving.values()):g} loads an hour, from "
                f"{listed(leaving)}. To count them, list the lift as a station and end these flows there."
            )
            report.warn("other_floor", part.place, message)
        flows = [flow for flow in part.flows if names[flow[0]] in present and names[flow[1]] in present]
        ways = [
            way._replace(stations=stations)
            for way in part.ways
            for is_here, steps in groupby(way.stations, key=lambda station: names[station] in present)
            if is_here and len(stations := list(steps)) > 1
        ]
        kept.append(Traffic(part.place, part.period, flows, ways))
    return kept
