"""Tells which rows of a table of nodes or edges are closed to vehicles."""

import re
from collections.abc import Container

from tandem_solver.readers.cells.numbers import is_nothing
from tandem_solver.readers.cells.qualifiers import NO, VOID, YES, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.vocabulary import any_of, plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.cutting import Table

_CLOSED_WORDS = any_of(
    r"""closed? closure locked blocked barred shut forbidden prohibited unavailable impassable
    out_of_(?:service|order|use) no_(?:entry|go|access) offline sperr\w* \w*gesperrt geschlossen blockiert
    verboten au(?:ss)er_betrieb fermee?s? bloquee?s? barree?s? interdite?s? verrouillee?s? condamnee?s?
    hors_service cerrad[oa]s? bloquead[oa]s? prohibid[oa]s? cortad[oa]s? fuera_de_servicio chius[oaie]
    bloccat[oaie] fechad[oa]s? (?:af)?gesloten geblokkeerd zamkniet\w+ zablokowan\w+ uzavren\w* stangd
    sparrad"""
)
_OPEN_WORDS = any_of(
    r"""open(?:ed)? free clear ok on online normal active? enabled? available usable passable
    dri(?:ve|v)able traversable allowed permitted valid released operational in_(?:use|service)
    un(?:b?locked) offen geoffnet frei freigegeben aktiv befahrbar verfugbar nutzbar erlaubt in_betrieb
    ouverte?s? libres? acti(?:f|ve) disponibles? praticable autorisee? abiert[oa]s? activ[oa]s?
    habilitad[oa] transitable apert[oaie] liber[oa] attiv[oa] abert[oa] livre ativ[oa] vrij actief otwart\w+
    aktywn\w+"""
)
_NOT = "(?:not|nicht|non|no|niet|nie|nao)"
_SUBJECT = r"(?:(?:is|ist|est|agvs?|edge|aisle|path|lane|node|temporarily|temp|currently|permanently) )*"
_CLOSED = re.compile(rf"{_SUBJECT}(?:{_CLOSED_WORDS}|{_NOT} {_OPEN_WORDS})(?: .*)?|{VOID.pattern}")
_OPEN = re.compile(
    rf"{_SUBJECT}(?:{_OPEN_WORDS}|{_NOT} {_CLOSED_WORDS})(?: (?:flag|y n|yes no|(?:for|to) agvs?))?"
)
_STATUS = re.compile(r"(?:\w+ )?(?:access|availability|condition|passage|zugang|acces|acceso|stan|stav)")


def closed_rows(table: Table, read: Container[int], report: Report) -> set[int]:
    """Their numbers on the sheet. `read` has the columns that are known to hold something else."""
    closed = set()
    for column, title in enumerate(table.header):
        if column in read or table.roles[column] is Role.IGNORE:
            continue
        if table.declared.get(column, "status") == "status":
            marks = _closing_cells(table, column, plain(title), report)
            closed |= {row.number for row in table.rows if row.cells[column] in marks}
    return closed


def _closing_cells(table: Table, column: int, header: str, report: Report) -> set[Cell]:
    words = {cell: plain(text(cell)) for cell in set(table.values(column)) if not is_nothing(cell)}
    closing = {cell for cell, word in words.items() if _CLOSED.fullmatch(word)}
    opening = {cell for cell, word in words.items() if _OPEN.fullmatch(word)}
    yes, no = ({cell for cell, word in words.items() if answer.fullmatch(word)} for answer in (YES, NO))
    if _CLOSED.fullmatch(header):
        closing, opening = closing | yes, opening | no
    elif _OPEN.fullmatch(header) or column in table.declared:
        is_ticked = set(words.values()) == {"x"}  # then a blank says no
        closing, opening = closing | no | ({""} if is_ticked else set()), opening | yes
    elif qualifier_of(table.header[column]) != "status" and not _STATUS.fullmatch(header):
        # Under any other header, such as "Remark", the cells must leave no doubt.
        if not closing or table.roles[column] in (Role.NAME, Role.STATION):
            return set()
        if words.keys() - closing - opening or any(words[cell].count(" ") > 1 for cell in closing):
            _warn_of_unclear(table, column, closing, report)
            return set()
    table.use(column, "status")
    if unclear := words.keys() - closing - opening:
        _warn_of_unclear(table, column, unclear, report)
    return closing


def _warn_of_unclear(table: Table, column: int, cells: set[Cell], report: Report) -> None:
    message = (
        f"Rows with {listed(sorted(map(quoted, cells)))} in column {table.label(column)} are read as open. "
        f"Take out those that are closed, or pass {table.ask(column, 'ignore')}."
    )
    report.warn("all_rows_count", table.name, message)
