"""Splits traffic into periods: by a list's columns, or by the titles of several tables."""

from collections import Counter
from dataclasses import replace
from itertools import combinations
from pathlib import PurePath

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.qualifiers import EVERY_PERIOD, PERIOD_NAME
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Exact, printable_name, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.listings import Kind, Listing
from tandem_solver.readers.flows.period_columns import TEMPLATE_HEADER
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.limits import MAX_PERIODS, MAX_TEXT

Parts = dict[str | None, Listing]  # under None, what holds in every period


def split_by_period(listing: Listing, report: Report) -> Parts:
    if listing.period_rates:
        return {name: replace(listing, rate=rate, period=name) for name, rate in listing.period_rates.items()}
    if not listing.period_columns:
        return {None: listing}
    table, columns = listing.table, listing.period_columns
    rows: dict[str | None, list[Row]] = {}
    spellings: dict[str, str] = {}
    is_exact = table.header[columns[0]] == TEMPLATE_HEADER
    for row, *parts in zip(table.rows, *(_names(listing, column, report) for column in columns), strict=True):
        name = printable_name(" ".join(filter(None, parts)) if parts[1:] else parts[0])[:MAX_TEXT]
        if not is_exact and not isinstance(parts[0], Exact):
            name = spellings.setdefault(loosely(name), name)
        rows.setdefault(name or None, []).append(row)
        if name and not all(parts):
            blank = columns[parts.index("")]
            report.refuse(
                table.place(row.number, blank), "A part of the period's name is missing. Fill in this cell."
            )
    if len(rows.keys() - {None}) > MAX_PERIODS:
        detail = (
            f"Column {listed(map(table.label, columns))} names {len(rows):,} periods, and the limit is "
            f"{MAX_PERIODS}. Keep only the rows of the periods that matter. To add all rows up, pass "
            f"{table.ask(columns[0], 'ignore')}."
        )
        raise InputError(Problem(table.name, detail))
    return {name: replace(listing, table=table.part(part), period=name) for name, part in rows.items()}


def _names(listing: Listing, column: int, report: Report) -> list[str]:
    """Each row's period, or "" for every period. A blank below a name that stands once is that name."""
    table = listing.table
    names = [text(cell) for cell in table.values(column)]
    if table.header[column] == TEMPLATE_HEADER:
        return names
    counts = Counter(filter(None, names))
    products = table.having(Role.PRODUCT)[:1] if listing.kind is Kind.STEPS else []
    is_named_once = names[0] != "" and max(counts.values()) == 1
    for number, row in enumerate(table.rows[1:], 1):
        if not names[number] and (is_named_once or any(row.cells[c] == "" for c in products)):
            names[number] = names[number - 1]
    if blank := [str(row.number + 1) for row, name in zip(table.rows, names, strict=True) if not name]:
        message = (
            f"Column {table.label(column)} is blank in row {listed(blank)}. "
            "Such a row counts in every period."
        )
        report.warn("blank_period", table.name, message)
    common = {name for name in counts if EVERY_PERIOD.fullmatch(plain(name)) and not isinstance(name, Exact)}
    return ["" if name in common else name for name in names]


def within(parts: Parts, period: str | None) -> Listing:
    """All that holds in one period: its own rows, and those of every period."""
    found = [parts[name] for name in dict.fromkeys([period, None]) if name in parts]
    listing = found[0] if found else next(iter(parts.values()))
    if len(found) == 1:
        return replace(listing, period=period)
    rows = sorted((row for part in found for row in part.table.rows), key=lambda row: row.number)
    return replace(listing, table=listing.table.part(rows), period=period)


def name_by_titles(traffic: list[Traffic], tables: dict[str, Table], report: Report) -> None:
    """Tables for the same pairs of stations under "Day shift" and "Night shift" are periods, and no sum."""
    if not 1 < len(traffic) <= MAX_PERIODS or any(part.period for part in traffic):
        return
    names = [_title_name(tables[part.place]) for part in traffic]
    named = [(name, part) for name, part in zip(names, traffic, strict=True) if name]
    if any(
        one != other and a.rates.keys() & b.rates.keys() for (one, a), (other, b) in combinations(named, 2)
    ):
        for name, part in named:
            part.period = name
        periods = listed(map(repr, dict.fromkeys(name for name, _ in named)))
        message = (
            f"Because of their titles, the tables are read as the periods {periods}. "
            "To add them up, change the titles."
        )
        report.warn("periods_from_titles", named[0][1].place, message)


def _title_name(table: Table) -> str | None:
    around = [table.header[0] if table.kind == "chart" else "", *table.titles[:2], table.sheet.title or ""]
    around.append(PurePath(table.sheet.file).stem)
    return next((" ".join(found) for words in around if (found := PERIOD_NAME.findall(words))), None)


def warn_of_gaps(traffic: list[Traffic], report: Report) -> None:
    """Years in one table and shifts in another do not combine."""
    named: dict[str, set[str]] = {}
    for part in traffic:
        if part.period is not None:
            named.setdefault(part.place, set()).add(part.period)
    several = [(place, names) for place, names in named.items() if len(names) > 1]
    for (place, names), (other, others) in combinations(several[:20], 2):
        if not names & others:
            message = f"This table and {other} name different periods. No period holds the flows of both."
            report.warn("periods_differ", place, message)
