"""Reads a list of flows."""

import re
from math import isclose

from tandem_solver.readers.amounts import Amounts, unused_columns
from tandem_solver.readers.context import Context
from tandem_solver.readers.directory import Directory
from tandem_solver.readers.listings import Listing
from tandem_solver.readers.numbers import numeral
from tandem_solver.readers.report import counted, listed
from tandem_solver.readers.tables import Table
from tandem_solver.readers.traffic import Traffic
from tandem_solver.readers.vocabulary import Role, plain

_RETURN = re.compile(
    r"\b(?:return|back|reverse|both|bidirectional|two way|direction|ruck\w*|richtung|retour|sens)\b"
)


def read_flow_list(listing: Listing, directory: Directory, context: Context) -> Traffic:
    table, report = listing.table, context.report
    _drop_bare_total(table, listing)
    amounts = Amounts(table, context, listing.rate, listing.per_load)
    divides = listing.per_load is not None and not amounts.counts_loads
    names = directory.naming_of(cell for column in listing.stations for cell in table.values(column))
    traffic = Traffic(table.name)
    blank, idle = [], 0
    for row in table.rows:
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
    for column, title in enumerate(table.header):
        if _RETURN.search(plain(title)) and column not in (*listing.stations, listing.rate):
            message = f"Column {table.label(column)} is not used. Give each direction a row of its own."
            report.warn("one_direction", table.name, message)
    return traffic


def _drop_bare_total(table: Table, listing: Listing) -> None:
    """A sum below the rates need not say that it is one."""
    if table.rows and all(table.rows[-1].cells[column] == "" for column in listing.stations):
        numerals = [numeral(cell) for cell in table.values(listing.rate or 0)]
        for mark in ".,":
            *rates, last = (found.value(mark) if found else 0 for found in numerals)
            if isclose(sum(rates), last, rel_tol=0.01):
                table.rows.pop()
                return
