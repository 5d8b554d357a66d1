"""Reads the rates of a list."""

from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.rates import Intervals, Rates
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import listed
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.tables.cutting import Row, Table


class Amounts:
    """Reads a row's rate per hour: from one column, or the sum of those that are declared as rates."""

    def __init__(self, listing: Listing, context: Context) -> None:
        self.table = table = listing.table
        self.column = listing.rate or 0
        self._readers: dict[int, Rates | Intervals] = {}
        is_summed = table.declared.get(self.column) == "rate"
        for column in table.having(Role.RATE) if is_summed else [self.column]:
            is_interval = table.roles[column] is Role.INTERVAL
            table.use(column, "interval" if is_interval else "rate")
            self._readers[column] = (Intervals if is_interval else Rates)(table, context, column)

    @property
    def header(self) -> str:
        return self.table.wording(self.column)

    def is_blank(self, row: Row) -> bool:
        return all(row.cells[column] == "" for column in self._readers)

    def rate(self, row: Row) -> float | None:
        """None where the cell is blank, or has been refused."""
        total = None
        for column, reader in self._readers.items():
            if row.cells[column] != "" and (rate := reader.read(row, column)) is not None:
                total = rate if total is None else total + rate
        return total

    @property
    def description(self) -> str:
        parts = (
            f"{self.table.label(column)} {reader.description}" for column, reader in self._readers.items()
        )
        return f"rates in column {' plus '.join(parts)}"

    def check_totals(self) -> None:
        """A total that is not the sum of the rows may mean that a row was lost."""
        table, column = self.table, self.column
        if not table.totals or not looks_numeric(table.totals[-1].cells[column]):
            return
        figures, last = self._readers[column].figures, table.totals[-1]
        since = table.totals[-2].number if len(table.totals) > 1 else table.top
        above = [row for row in table.rows if row.number < last.number]
        groups = table.rows, above, [row for row in above if row.number > since]
        figures.check_total(last, column, [[row.cells[column] for row in rows] for rows in groups])


def unused_columns(table: Table) -> str:
    """A sentence for the note on a table."""
    idle = [c for c, title in enumerate(table.header) if title and table.use_of(c) in (None, "ignore")]
    return f" Not used: {listed(map(table.label, idle))}." if idle else ""


def in_period(listing: Listing) -> str:
    """The opening of the note on a part of a table."""
    return "" if listing.period is None else f"in period {listing.period!r}, "
