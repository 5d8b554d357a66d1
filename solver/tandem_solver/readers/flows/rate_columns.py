"""Tells which column of a list holds the rate."""

from itertools import combinations
from math import isclose

from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.cells.qualifiers import qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import text
from tandem_solver.readers.cells.times import clock_hours
from tandem_solver.readers.cells.units import Period, periods_in
from tandem_solver.readers.cells.vocabulary import CARRIERS, FLOW, LOADS, PIECES, is_total, plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.cutting import Table

_COMPARED_ROWS = 200
_MOST_PARTS = 10  # columns that are tried as the parts of a total


def numeric(table: Table, columns: list[int]) -> list[int]:
    """The given columns that have no role yet and hold a number."""
    free = [column for column in columns if table.use_of(column) is None]
    return [column for column in free if any(numeral(row.cells[column]) for row in table.rows)]


def first_figures(table: Table, column: int) -> list[float]:
    cells = (row.cells[column] for row in table.rows[:_COMPARED_ROWS])
    return [
        found.value("," if "," in text(cell) else ".") if (found := numeral(cell)) else 0.0 for cell in cells
    ]


def rate_column(table: Table, report: Report, guess: bool) -> int | None:
    """Loads before pieces, a named period before none, hours before other periods. A tie is refused."""
    if declared := [column for column, role in table.declared.items() if role in ("rate", "interval")]:
        return declared[0]
    named = [column for column in table.having(Role.RATE) if table.use_of(column) is None]
    unnamed = [
        column for column in numeric(table, table.having(None)) if not qualifier_of(table.header[column])
    ]
    timed = [
        c for c in table.having(Role.INTERVAL) if any(numeral(v) or clock_hours(v) for v in table.values(c))
    ]
    candidates = (
        numeric(table, named + table.having(Role.UNIT))
        or [column for column in named if any(cell != "" for cell in table.values(column))]
        or timed
    )
    if not candidates and guess:
        candidates = [c for c in unnamed if not counts_rows(table, c)] or [c for c in unnamed if c]
    best = best_ranked(table, _without_packages(table, candidates))
    if best and (total := _total_of(table, best, list(dict.fromkeys(candidates + unnamed)))) is not None:
        return total
    if len(best) > 1:
        flags = [table.ask(column, "interval" if best == timed else "rate") for column in best]
        report.refuse(
            table.place(max(table.top, 0), best[1]),
            f"Columns {listed(map(table.label, best))} could each be the rate. "
            f"Choose one, as with {flags[0]}. If you give that role to several columns, they are added up.",
        )
    return next(iter(best or named), None)


def _without_packages(table: Table, columns: list[int]) -> list[int]:
    """Cartons and trays often travel on something else, so they go only before bare pieces."""
    words = {column: plain(table.header[column]) for column in columns}
    others = [c for c in columns if FLOW.search(words[c]) or not CARRIERS.search(words[c])]
    are_pieces = all(PIECES.search(words[c]) for c in others) and not table.having(Role.PER_LOAD)
    return ([c for c in columns if c not in others] if are_pieces else others) or columns


def best_ranked(table: Table, columns: list[int]) -> list[int]:
    ranks = {column: _rank(table.header[column]) for column in columns}
    return [c for c, rank in ranks.items() if not any(_outranks(other, rank) for other in ranks.values())]


def _rank(header: str) -> tuple[bool, bool, bool, bool]:
    words, periods = plain(header), periods_in(header)
    return bool(LOADS.search(words)), bool(periods), Period("hour") in periods, bool(FLOW.search(words))


def _outranks(one: tuple[bool, ...], other: tuple[bool, ...]) -> bool:
    """Neither of "Containers" and "Demand/day" outranks the other."""
    return one > other and one[1] >= other[1]


def _total_of(table: Table, best: list[int], columns: list[int]) -> int | None:
    """The sum of other columns, as "All" is of pallets and cages. It or a part is the likeliest rate."""
    figures = {column: first_figures(table, column) for column in columns[:_MOST_PARTS]}
    for total in sorted(figures, key=lambda column: not is_total(table.header[column])):
        # Only a header or a number of rows tells a sum from chance.
        if not is_total(table.header[total]) and len(set(figures[total])) < 3:
            continue
        others = [column for column in figures if column != total]
        for parts in (group for size in range(len(others), 1, -1) for group in combinations(others, size)):
            sums = map(sum, zip(*(figures[column] for column in parts), strict=True))
            fits = all(isclose(a, b, rel_tol=0.02) for a, b in zip(sums, figures[total], strict=True))
            if fits and {total, *parts} & set(best) and not _has_empty_trips(table, parts):
                for column in parts:
                    table.use(column, "ignore")
                _lend_period(table, total, parts)
                return total
    return None


def _has_empty_trips(table: Table, parts: tuple[int, ...]) -> bool:
    """A total of loaded trips and returns counts what the design works out itself."""
    return any(
        {"empty", "return", "returns", "vide", "vacio"} & set(plain(table.header[c]).split()) for c in parts
    )


def _lend_period(table: Table, total: int, parts: tuple[int, ...]) -> None:
    """A bare "Total" counts what its parts count, over the same period."""
    if table.roles[total] is None and not periods_in(table.header[total]):
        table.speaks_for[total] = parts[0]
    table.roles[total] = Role.RATE


def counts_rows(table: Table, column: int) -> bool:
    cells = list(map(text, table.values(column)))
    return any(cells == [str(number + first) for number in range(len(cells))] for first in (0, 1))
