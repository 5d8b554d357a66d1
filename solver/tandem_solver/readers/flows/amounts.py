"""The columns of a list that say how much moves: the rate, and the units in a load."""

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.measures import Rates
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.units import Period, is_count, periods_in
from tandem_solver.readers.cells.vocabulary import FLOW, LOADS, PIECES, Role, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.limits import MAX_RATE

_MEND = "If that is wrong, add a column 'Units per load'."


def _numeric(table: Table, columns: list[int]) -> list[int]:
    return [column for column in columns if any(numeral(row.cells[column]) for row in table.rows)]


def rate_column(table: Table, used: list[int], report: Report, guess: bool) -> int | None:
    """Loads before pieces, a named period before none, hours before other periods. A tie is refused."""
    named = [c for c in table.having(Role.RATE) if c not in used]
    candidates = _numeric(table, named + table.having(Role.UNIT)) or [
        c for c in named if any(cell != "" for cell in table.values(c))
    ]
    if not candidates and guess:
        unnamed = [c for c in _numeric(table, table.having(None)) if c not in used]
        candidates = [c for c in unnamed if not _counts_rows(table, c)] or [c for c in unnamed if c]

    ranks = {column: _rank(table.header[column]) for column in candidates}
    best = [c for c, rank in ranks.items() if not any(_outranks(other, rank) for other in ranks.values())]
    if len(best) > 1:
        detail = (
            f"Columns {listed(map(table.label, best))} could each be the rate. Keep one, or call it loads/h."
        )
        report.refuse(table.place(max(table.top, 0), best[1]), detail)
    elif rivals := [c for c in candidates if c not in best and _is_rival(table, c, best[0])]:
        message = (
            f"Column {table.label(best[0])} is read as the rate, and {listed(map(table.label, rivals))} is "
            "not. If that is wrong, take out the column that is not meant."
        )
        report.warn("several_rates", table.name, message)
    return next(iter(best or named), None)


def _is_rival(table: Table, column: int, chosen: int) -> bool:
    """Pieces beside loads, and the same rate over another period, leave no doubt."""
    header, other = table.header[column], table.header[chosen]
    if LOADS.search(plain(other)) and not FLOW.search(plain(header)):
        return False
    return not periods_in(header) or periods_in(header) == periods_in(other)


def _rank(header: str) -> tuple[bool, bool, bool, bool]:
    words, periods = plain(header), periods_in(header)
    return bool(LOADS.search(words)), bool(periods), Period("hour") in periods, bool(FLOW.search(words))


def _outranks(one: tuple[bool, ...], other: tuple[bool, ...]) -> bool:
    """Neither of "Containers" and "Demand/day" outranks the other."""
    return one > other and one[1] >= other[1]


def _counts_rows(table: Table, column: int) -> bool:
    cells = list(map(text, table.values(column)))
    return any(cells == [str(number + first) for number in range(len(cells))] for first in (0, 1))


def load_column(table: Table) -> int | None:
    columns = table.having(Role.PER_LOAD) + table.having(Role.LOT)
    return next((c for c in columns if any(cell != "" for cell in table.values(c))), None)


class Amounts:
    """Reads a row's rate per hour and its units per load. The table may lack either column."""

    def __init__(self, table: Table, context: Context, rate: int | None, per_load: int | None) -> None:
        self.table, self.context = table, context
        self.rate_column, self.load_column = rate, per_load
        self._rates = None if rate is None else Rates(table, context, rate)
        self._figures = self._rates.figures if self._rates else Figures(table, context)
        words = "" if rate is None else plain(table.header[rate])
        self.counts_loads = bool(LOADS.search(words)) and not PIECES.search(words)
        self.counts_pieces = bool(PIECES.search(words)) and not LOADS.search(words)

    def rate(self, row: Row) -> float | None:
        """None where the cell is blank, or has been refused."""
        if self._rates is None or self.rate_column is None or row.cells[self.rate_column] == "":
            return None
        return self._rates.read(row, self.rate_column)

    def per_load(self, row: Row) -> float | None:
        if self.load_column is None or is_nothing(cell := row.cells[self.load_column]):
            return None
        figures = self._figures
        if (found := figures.read(row, self.load_column)) is None:
            return 1.0
        if not 1e-6 <= found[0] <= MAX_RATE or (found[1] and not is_count(found[1])):
            figures.refuse(
                row, self.load_column, f"The units in a load must be a number above 0; got {quoted(cell)}."
            )
            return 1.0
        return found[0]

    def assume_single_units(self, row: Row) -> float:
        """For a row that leaves its units per load blank."""
        if self.load_column is not None:
            place = self.table.place(row.number, self.load_column)
            self.context.report.warn("pieces_as_loads", place, "This is blank, so each unit is one load.")
        return 1.0

    def describe(self, divided_by: "Amounts | None") -> str:
        """How the rates were read. Warns where pieces are taken for loads, or a lot for a load."""
        table, report = self.table, self.context.report
        label = table.label(self.rate_column or 0)
        description = f"rates in column {label} {self._rates.description if self._rates else ''}"
        if divided_by is None or divided_by.load_column is None:
            if self.counts_pieces:
                report.warn("pieces_as_loads", table.name, f"Each of {label} is counted as one load. {_MEND}")
            return description
        size = divided_by.table.label(divided_by.load_column)
        if divided_by.table.roles[divided_by.load_column] is Role.LOT:
            report.warn("lot_as_load", divided_by.table.name, f"Each {size} is moved as one load. {_MEND}")
        return f"{description}, divided by {size}"

    def check_totals(self) -> None:
        """A total that is not the sum of the rows may mean that a row was lost."""
        table, column = self.table, self.rate_column
        if column is None or not table.totals or not looks_numeric(table.totals[-1].cells[column]):
            return
        figures, last = self._figures, table.totals[-1]
        since = table.totals[-2].number if len(table.totals) > 1 else table.top
        above = [row for row in table.rows if row.number < last.number]
        groups = table.rows, above, [row for row in above if row.number > since]
        figures.check_total(last, column, [[row.cells[column] for row in rows] for rows in groups])


def unused_columns(table: Table, used: list[int | None]) -> str:
    """A sentence for the note on a table."""
    idle = [
        c
        for c, title in enumerate(table.header)
        if title and c not in used and table.roles[c] is not Role.UNIT
    ]
    return f" Not used: {listed(map(table.label, idle))}." if idle else ""
