"""Finds the tables that list flows, routings or volumes, and tells their kinds by headers and content."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from enum import Enum, auto

from tandem_solver.readers.cells.numbers import looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Sheet, is_comment
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.units import periods_in
from tandem_solver.readers.cells.vocabulary import FLOW, is_total, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.period_columns import period_columns, period_rates
from tandem_solver.readers.flows.rate_columns import rate_column
from tandem_solver.readers.flows.routing_cells import split_path
from tandem_solver.readers.flows.statuses import drop_void_rows
from tandem_solver.readers.flows.traffic import check_flow_count
from tandem_solver.readers.logs.columns import count_column, find_log, merge_if_log
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.headers import header_rows, headers, spans
from tandem_solver.readers.tables.station_columns import (
    numbered_steps,
    path_column,
    station_columns,
    unread_columns,
    way_between,
    with_ends,
)
from tandem_solver.schema.files.columns import TableKind

_EXTRAS = {Role.RATE, Role.PER_LOAD, Role.LOT, Role.UNIT, Role.STEP, Role.SEQUENCE, Role.MEASURE}
_EXTRAS |= {Role.INTERVAL, Role.HOURS}
_AMOUNTS = (Role.RATE, Role.INTERVAL, Role.PER_LOAD, Role.LOT)
_MOST_GUESSES = 50  # rows of one sheet that are tried as the start of a table without a known header


class Kind(Enum):
    FLOWS = auto()  # a row is a flow
    ROUTINGS = auto()  # a row is a routing, with its steps in columns or in one cell
    STEPS = auto()  # a row is a step of a routing
    VOLUMES = auto()  # a row is a product's rate, for routings that have none
    MOVES = auto()  # a row is one transport


_TABLE_KINDS: dict[Kind, TableKind] = {
    Kind.FLOWS: "flows",
    Kind.ROUTINGS: "routings",
    Kind.STEPS: "steps",
    Kind.VOLUMES: "products",
    Kind.MOVES: "moves",
}


@dataclass
class Listing:
    kind: Kind
    table: Table
    stations: list[int]  # the columns that name stations
    rate: int | None = None
    sizes: list[int] = field(default_factory=list)  # the columns that may say how much makes a load
    times: list[int] = field(default_factory=list)  # of a log: its date and time, in one column or two
    period_columns: list[int] = field(default_factory=list)  # whose cells name each row's period
    period_rates: dict[str, int] = field(
        default_factory=dict
    )  # where each period has its own column of rates
    period: str | None = None  # of a part that is split off
    void_rows: list[Row] = field(default_factory=list)  # left out for their status

    @property
    def rate_strength(self) -> int:
        """How surely the rate's column holds a rate: 0 without one, 3 with a period, 4 if declared."""
        if self.rate is None:
            return 0
        header = self.table.header[self.rate]
        if self.rate in self.table.declared:
            return 4
        is_named = bool(FLOW.search(plain(header)))
        return 3 if periods_in(header) else 2 if is_named or self.kind is Kind.VOLUMES else 1

    @property
    def is_untimed_log(self) -> bool:
        return self.kind is Kind.MOVES and not self.times

    @property
    def is_guess(self) -> bool:
        """Only the content says that this is traffic."""
        rated = self.rate is not None and self.table.roles[self.rate] is not None
        return not rated and not {Role.FROM, Role.PRODUCT, Role.ROUTE, Role.STEP} & set(self.table.roles)


def find_listings(sheet: Sheet, directory: Directory, context: Context) -> Iterator[Listing]:
    def is_header(table: Table) -> bool:
        titles = [title for title in table.header if title]
        named = sum(map(directory.knows_by_word, titles))
        is_whole = {Role.FROM, Role.TO, Role.RATE} <= set(table.roles)  # even with stations From and To
        # Stations below the rate's title make it the corner of a chart.
        is_whole = is_whole and not any(
            map(directory.knows_by_word, table.sample()[table.roles.index(Role.RATE)])
        )
        is_data = (2 * named >= len(titles) and not is_whole) or (
            named > 0 and any(map(looks_numeric, titles))
        )
        return not is_data and _classify(table, directory) is not None

    for row in header_rows(sheet):
        # Tables with a rate go first, because an empty column may stand between the stations and the rate.
        for is_whole in (lambda table: Role.RATE in table.roles and is_header(table), is_header):
            for table in headers(sheet, row, is_whole, _EXTRAS):
                if listing := _classify(table, directory):
                    yield _take(listing, directory, context)


def guess_listings(sheet: Sheet, directory: Directory, context: Context) -> Iterator[Listing]:
    """What is left once the charts are taken: rows of stations under no header, or an unknown one."""
    tries = 0
    for row, cells in sheet.filled_rows():
        if len(cells) - cells.count("") < 2 or (tries := tries + 1) > _MOST_GUESSES:
            continue
        for span in spans(sheet, row):
            steps = [step for cell in sheet.cells(row, span) for step in split_path(cell, directory.knows)]
            is_traffic = sum(map(directory.knows, steps)) > 1 and len(span) > 1
            # Below a row of stations that was no table's first, this one is not either.
            is_traffic = is_traffic and sum(map(directory.knows_by_word, sheet.cells(row - 1, span))) < 2
            if is_traffic and (listing := _classify(Table.above(sheet, row, span), directory)):
                yield _take(listing, directory, context)


def _classify(table: Table, directory: Directory) -> Listing | None:
    sample, roles = table.sample(), set(table.roles)
    hits = [sum(map(directory.knows, cells)) for cells in sample]
    sources, targets = table.having(Role.FROM), table.having(Role.TO)
    ends = [max(columns, key=hits.__getitem__) for columns in (sources, targets) if columns]
    if len(ends) == 2 and (
        hits[ends[0]] or hits[ends[1]] or not roles & {Role.STATION, Role.ROUTE, Role.STEP}
    ):
        way = way_between(table, ends, directory)
        return Listing(Kind.ROUTINGS, table, way) if way else Listing(Kind.FLOWS, table, ends)
    if steps := numbered_steps(table, hits) or path_column(table, sample, directory):
        return Listing(Kind.ROUTINGS, table, with_ends(table, steps, hits))
    columns = station_columns(table, sample, directory)
    if len(columns) == 2 and (Role.SEQUENCE not in roles or ends):
        backwards = columns[0] in targets or columns[1] in sources
        return Listing(Kind.FLOWS, table, columns[::-1] if backwards else columns)
    named = [column for column in columns if table.roles[column] is Role.STATION]
    if len(columns) > 2 and not (named and Role.SEQUENCE in roles):
        return Listing(Kind.ROUTINGS, table, columns)
    is_ordered = Role.SEQUENCE in roles and bool(roles & {Role.NAME, Role.ROUTE, Role.VARIANT, None})
    if (Role.PRODUCT in roles or is_ordered) and (columns := named or columns or table.having(Role.STATION)):
        return Listing(Kind.STEPS, table, columns[:1])
    if Role.PRODUCT in roles and roles & set(_AMOUNTS):
        routes = table.having(Role.ROUTE, Role.STEP)
        return Listing(Kind.ROUTINGS if routes else Kind.VOLUMES, table, routes)
    return None


def _take(listing: Listing, directory: Directory, context: Context) -> Listing:
    if listing.kind is Kind.ROUTINGS:
        _widen(listing)
    table, stations = listing.table, listing.stations
    amounts = table.having(*_AMOUNTS)
    products = table.having(Role.PRODUCT)
    figures = [column for column in amounts if column not in stations]

    def is_data(row: Row) -> bool:
        cells = row.cells
        if any(directory.knows_by_word(cells[column]) for column in figures):
            return False  # the header of a chart
        ends = [cells[column] for column in stations]
        if listing.kind is Kind.ROUTINGS:
            ends = split_path(ends[0], directory.knows) + ends[1:]
        if any(is_total(cell) and not directory.knows(cell) for cell in ends or cells):
            return False
        if any(map(directory.knows, ends)):
            return not is_comment(cells[0]) or directory.knows(cells[0])
        if listing.kind in (Kind.STEPS, Kind.VOLUMES) and products and not is_total(cells[products[0]]):
            below = table.below(row).cells
            is_heading = bool(stations) and below[products[0]] == "" and directory.knows(below[stations[0]])
            return cells[products[0]] != "" and (is_heading or any(numeral(cells[c]) for c in amounts))
        return "" not in ends[:2] and not is_comment(cells[0]) and any(numeral(cells[c]) for c in amounts)

    if stations and (unread := unread_columns(table, stations, directory)):
        named = listed(map(table.label, unread))
        context.report.skip(
            table.sheet.place(max(table.top, 0), table.columns[unread[0]]),
            f"the stations in column {named}",
            warn=True,
        )
    # A header such as "Transport order" reads like a rate, but its ids never come twice.
    sample = table.sample()
    counts = [column for column in figures if len(set(sample[column])) < len(sample[column])]
    table.take_rows(
        [*(stations[:2] if listing.kind is Kind.FLOWS else products[:1] + stations[:1]), *amounts[:1]],
        is_data,
        [*stations, *counts] if listing.kind is Kind.FLOWS else [],
    )
    _assign_columns(listing, context)
    return listing


def _assign_columns(listing: Listing, context: Context) -> None:
    table, stations, kind, report = listing.table, listing.stations, listing.kind, context.report
    for column, role in zip(stations, _station_roles(listing), strict=False):
        table.use(column, role)
    # These may be named once for several rows, so they must outlive a row that is left out.
    group = (
        stations[:1] if kind is Kind.FLOWS else table.having(Role.PRODUCT)[:1] if kind is Kind.STEPS else []
    )
    is_merged = kind is Kind.FLOWS and merge_if_log(table, stations, context)
    listing.void_rows = drop_void_rows(table, group, report)
    if kind is Kind.FLOWS and (times := find_log(table, stations, is_merged, context)) is not None:
        listing.kind, listing.times, listing.rate = Kind.MOVES, times, count_column(table, report)
        listing.period_columns = [column for column, role in table.declared.items() if role == "period"]
        for column in listing.period_columns:
            table.use(column, "period")
    else:
        check_flow_count(len(table.rows) - 1, table.name)
        listing.period_rates = period_rates(table)
        listing.rate = next(iter(listing.period_rates.values()), None)
        if listing.rate is None:
            listing.period_columns = period_columns(table)
            listing.rate = rate_column(table, report, guess=kind in (Kind.FLOWS, Kind.ROUTINGS))
    table.kind = _TABLE_KINDS[listing.kind]
    sizes = table.having(Role.PER_LOAD) + table.having(Role.LOT)
    listing.sizes = [column for column in sizes if any(cell != "" for cell in table.values(column))]
    rates = [
        listing.rate,
        *listing.period_rates.values(),
        *(c for c in table.declared if table.roles[c] is Role.RATE),
    ]
    figures = [*rates, *listing.sizes, *table.having(Role.HOURS)]
    table.figures = [column for column in dict.fromkeys(figures) if column is not None]


def _station_roles(listing: Listing) -> list[str]:
    if listing.kind is Kind.FLOWS:
        return ["from", "to"]
    if listing.kind is Kind.STEPS:
        return ["station"]
    roles = [listing.table.roles[column] for column in listing.stations]
    return ["route" if role is Role.ROUTE or len(roles) == 1 else "step" for role in roles]


def _widen(listing: Listing) -> None:
    """Steps may run on past the last header."""
    table, last = listing.table, max(listing.stations)
    sheet, start = table.sheet, table.columns.start
    used = {c for cells in sheet.rows[table.top + 1 :] for c, cell in enumerate(cells) if cell != ""}
    while start + last + 1 in used and sheet.cell(table.top, start + last + 1) == "":
        if any(table.header) or last + 1 >= len(table.header):
            listing.stations.append(last := last + 1)
        else:
            break
    header = table.header + [""] * (last + 1 - len(table.header))
    listing.table = Table(sheet, table.top, range(start, start + len(header)), header)
