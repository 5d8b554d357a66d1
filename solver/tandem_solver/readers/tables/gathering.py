"""Finds every table on the sheets, and reads the traffic from them."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TypeVar

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.context import Context
from tandem_solver.readers.flows.chart_codes import name_coded_columns
from tandem_solver.readers.flows.chart_finding import Chart, find_charts
from tandem_solver.readers.flows.charts import Position, other_subject, read_chart
from tandem_solver.readers.flows.flow_lists import read_flow_list
from tandem_solver.readers.flows.listings import Kind, Listing, find_listings, guess_listings
from tandem_solver.readers.flows.periods import Parts, name_by_titles, split_by_period, warn_of_gaps, within
from tandem_solver.readers.flows.rate_columns import numeric
from tandem_solver.readers.flows.routings import rate_source, read_routings
from tandem_solver.readers.flows.traffic import Traffic, check_flow_count
from tandem_solver.readers.limits import MAX_TABLES
from tandem_solver.readers.logs.hours import total_hours
from tandem_solver.readers.logs.move_logs import read_move_log
from tandem_solver.readers.tables.accounting import account_for_columns, account_for_titles
from tandem_solver.readers.tables.cutting import Table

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
        name_coded_columns(sheets, directory, report)
        listings = limited(found for sheet in sheets for found in find_listings(sheet, directory, context))
        charts = limited(found for sheet in sheets for found in find_charts(sheet, directory))
        listings += limited(found for sheet in sheets for found in guess_listings(sheet, directory, context))
        context.tables += [listing.table for listing in listings] + [chart.table for chart in charts]
        return cls(listings, charts)

    def read(self, directory: Directory, positions: Sequence[Position], context: Context) -> list[Traffic]:
        report = context.report
        traffic: list[Traffic] = []
        read: dict[Table, None] = {}
        for chart in self.charts:
            if part := read_chart(chart, directory, positions, context):
                traffic.append(part)
                read[chart.table] = None
        volumes = [found for found in self.listings if found.kind is Kind.VOLUMES and found.table.rows]
        for listing in sorted(self.listings, key=lambda found: found.is_guess or found.is_untimed_log):
            if listing.kind is Kind.VOLUMES or not _is_traffic(listing, volumes, bool(traffic), context):
                continue
            parts, drawn_on = _read_listing(listing, volumes, directory, context)
            traffic += parts
            read |= dict.fromkeys([listing.table, *drawn_on])
            check_flow_count(sum(len(part.flows) for part in traffic), listing.table.name)
        for listing in volumes:
            if listing.table not in read:
                report.skip(listing.table.name, "no routing needs these figures of products", warn=True)
        for table in read:
            account_for_titles(table, report)
            if table.kind != "chart":
                account_for_columns(table, report)
        name_by_titles(traffic, {table.name: table for table in read}, report)
        warn_of_gaps(traffic, report)
        return traffic


def _read_listing(
    listing: Listing, volumes: list[Listing], directory: Directory, context: Context
) -> tuple[list[Traffic], list[Table]]:
    """The traffic of each period, and the tables of products that it drew on."""
    if listing.kind is Kind.MOVES:
        return read_move_log(listing, directory, context), []
    parts = split_by_period(listing, context.report)
    if listing.kind is Kind.FLOWS:
        return [read_flow_list(part, directory, context) for part in parts.values()], []
    rated = rate_source(listing, volumes, context)
    demands: Parts = {None: rated} if rated is listing else split_by_period(rated, context.report)
    if list(demands) == [None]:
        pairs = [(part, part if rated is listing else rated) for part in parts.values()]
    else:
        periods = [period for period in dict.fromkeys([*demands, *parts]) if period is not None]
        pairs = [(within(parts, period), within(demands, period)) for period in periods]
    others = [found for found in volumes if found is not rated]
    found = [read_routings(part, demand, others, directory, context) for part, demand in pairs]
    return [traffic for traffic, _ in found], [table for _, tables in found for table in tables]


def _counts_as_orders(listing: Listing, others: bool, context: Context) -> bool:
    """Pairs of stations without rates, times or ids may also be a list of distances or links."""
    table = listing.table
    if not (total_hours(table, context) or (context.options.hours_per_day and not others)):
        return False
    if "order" in map(table.use_of, range(len(table.columns))) and not others:
        return True
    pairs = set(zip(*map(table.values, listing.stations), strict=True))
    if len(pairs) == len(table.rows) and (others or numeric(table, table.having(Role.MEASURE))):
        return False
    context.report.warn("no_header", table.name, "No column holds a rate, so each row is read as one move.")
    return True


def _is_traffic(listing: Listing, volumes: list[Listing], others: bool, context: Context) -> bool:
    table, report = listing.table, context.report
    can_join = listing.kind in (Kind.ROUTINGS, Kind.STEPS) and any(
        found.rate is not None for found in volumes
    )
    is_unnamed = listing.rate is not None and table.roles[listing.rate] is None and not listing.period_rates
    if not table.rows:
        report.skip(table.name, "the table has no rows")
    elif listing.kind is Kind.MOVES and (listing.times or _counts_as_orders(listing, others, context)):
        return True
    elif listing.kind is Kind.MOVES or (listing.rate is None and not can_join):
        figures = numeric(table, table.having(None, Role.MEASURE))
        mend = (
            f"name one, as with {table.ask(figures[-1], 'rate')}" if figures else "add one called 'Loads/h'"
        )
        if listing.kind is Kind.MOVES:
            mend += ". If each row is a move, give the working hours that they cover with --hours-per-period"
            table.kind = "unread"
        report.skip(table.name, f"no column holds a rate; {mend}", warn=True)
    elif (
        listing.kind is Kind.FLOWS
        and listing.rate_strength < 2
        and Role.INTERVAL not in table.roles
        and (subject := other_subject(table, ""))
    ):
        report.skip(table.name, f"{quoted(subject)} shows that this list holds no flows", warn=True)
    elif others and (listing.is_guess or (is_unnamed and not can_join)):
        report.skip(
            table.name, "no header says that these are flows; name the columns from, to and rate", warn=True
        )
    else:
        if is_unnamed and not can_join:
            column = table.label(listing.rate or 0)
            message = f"No header names a rate, so column {column} is read as the rate. Check its unit."
            report.warn("no_header", table.name, message)
        return True
    return False
