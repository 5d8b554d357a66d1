"""Each table's first rows and its columns' roles as data, for a page that lets the user change them."""

from collections import Counter
from itertools import islice

from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.sheets import Sheet, column_letters, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.headers import spans
from tandem_solver.schema.files.columns import COLUMN_ROLES, ColumnReading, TableReading

_FIRST_ROWS = 5
_MOST_TABLES = 50
_MOST_COLUMNS = 100
_LONGEST_CELL = 200
_SEARCHED_ROWS = 30


def overview(tables: list[Table], sheets: list[Sheet]) -> list[TableReading]:
    """The tables that were found, and on each sheet the first one that was not."""
    unread = [table for sheet in sheets[:_MOST_TABLES] if (table := _first_unread(sheet))]
    shown = [*tables, *unread][:_MOST_TABLES]
    headers = Counter(loosely(title) for table in shown for title in table.header[: len(table.columns)])
    return [_described(table, headers) for table in shown]


def _described(table: Table, headers: Counter[str]) -> TableReading:
    columns = range(0 if table.kind == "chart" else min(len(table.columns), _MOST_COLUMNS))
    return TableReading(
        place=table.name,
        kind=table.kind,
        row_count=len(table.rows),
        columns=[_column(table, column, headers) for column in columns],
        rows=[
            [text(row.cells[c])[:_LONGEST_CELL] for c in columns]
            for row in table.rows[:_FIRST_ROWS]
            if columns
        ],
    )


def _column(table: Table, column: int, headers: Counter[str]) -> ColumnReading:
    title, role = table.header[column], table.roles[column]
    # Of a table that could not be read, the roles that its headers suggest show what is still missing.
    suggested = role.name.lower() if role and table.kind == "unread" else ""
    is_shared = headers[loosely(title)] > 1
    return ColumnReading(
        header=title[:_LONGEST_CELL],
        letter=column_letters(table.columns[column]),
        role=table.declared.get(column)
        or table.use_of(column)
        or (suggested if suggested in COLUMN_ROLES else "ignore"),
        key=table.key(column, by_address=is_shared) if table.is_headed(column) else None,
        doubtful=table.is_doubted(column),
    )


def _first_unread(sheet: Sheet) -> Table | None:
    """A row of words with rows below it."""
    for number, _ in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        for span in spans(sheet, number):
            titles = [cell for cell in sheet.cells(number, span) if cell != ""]
            if len(titles) < max(len(span) - 1, 2) or all(map(looks_numeric, titles[1:])):
                continue
            table = Table.at(sheet, number, span)
            rows = (
                Row(below, sheet.cells(below, span)) for below, _ in sheet.filled_rows() if below > number
            )
            table.rows = [row for row in rows if any(row.cells)]
            if any(len(span) - row.cells.count("") > 1 for row in table.rows[:1]):
                return table
    return None
