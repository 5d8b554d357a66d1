"""Reads a list of flows."""

from itertools import pairwise
from math import isclose

from tandem_solver.readers.cells.numbers import is_nothing, numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.amounts import Amounts, in_period, unused_columns
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.flows.load_sizes import LoadSizes
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.wording import counted


def read_flow_list(listing: Listing, directory: Directory, context: Context) -> Traffic:
    table, report = listing.table, context.report
    _drop_bare_total(table, listing)
    amounts = Amounts(listing, context)
    sizes = LoadSizes(table, listing.sizes, context, amounts.header, is_flow=True)
    table.use(next(iter(table.having(Role.PRODUCT)), None), "product")
    _fill_senders(listing, report)
    names = directory.naming_of(cell for column in listing.stations for cell in table.values(column))
    traffic = Traffic(table.name, listing.period)
    blank, idle, last_steps = [], 0, _last_steps(table)
    for row in table.rows:
        if row.number in last_steps and is_nothing(row.cells[listing.stations[1]]):
            idle += 1
            continue
        ends = []
        for column in listing.stations:
            if (station := names.find(row.cells[column])) is None:
                names.refuse(row.cells[column], table.place(row.number, column), report)
            else:
                ends.append(station)
        rate = amounts.rate(row)
        if rate and sizes.divides:
            rate /= _size(sizes, row, table, report)
        if rate is None and amounts.is_blank(row):
            blank.append(str(row.number + 1))
        elif rate and len(ends) == 2 and ends[0] != ends[1]:
            traffic.flows.append((ends[0], ends[1], rate))
        else:
            idle += 1
    source, target = map(table.label, listing.stations)
    summary = f"a list of {counted(len(traffic.flows), 'flow')} from column {source} to {target}"
    left_out = f" Left out: {counted(idle, 'row')} with no load to move." if idle else ""
    rated = f"{amounts.description}{sizes.description}"
    report.note(table.name, f"{in_period(listing)}{summary}, with {rated}.{left_out}{unused_columns(table)}")
    amounts.check_totals()
    if blank and not listing.period_rates:
        report.warn("blank_rate", table.name, f"No rate is given in row {listed(blank)}, so it is read as 0.")
    if (
        repeats := len(traffic.flows) - len({flow[:2] for flow in traffic.flows})
    ) and Role.PRODUCT not in table.roles:
        message = f"A pair of stations is repeated in {counted(repeats, 'row')}. The rates are added up."
        report.warn("repeated_flows", table.name, message)
    _warn_of_direction(listing, report)
    return traffic


def _size(sizes: LoadSizes, row: Row, table: Table, report: Report) -> float:
    if (size := sizes.read(row) or sizes.fallback()) is None:
        place = table.place(row.number, sizes.column or 0)
        report.warn("pieces_as_loads", place, "This is blank, so each unit is one load.")
    return size or 1.0


def _last_steps(table: Table) -> set[int]:
    """In a list of operations, the last row of each product. It has no next station."""
    products = table.having(Role.PRODUCT) if Role.SEQUENCE in table.roles else []
    return set({row.cells[column]: row.number for column in products[:1] for row in table.rows}.values())


def _fill_senders(listing: Listing, report: Report) -> None:
    """A pivot table names each sender once, in the first of its rows. One blank alone is a slip."""
    table, (source, target) = listing.table, listing.stations
    cells = table.values(source)
    named = [cell for cell in cells if cell != ""]
    if len(cells) - len(named) < 2 or len(set(named)) < len(named) or "" in table.values(target):
        return
    for above, row in pairwise(table.rows):
        if row.cells[source] == "":
            row.cells[source] = above.cells[source]
    report.warn(
        "blank_sender", table.name, f"A blank in column {table.label(source)} is read as the one above."
    )


def _warn_of_direction(listing: Listing, report: Report) -> None:
    table = listing.table
    is_headed = listing.rate is not None and table.roles[listing.rate] is not None
    if is_headed and not any(table.roles[column] in (Role.FROM, Role.TO) for column in listing.stations):
        source, target = map(table.label, listing.stations)
        flags = " ".join(map(table.ask, listing.stations, ("to", "from")))
        message = f"Loads are read as going from {source} to {target}. For the reverse, pass {flags}."
        report.warn("flow_direction", table.name, message)


def _drop_bare_total(table: Table, listing: Listing) -> None:
    """A sum below the rates need not say that it is one."""
    if table.rows and all(table.rows[-1].cells[column] == "" for column in listing.stations):
        numerals = [numeral(cell) for cell in table.values(listing.rate or 0)]
        for mark in ".,":
            *rates, last = (found.value(mark) if found else 0 for found in numerals)
            if isclose(sum(rates), last, rel_tol=0.01):
                table.rows.pop()
                return
