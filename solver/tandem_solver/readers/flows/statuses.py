"""Leaves out the rows that a column marks as deleted, cancelled or inactive."""

from collections.abc import Callable
from itertools import pairwise

from tandem_solver.readers.cells.qualifiers import LIVE, LIVE_FLAG, NO, VOID, VOID_FLAG, YES, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.logs.events import DONE
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.wording import counted

_MOST_STATUSES = 30  # distinct cells in a column


def drop_void_rows(table: Table, group: list[int], report: Report) -> list[Row]:
    """Take them out, and return them. `group` is a column that may be filled once for several rows."""
    void: list[Row] = []
    for column, title in enumerate(table.header):
        is_named = qualifier_of(title) == "status" or column == table.outcome
        if table.use_of(column) or not (is_named or table.roles[column] is None):
            continue
        if len(cells := set(table.values(column))) > _MOST_STATUSES:
            continue
        words = {cell: plain(text(cell)) for cell in cells}
        if column == table.outcome:  # an event may be worded as "order cancelled"
            words = {cell: next(filter(VOID.fullmatch, word.split()), word) for cell, word in words.items()}
        # Under any other header, such as "Remark", only a plain "deleted" beside "active" is a status.
        if not is_named and not all(VOID.fullmatch(w) or LIVE.fullmatch(w) or not w for w in words.values()):
            continue
        is_void, is_live = _tests(plain(title), set(words.values()), column in table.declared)
        marks = {cell for cell, word in words.items() if is_void(word)}
        if not cells or not (is_named or marks):
            continue
        if marks == cells:
            message = (
                f"Every row counts, although column {table.label(column)} marks each as "
                f"{quoted(min(map(text, marks)))}."
            )
            report.warn(
                "all_rows_count",
                table.name,
                f"{message} If that is right, pass {table.ask(column, 'ignore')}.",
            )
            continue
        table.use(column, "status")
        void += _drop(table, column, marks, group, report) if marks else []
        rest = [cell for cell, word in words.items() if cell not in marks]
        if len(rest) > 1 and (
            unknown := sorted(
                quoted(cell) for cell in rest if not is_live(words[cell]) and not DONE.fullmatch(words[cell])
            )
        ):
            table.ask(column, "ignore")
            message = f"Rows with {listed(unknown)} in column {table.label(column)} count like the others."
            report.warn("all_rows_count", table.name, f"{message} Remove the rows that should not count.")
    return void


def _tests(
    header: str, words: set[str], is_declared: bool
) -> tuple[Callable[[str], object], Callable[[str], object]]:
    """Whether a cell marks its row as void, and whether as surely meant."""
    if VOID_FLAG.fullmatch(header):
        return (
            lambda word: YES.fullmatch(word) or word == "l" or VOID.fullmatch(word),
            lambda word: not word or NO.fullmatch(word),
        )
    is_flag = bool(LIVE_FLAG.fullmatch(header)) or is_declared
    is_ticked = is_flag and words == {"", "x"}
    is_lettered = "a" in words  # A for active, beside D for deleted or I for inactive

    def is_void(word: str) -> bool:
        is_denied = (is_flag and NO.fullmatch(word)) or (is_ticked and not word)
        return bool(VOID.fullmatch(word) or is_denied or (is_lettered and word in ("d", "i")))

    return (
        is_void,
        lambda word: LIVE.fullmatch(word) or (is_flag and YES.fullmatch(word)) or not (word or is_flag),
    )


def _drop(table: Table, column: int, marks: set[Cell], group: list[int], report: Report) -> list[Row]:
    shared = group + table.having(Role.RATE, Role.PER_LOAD, Role.VARIANT) * (Role.FROM not in table.roles)
    # A status that stands only where the product is named is the whole product's.
    is_shared = bool(group) and all(
        row.cells[column] == "" for row in table.rows if row.cells[group[0]] == ""
    )
    for above, row in pairwise(table.rows if group else []):
        if row.cells[group[0]] == "" and above.cells[column] in marks:
            for other in [*shared, column] if is_shared and Role.FROM not in table.roles else shared:
                row.cells[other] = above.cells[other] if row.cells[other] == "" else row.cells[other]
    void = [row for row in table.rows if row.cells[column] in marks]
    table.keep([row for row in table.rows if row.cells[column] not in marks])
    rows = listed(str(row.number + 1) for row in void)
    shown = listed(sorted(quoted(mark) if mark != "" else "a blank" for mark in marks))
    message = (
        f"Left out because of {shown} in column {table.label(column)}: {counted(len(void), 'row')} "
        f"({rows}). To count every row, pass {table.ask(column, 'ignore')}."
    )
    report.warn("rows_left_out", table.name, message)
    return void
