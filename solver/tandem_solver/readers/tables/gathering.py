"""Finds every table on the sheets, and reads the traffic from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.context import Context
from tandem_solver.readers.flows.chart_finding import Chart, find_charts
from tandem_solver.readers.flows.charts import Position, other_subject, read_chart
from tandem_solver.readers.flows.flow_lists import read_flow_list
from tandem_solver.readers.flows.listings import Kind, Listing, find_listings, guess_listings
from tandem_solver.readers.flows.routings import read_routings
from tandem_solver.readers.flows.traffic import Traffic, check_flow_count
from tandem_solver.readers.limits import MAX_TABLES

Found = TypeVar("Found")


def limited(tables: Iterable[Found]) -> list[Found]:
    if len(found := list(islice(tables, MAX_TABLES + 1))) > MAX_TABLES:
        raise InputError(Problem("", f"The files hold too many tables. The limit is {MAX_TABLES:,}."))
    return found


@dataclass
class TrafficTables:
    listings: list[Listing]
    charts: list[Chart]

    @classmethod
    def find(cls, directory: Directory, context: Context) -> "TrafficTables":
        """The surest signs go first, since each table takes its cells out of the later searches."""
        sheets, report = context.sheets, context.report
        listings = limited(found for sheet in sheets for found in find_listings(sheet, directory, report))
        charts = limited(found for sheet in sheets for found in find_charts(sheet, directory))
        listings += limited(found for sheet in sheets for found in guess_listings(sheet, directory, report))
        context.tables += [listing.table for listing in listings] + [chart.table for chart in charts]
        return cls(listings, charts)

    def read(self, directory: Directory, positions: Sequence[Position], context: Context) -> list[Traffic]:
        report = context.report
        traffic = [
            part for chart in self.charts if (part := read_chart(chart, directory, positions, context))
        ]
        volumes = [found for found in self.listings if found.kind is Kind.VOLUMES and found.table.rows]
        joined: list[Listing] = []
        for listing in sorted(self.listings, key=lambda found: found.is_guess):
            table = listing.table
            if listing.kind is Kind.VOLUMES or not _is_traffic(listing, volumes, bool(traffic), context):
                continue
            if listing.kind is Kind.FLOWS:
                traffic.append(read_flow_list(listing, directory, context))
            else:
                part, drawn_on = read_routings(listing, volumes, directory, context)
                traffic.append(part)
                joined += drawn_on
            check_flow_count(sum(len(part.flows) for part in traffic), table.name)
        for listing in volumes:
            if not any(listing is other for other in joined):
                report.skip(listing.table.name, "no routing needs these figures of products", warn=True)
        return traffic


def _is_traffic(listing: Listing, volumes: list[Listing], others: bool, context: Context) -> bool:
    table, report = listing.table, context.report
    can_join = listing.kind is not Kind.FLOWS and any(found.rate is not None for found in volumes)
    is_unnamed = listing.rate is not None and table.roles[listing.rate] is None
    if not table.rows:
        report.skip(table.name, "the table has no rows")
    elif listing.rate is None and not can_join:
        report.skip(table.name, "no column holds a rate; call one 'Rate' or 'Loads/h'", warn=True)
    elif listing.kind is Kind.FLOWS and listing.rate_strength < 2 and (subject := other_subject(table, "")):
        report.skip(table.name, f"by {quoted(subject)} this list holds no flows", warn=True)
    elif others and (listing.is_guess or (is_unnamed and not can_join)):
        report.skip(
            table.name, "no header says that these are flows; head the columns from, to and rate", warn=True
        )
    else:
        if is_unnamed and not can_join:
            column = table.label(listing.rate or 0)
            message = f"No header names a rate, so column {column} is read as one. Check its unit."
            report.warn("no_header", table.name, message)
        return True
    return False
