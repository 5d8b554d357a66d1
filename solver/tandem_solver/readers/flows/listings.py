"""Finds the tables that list flows, routings or volumes, and tells their kinds by headers and content."""

from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum, auto

from tandem_solver.readers.cells.numbers import looks_numeric, numeral
from tandem_solver.readers.cells.sheets import Sheet
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.units import periods_in
from tandem_solver.readers.cells.vocabulary import FLOW, Role, is_total, plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.amounts import load_column, rate_column
from tandem_solver.readers.flows.routing_cells import split_path
from tandem_solver.readers.flows.traffic import check_flow_count
from tandem_solver.readers.tables.cutting import Row, Table, header_rows, headers, spans
from tandem_solver.readers.tables.station_columns import (
    numbered_steps,
    path_column,
    station_columns,
    unread_columns,
    way_between,
    with_ends,
)

_EXTRAS = {Role.RATE, Role.PER_LOAD, Role.LOT, Role.UNIT, Role.STEP, Role.SEQUENCE, Role.MEASURE}
_MOST_GUESSES = 50  # rows of one sheet that are tried as the start of a table without a known header


class Kind(Enum):
    FLOWS = auto()  # a row is a flow
    ROUTINGS = auto()  # a row is a routing, with its steps in columns or in one cell
    STEPS = auto()  # a row is a step of a routing
    VOLUMES = auto()  # a row is a product's rate, for routings that have none


@dataclass
class Listing:
    kind: Kind
    table: Table
    stations: list[int]  # the columns that name stations
    rate: int | None = None
    per_load: int | None = None

    @property
    def rate_strength(self) -> int:
        """How surely the rate's column holds a rate: 0 without one, 3 where its header names a period."""
        if self.rate is None:
            return 0
        header = self.table.header[self.rate]
        is_named = bool(FLOW.search(plain(header)))
        return 3 if periods_in(header) else 2 if is_named or self.kind is Kind.VOLUMES else 1

    @property
    def is_guess(self) -> bool:
        """Only the content says that this is traffic."""
        rated = self.rate is not None and self.table.roles[self.rate] is not None
        return not rated and not {Role.FROM, Role.PRODUCT, Role.ROUTE, Role.STEP} & set(self.table.roles)


def find_listings(sheet: Sheet, directory: Directory, report: Report) -> Iterator[Listing]:
    def is_header(table: Table) -> bool:
        titles = [title for title in table.header if title]
        named = sum(map(directory.knows_by_word, titles))
        is_data = 2 * named >= len(titles) or (named > 0 and any(map(looks_numeric, titles)))
        return not is_data and _classify(table, directory) is not None

    for row in header_rows(sheet):
        # Tables with a rate go first, because an empty column may stand between the stations and the rate.
        for is_whole in (lambda table: Role.RATE in table.roles and is_header(table), is_header):
            for table in headers(sheet, row, is_whole, _EXTRAS):
                if listing := _classify(table, directory):
                    yield _take(listing, directory, report)


def guess_listings(sheet: Sheet, directory: Directory, report: Report) -> Iterator[Listing]:
    """What is left once the charts are taken: rows of stations under no header, or an unknown one."""
    tries = 0
    for row, cells in enumerate(sheet.rows):
        if len(cells) - cells.count("") < 2 or (tries := tries + 1) > _MOST_GUESSES:
            continue
        for span in spans(sheet, row):
            steps = [step for cell in sheet.cells(row, span) for step in split_path(cell, directory.knows)]
            is_traffic = sum(map(directory.knows, steps)) > 1 and len(span) > 1
            if is_traffic and (listing := _classify(Table.above(sheet, row, span), directory)):
                yield _take(listing, directory, report)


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
    if Role.PRODUCT in roles and roles & {Role.RATE, Role.PER_LOAD, Role.LOT}:
        routes = table.having(Role.ROUTE, Role.STEP)
        return Listing(Kind.ROUTINGS if routes else Kind.VOLUMES, table, routes)
    return None


def _take(listing: Listing, directory: Directory, report: Report) -> Listing:
    if listing.kind is Kind.ROUTINGS:
        _widen(listing)
    table, stations = listing.table, listing.stations
    amounts = table.having(Role.RATE, Role.PER_LOAD, Role.LOT)
    products = table.having(Role.PRODUCT)

    def is_data(row: Row) -> bool:
        cells = row.cells
        if any(directory.knows_by_word(cells[column]) for column in amounts if column not in stations):
            return False  # the header of a chart
        ends = [cells[column] for column in stations]
        if listing.kind is Kind.ROUTINGS:
            ends = split_path(ends[0], directory.knows) + ends[1:]
        if any(is_total(cell) and not directory.knows(cell) for cell in ends or cells):
            return False
        if any(map(directory.knows, ends)):
            return not str(cells[0]).startswith("# ") or directory.knows(cells[0])
        if listing.kind in (Kind.STEPS, Kind.VOLUMES) and products and not is_total(cells[products[0]]):
            below = table.below(row).cells
            is_heading = bool(stations) and below[products[0]] == "" and directory.knows(below[stations[0]])
            return cells[products[0]] != "" and (is_heading or any(numeral(cells[c]) for c in amounts))
        return (
            "" not in ends[:2]
            and not str(cells[0]).startswith("# ")
            and any(numeral(cells[c]) for c in amounts)
        )

    if stations and (unread := unread_columns(table, stations, directory)):
        named = listed(map(table.label, unread))
        report.skip(
            table.sheet.place(max(table.top, 0), table.columns[unread[0]]),
            f"the stations in column {named}",
            warn=True,
        )
    table.take_rows(
        [*(stations[:2] if listing.kind is Kind.FLOWS else products[:1] + stations[:1]), *amounts[:1]],
        is_data,
    )
    check_flow_count(len(table.rows) - 1, table.name)
    listing.rate = rate_column(table, stations, report, guess=listing.kind in (Kind.FLOWS, Kind.ROUTINGS))
    listing.per_load = load_column(table)
    table.figures = [column for column in (listing.rate, listing.per_load) if column is not None]
    return listing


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
