"""Reads a list of flows."""

import re
from itertools import pairwise
from math import isclose

from tandem_solver.readers.cells.numbers import is_nothing, numeral
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.vocabulary import AMOUNT, Role, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.amounts import Amounts, unused_columns
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.wording import counted

_RETURN = re.compile(
    r"\b(?:return|back|reverse|both|bidirectional|two way|direction|ruck\w*|richtung|retour|sens)\b"
)
_SELECTS = re.compile(r"\b(?:active|aktiv|include|status|scenario|szenario|mode|means|agv|transportmittel)\b")


def read_flow_list(listing: Listing, directory: Directory, context: Context) -> Traffic:
    table, report = listing.table, context.report
    _drop_bare_total(table, listing)
    amounts = Amounts(table, context, listing.rate, listing.per_load)
    divides = _is_in_units(amounts, report)
    _fill_senders(listing, report)
    names = directory.naming_of(cell for column in listing.stations for cell in table.values(column))
    traffic = Traffic(table.name)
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
        if rate and divides:
            rate /= amounts.per_load(row) or amounts.assume_single_units(row)
        if row.cells[listing.rate or 0] == "":
            blank.append(str(row.number + 1))
        elif rate and len(ends) == 2 and ends[0] != ends[1]:
            traffic.flows.append((ends[0], ends[1], rate))
        else:
            idle += 1
    source, target = map(table.label, listing.stations)
    summary = f"a list of {counted(len(traffic.flows), 'flow')} from column {source} to {target}"
    left_out = f" Left out: {counted(idle, 'row')} with no load to move." if idle else ""
    unused = unused_columns(table, [*listing.stations, listing.rate, listing.per_load if divides else None])
    report.note(
        table.name, f"{summary}, with {amounts.describe(amounts if divides else None)}.{left_out}{unused}"
    )
    amounts.check_totals()
    if blank:
        report.warn("blank_rate", table.name, f"No rate is given in row {listed(blank)}, so it is read as 0.")
    if (
        repeats := len(traffic.flows) - len({flow[:2] for flow in traffic.flows})
    ) and Role.PRODUCT not in table.roles:
        message = f"A pair of stations comes again in {counted(repeats, 'row')}. The rates are added up."
        report.warn("repeated_flows", table.name, message)
    _warn_of_columns(listing, report)
    return traffic


def _is_in_units(amounts: Amounts, report: Report) -> bool:
    """A "flow" or a "rate" is in loads by custom, so a size beside it leaves the question open."""
    table, rate, size = amounts.table, amounts.rate_column or 0, amounts.load_column
    if size is None or amounts.counts_loads:
        return False
    if amounts.counts_pieces or AMOUNT.search(plain(table.header[rate])):
        return True
    divides = table.roles[size] is Role.PER_LOAD
    message = (
        f"Column {table.label(rate)} is {'' if divides else 'not '}divided by {table.label(size)}. "
        f"If that is wrong, call it {'Loads/h' if divides else 'Units/h'!r}."
    )
    report.warn("units_or_loads", table.name, message)
    return divides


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


def _warn_of_columns(listing: Listing, report: Report) -> None:
    table = listing.table
    is_headed = listing.rate is not None and table.roles[listing.rate] is not None
    if is_headed and not any(table.roles[column] in (Role.FROM, Role.TO) for column in listing.stations):
        source, target = map(table.label, listing.stations)
        message = f"Loads are read as going from {source} to {target}. To be sure, call them 'From' and 'To'."
        report.warn("flow_direction", table.name, message)
    for column, title in enumerate(table.header):
        if column in (*listing.stations, listing.rate):
            continue
        if _RETURN.search(plain(title)):
            message = f"Column {table.label(column)} is not used. Give each direction a row of its own."
            report.warn("one_direction", table.name, message)
        elif _SELECTS.search(plain(title)) and len(set(table.values(column))) > 1:
            message = (
                f"Every row counts, whatever column {table.label(column)} says. Take out those not meant."
            )
            report.warn("all_rows_count", table.name, message)


def _drop_bare_total(table: Table, listing: Listing) -> None:
    """A sum below the rates need not say that it is one."""
    if table.rows and all(table.rows[-1].cells[column] == "" for column in listing.stations):
        numerals = [numeral(cell) for cell in table.values(listing.rate or 0)]
        for mark in ".,":
            *rates, last = (found.value(mark) if found else 0 for found in numerals)
            if isclose(sum(rates), last, rel_tol=0.01):
                table.rows.pop()
                return
