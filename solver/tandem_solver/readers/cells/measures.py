"""Settles the units of a table, and reads its cells as metres or as amounts per hour."""

import re
from collections.abc import Callable, Hashable, Iterator, Sequence
from pathlib import PurePath
from typing import TypeVar

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.numbers import is_nothing, why_no_number
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.units import (
    DATED,
    DRAWING_SCALE,
    HOURS,
    LENGTHS,
    NO_LENGTH,
    SCALED,
    SCALED_LENGTH,
    Period,
    is_count,
    length_of,
    lengths_in,
    names_unknown_period,
    periods_in,
)
from tandem_solver.readers.cells.vocabulary import FLOW, Role, is_corner, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.limits import MAX_COORDINATE, MAX_RATE

Unit = TypeVar("Unit", bound=Hashable)


def _settle(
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
            message = f"The header {quoted(header)} names another unit than {flag}. The header is followed."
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
                table.name, f"The unit is unclear from {both}. Put it in the header, or pass {flag}."
            )
            break
    return None, f"assumed, as no unit is given; {flag} sets another"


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


def _unit_column(table: Table, column: int, names_unit: Callable[[str], object]) -> int | None:
    """The column that gives each row its own unit: the nearest one after the figure."""
    columns = sorted(table.having(Role.UNIT), key=lambda c: (c < column, abs(c - column)))
    return next((c for c in columns if any(names_unit(text(v)) for v in set(table.values(c)))), None)


class Coordinates:
    """Reads the two columns of a position as metres."""

    def __init__(self, table: Table, context: Context) -> None:
        x, y = (table.header[column] for column in table.figures)
        given: str | None = context.options.length_unit
        self._units: dict[int, str] = {}
        sources = []
        for column, own, other in zip(table.figures, (x, y), (y, x), strict=True):
            header = own if lengths_in(own) else other
            unit, source = _settle(table, context, header, lengths_in, "length_unit", given)
            self._units[column] = unit or "m"
            sources.append(f"{LENGTHS[unit or 'm'].name} ({source})")
            if SCALED_LENGTH.search(own) or (unit is None and NO_LENGTH.search(plain(own))):
                detail = f"{quoted(own)} is in no unit of length that is known. Convert it to metres."
                context.report.refuse(table.place(table.top, column), detail)
        hints = [header for header in (x, y) if re.search(r"[(\[]", header)]
        if unit is None and (hints := hints + list(filter(DRAWING_SCALE.search, table.titles))):
            message = f"{quoted(hints[0])} may name a unit or a scale, but the positions are read as metres."
            context.report.warn("unknown_unit", table.name, message)
        self._unit_column = _unit_column(table, table.figures[0], length_of)
        self._sources = " and ".join(dict.fromkeys(sources))
        self._own_units: dict[str, None] = {}
        self._figures = Figures(table, context, large="mm" in self._units.values())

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
            detail = f"{quoted(suffix or beside)} is no unit of length. Use one of {', '.join(LENGTHS)}."
            self._figures.refuse(row, column, detail)
            return None
        if suffix or beside:
            self._own_units[LENGTHS[unit].name] = None
        metres = value * LENGTHS[unit].metres / LENGTHS[unit].units
        if abs(metres) > MAX_COORDINATE:
            self._figures.refuse(row, column, f"{metres:g} m is past the limit of {MAX_COORDINATE:g} m.")
            return None
        return metres


class Rates:
    """Reads cells as amounts per hour, in the unit that the header of `column` names. A dash is zero."""

    def __init__(self, table: Table, context: Context, column: int) -> None:
        self._table, self._context, self._column = table, context, column
        header, option = table.header[column], context.options.rate_unit
        period, self._source = _settle(
            table, context, header, periods_in, "rate_unit", option and Period(option)
        )
        self._period = period or Period("hour")
        self._unit_column = _unit_column(table, column, periods_in)
        self._hours: dict[Period, float | None] = {}
        self._known: dict[Cell, float] = {"": 0.0}
        self.figures = Figures(table, context, large=self._period.name in ("month", "quarter", "year"))
        place = table.place(max(table.top, 0), column)
        if scaled := next(filter(SCALED.search, [header, *table.titles[:1]]), None):
            detail = f"{quoted(scaled)} speaks of scaled figures. Write the rates in full, and reword it."
            context.report.refuse(place, detail)
        # A chart's corner may be "From/To" in any language.
        is_rate = column in table.figures or bool(FLOW.search(plain(header)) and not is_corner(header))
        if period is None and self._unit_column is None and is_rate and names_unknown_period(header):
            detail = f"The period in {quoted(header)} is not known. Write it as loads/h, or pass --rate-unit."
            context.report.refuse(place, detail)
        elif period is None and self._unit_column is None and DATED.search(header):
            message = f"{quoted(header)} is read as per hour. If it is a sum over time, pass --rate-unit."
            context.report.warn("unknown_unit", table.name, message)

    @property
    def description(self) -> str:
        periods = self._hours or {self._period: None}
        source = self._source if list(periods) == [self._period] else "from the cells"
        worded = (f"{p}" if p.name in HOURS or not h else f"{p} of {h:g} hours" for p, h in periods.items())
        return f"per {' and per '.join(worded)} ({source})"

    def read(self, row: Row, column: int) -> float | None:
        cell = row.cells[column]
        if self._unit_column is None and (known := self._known.get(cell)) is not None:
            return known
        if is_nothing(cell):
            return 0.0
        if (found := self.figures.read(row, column)) is None:
            return None
        amount, suffix = found
        period: Period | None = self._period
        if suffix or self._unit_column is not None:
            period = self._period_of(suffix or text(row.cells[self._unit_column or 0]), strict=bool(suffix))
        if period is None:
            fault = why_no_number(cell)
        elif amount < 0:
            fault = f"A rate cannot be negative; got {quoted(cell)}."
        elif not (hours := self._hours_in(period)):
            return None
        elif (rate := amount / hours) > MAX_RATE:
            fault = f"{rate:g} an hour is past the limit of {MAX_RATE:g}."
        else:
            self._known[cell] = rate
            return rate
        self.figures.refuse(row, column, fault)
        return None

    def _period_of(self, unit: str, strict: bool) -> Period | None:
        periods = periods_in(unit, strict)
        if len(periods) == 1:
            return periods.pop()
        return self._period if unit == "" or is_count(unit) else None

    def _hours_in(self, period: Period) -> float | None:
        if period not in self._hours:
            hours = HOURS.get(period.name) or self._working_hours(period.name)
            self._hours[period] = hours and hours * period.times
        return self._hours[period]

    def _working_hours(self, period: str) -> float | None:
        context = self._context
        place = self._table.place(max(self._table.top, 0), self._column)
        option = "hours_per_day" if period == "day" else "hours_per_period"
        hours: float | None = getattr(context.options, option)
        context.used_options.add(option)
        if hours is None:
            source = "" if self._source.startswith("assumed") else f" ({self._source})"
            context.report.refuse(
                place,
                f"The rates are per {period}{source}, and its working hours are not known. "
                f"Give the hours per {period} with --{option.replace('_', '-')}.",
            )
        elif period != "day":
            context.long_period = context.long_period or period
            if context.long_period != period:
                detail = (
                    f"Rates per {period} and per {context.long_period} cannot be mixed. Convert one of them."
                )
                context.report.refuse(place, detail)
        return hours
