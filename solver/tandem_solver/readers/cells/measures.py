"""Settles the units of a table, and reads its cells as metres."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import PurePath
from typing import TypeVar

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.units import (
    DRAWING_SCALE,
    LENGTHS,
    NO_LENGTH,
    SCALED_LENGTH,
    Period,
    length_of,
    lengths_in,
)
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.limits import MAX_COORDINATE

ASSUMED = "assumed"
Unit = TypeVar("Unit", bound=Hashable)


def settle_unit(
    table: Table,
    context: Context,
    header: str,
    find: Callable[[str, bool], set[Unit]],
    option: str,
    given: Unit | None,
) -> tuple[Unit | None, str]:
    """A table's unit and where it is from: the header, else the option, else the text around the table."""
    flag = "--" + option.replace("_", "-")
    context.used_options.add(option)
    stated = find(header, False)
    if len(stated) == 1:
        if given not in (None, *stated):
            message = (
                f"The header {quoted(header)} names another unit than {flag}. The header's unit is used."
            )
            context.report.warn("unit_conflict", table.name, message)
        return stated.pop(), "from the header"
    if given is not None:
        return given, f"from {flag}"
    if stated:
        context.report.refuse(table.name, f"The header {quoted(header)} names two units. Choose with {flag}.")
    for source, lines, prose in _surroundings(table, context):
        named = {unit: line for line in lines for unit in find(line, prose)}
        if len(named) == 1:
            unit, line = named.popitem()
            if source == "note" and unit not in ("m", Period("hour")):
                message = f"The unit is taken from the note {quoted(line)}. If that is wrong, pass {flag}."
                context.report.warn("unit_from_note", table.name, message)
            return unit, f"from the {source} {quoted(line)}"
        if named:
            both = " and ".join(map(quoted, dict.fromkeys(named.values())))
            context.report.refuse(
                table.name,
                f"The unit is unclear, because {both} name different units. "
                f"Put the unit in the header, or pass {flag}.",
            )
            break
    return None, ASSUMED


def _surroundings(table: Table, context: Context) -> Iterator[tuple[str, Sequence[str], bool]]:
    for title in table.titles:
        yield "title", [title], True
    near, far = context.remarks(table)
    yield "note", near, True
    # A name such as flows_per_day or stations_mm has no brackets to set its unit off.
    for source, name in [
        ("sheet name", table.sheet.title or ""),
        ("file name", PurePath(table.sheet.file).stem),
    ]:
        yield source, [re.sub(r"(?i)[_ -](mm|cm|ft|feet|inch(?:es)?)$", r" (\1)", name)], True
    yield "note", far, True


def unit_column(table: Table, column: int, names_unit: Callable[[str], object]) -> int | None:
    """The column that gives each row its own unit: the nearest one after the figure."""
    columns = sorted(table.having(Role.UNIT), key=lambda c: (c < column, abs(c - column)))
    columns = [c for c in columns if table.use_of(c) in (None, "unit")]
    found = next((c for c in columns if any(names_unit(text(v)) for v in set(table.whole.values(c)))), None)
    table.use(found, "unit")
    return found


class Coordinates:
    """Reads a table's figures as metres. The first two are an x and a y, and lend their unit to the rest."""

    def __init__(self, table: Table, context: Context) -> None:
        self._table, self._report = table, context.report
        titles = [table.header[column] for column in table.figures]
        given: str | None = context.options.length_unit
        self._units: dict[int, str] = {}
        sources = []
        for column, own in zip(table.figures, titles, strict=True):
            header = next(filter(lengths_in, [own, *titles]), own)
            unit, source = settle_unit(table, context, header, lengths_in, "length_unit", given)
            self._units[column] = unit or "m"
            sources.append(f"{LENGTHS[unit or 'm'].name} ({source})")
            if SCALED_LENGTH.search(own) or (unit is None and NO_LENGTH.search(plain(own))):
                detail = f"The unit of length in {quoted(own)} is not known. Convert the column to metres."
                context.report.refuse(table.place(table.top, column), detail)
        hints = [header for header in titles[:2] if re.search(r"[(\[](?!x\W+y)", header.lower())]
        self._is_assumed = unit is None
        if unit is None and (hints := hints + list(filter(DRAWING_SCALE.search, table.titles))):
            message = f"{quoted(hints[0])} may name a unit or a scale, but the positions are read as metres."
            context.report.warn("unknown_unit", table.name, message)
            self._is_assumed = False
        self._unit_column = unit_column(table, table.figures[0], length_of)
        self._sources = " and ".join(dict.fromkeys(sources))
        self._own_units: dict[str, None] = {}
        self._figures = Figures(table, context, large="mm" in self._units.values())

    @property
    def unit(self) -> str:
        """The unit of the first column of figures. A cell may still name its own."""
        return self._units[self._table.figures[0]]

    @property
    def description(self) -> str:
        return " and ".join(self._own_units) + " (from the cells)" if self._own_units else self._sources

    def read(self, row: Row, column: int) -> float | None:
        if (found := self._figures.read(row, column)) is None:
            return None
        value, suffix = found
        beside = "" if self._unit_column is None else text(row.cells[self._unit_column])
        unit = length_of(suffix or beside) if suffix or beside else self._units[column]
        if unit is None:
            detail = f"{quoted(suffix or beside)} is not a unit of length. Use one of {', '.join(LENGTHS)}."
            self._figures.refuse(row, column, detail)
            return None
        if suffix or beside:
            self._own_units[LENGTHS[unit].name] = None
        elif self._is_assumed and value:
            self._is_assumed = False
            message = (
                "No unit is given for the positions, so metres are assumed. "
                "For another unit, pass --length-unit."
            )
            self._report.warn("assumed_unit", self._table.name, message)
        metres = value * LENGTHS[unit].metres / LENGTHS[unit].units
        if abs(metres) > MAX_COORDINATE:
            self._figures.refuse(row, column, f"{metres:g} m is over the limit of {MAX_COORDINATE:g} m.")
            return None
        return metres
