"""Gathers each product's rows and steps from a table of routings."""

import re
from dataclasses import dataclass, field

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.roles import Role, may_number_steps
from tandem_solver.readers.cells.sheets import Cell, formula_fault, quoted, text
from tandem_solver.readers.cells.station_names import Directory, product_key
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.listings import Listing
from tandem_solver.readers.flows.routing_cells import split_path
from tandem_solver.readers.tables.cutting import Row, Table

_SEQUENCE = re.compile(r"(?i)seq|step|order|reihenfolge|schritt|ordre|secuencia")


@dataclass
class Draft:
    """A routing before its stations and its rate are read."""

    product: str
    rows: list[Row] = field(default_factory=list)
    steps: list[tuple[Cell, int, int]] = field(default_factory=list)  # the name, its row and its column


def drafts_by_row(listing: Listing, directory: Directory, report: Report) -> list[Draft]:
    """One routing a row."""
    table = listing.table
    free = [
        c for c in table.having(Role.PRODUCT) + table.having(Role.NAME, None) if c not in listing.stations
    ]
    product = [
        column for column in free if column != listing.rate and table.use_of(column) in (None, "product")
    ][:1]
    table.use(next(iter(product), None), "product")
    drafts = []
    for row in table.rows:
        draft = Draft(text(row.cells[product[0]]) if product else "", [row])
        open_ended = True
        for column in listing.stations:
            cell = row.cells[column]
            if (
                is_nothing(cell)
                and not directory.knows(cell)
                and table.roles[column] not in (Role.FROM, Role.TO)
            ):
                open_ended = False
            # Without a header, text after a gap or after a whole routing is a remark.
            elif open_ended or table.header[column] or directory.knows_by_word(cell):
                steps = split_path(cell, directory.knows)
                draft.steps += [(step, row.number, column) for step in steps]
                open_ended = len(steps) == 1
        if not draft.steps:
            report.refuse(
                table.place(row.number, listing.stations[0]), "The routing has no steps. Name its stations."
            )
        drafts.append(draft)
    numbered = all(table.header[c].isdecimal() and directory.knows(table.header[c]) for c in listing.stations)
    if numbered and all(looks_numeric(name) for draft in drafts for name, _, _ in draft.steps):
        message = "The numbered columns are read as steps, and their cells as stations, not the reverse."
        report.warn("numbered_steps", table.name, message)
    return drafts


def drafts_by_step(listing: Listing, report: Report) -> list[Draft]:
    """One step a row. A blank product is the one above, and steps go by their numbers."""
    table, station = listing.table, listing.stations[0]
    product = _product_column(table, station)
    variants = [c for c in table.having(Role.VARIANT, Role.ROUTE) if c not in (product, station)]
    variants = [
        c for c in variants if table.use_of(c) != "period" and (c in table.declared or _is_grouping(table, c))
    ]
    drafts: dict[tuple[str, ...], Draft] = {}
    names = _filled_down(table, product)
    kinds = [_filled_down(table, column) for column in variants]
    for row, name, *variant in zip(table.rows, names, *kinds, strict=True):
        if not name:
            report.refuse(table.place(row.number, product), "The product is missing. Name it.")
        drafts.setdefault((product_key(name), *variant), Draft(name)).rows.append(row)
    order = _order_column(table, station, product, list(drafts.values()))
    if order is None:
        report.warn(
            "row_order", table.name, "No column numbers the steps, so they are read in the order of the rows."
        )
    for draft in drafts.values():
        # A row that only names the product heads its steps.
        rows = [
            r for r in draft.rows if r.cells[station] != "" or (order is not None and r.cells[order] != "")
        ]
        rows = rows if order is None else _in_order(rows, table, order, draft.product, report)
        draft.steps = [(row.cells[station], row.number, station) for row in rows]
    for column, role in [(product, "product"), (order, "sequence"), *((c, "variant") for c in variants)]:
        table.use(column, role)
    return [draft for draft in drafts.values() if draft.steps]


def _filled_down(table: Table, column: int) -> list[str]:
    names = [""]
    for cell in table.values(column):
        names.append(names[-1] if cell in ("", '"', "〃") else text(cell))
    return names[1:]


def _is_grouping(table: Table, column: int) -> bool:
    """Whether a value spans several steps, as a product does and a step's own part or number does not."""
    return 2 * len(set(_filled_down(table, column))) <= len(table.rows)


def _product_column(table: Table, station: int) -> int:
    """The finest grouping: the part and not its family, the order and not its material."""
    named = table.having(Role.PRODUCT) or table.having(Role.ROUTE, Role.VARIANT, Role.NAME)
    columns = [column for column in named if column != station] or [0]
    grouping = [column for column in columns if _is_grouping(table, column)] or columns[:1]
    names = {column: _filled_down(table, column) for column in grouping}
    coarsest = min(names.values(), key=lambda values: len(set(values)))
    nested = [c for c in grouping if len(set(zip(names[c], coarsest, strict=True))) == len(set(names[c]))]
    return max(nested, key=lambda column: len(set(names[column])))


def _step_number(cell: Cell) -> float | None:
    """10, "0010" and "OP10" are all 10."""
    if (found := numeral(cell)) and not found.suffix:
        return found.value(None)
    digits = re.fullmatch(r"[^\W\d]{1,9}[-. ]{0,2}(\d{1,9})", str(cell))
    return float(digits[1]) if digits else None


def _order_column(table: Table, station: int, product: int, drafts: list[Draft]) -> int | None:
    """Of "Sequence" and "Operation", an ERP system may fill one with a constant. The other is the order."""

    def fitness(column: int) -> tuple[int, bool]:
        distinct = sum(len({_step_number(r.cells[column]) for r in draft.rows} - {None}) for draft in drafts)
        return distinct, bool(_SEQUENCE.search(table.header[column]))

    def is_numbered(column: int) -> bool:
        return column != station and fitness(column)[0] > min(len(drafts), len(table.rows) - 1)

    counters = [c for c in table.having(Role.NAME) if all(map(looks_numeric, table.values(c)))]
    doubtful = [
        c
        for c, title in enumerate(table.header)
        if c != product and c not in table.declared and may_number_steps(title)
    ]
    kinds = (list(filter(is_numbered, kind)) for kind in (table.having(Role.SEQUENCE), doubtful, counters))
    columns = next(filter(None, kinds), [])
    return max(columns, key=fitness, default=None)


def _in_order(rows: list[Row], table: Table, column: int, product: str, report: Report) -> list[Row]:
    steps: dict[float, Row] = {}
    for row in rows:
        cell, place = row.cells[column], table.place(row.number, column)
        if (number := _step_number(cell)) is None:
            report.refuse(
                place,
                formula_fault(cell) or f"{quoted(cell)} is not a step number. Number the steps 10, 20, 30.",
            )
        elif (first := steps.setdefault(number, row)) is not row:
            report.refuse(
                place,
                f"Step {text(cell)} of {quoted(product)} is also in row {first.number + 1}. "
                "Keep one, or list each alternative as a product with its own rate.",
            )
    return [steps[number] for number in sorted(steps)]
