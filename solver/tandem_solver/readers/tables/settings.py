"""Settings that stand in a sheet as a label and a value: the vehicle, prices, working hours, load sizes."""

import re
from collections.abc import Iterator
from itertools import islice

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import is_nothing, numeral
from tandem_solver.readers.cells.sheets import Cell, Exact, Sheet, formula_fault, quoted, text
from tandem_solver.readers.cells.units import HOURS, Period, is_count, time_unit_in
from tandem_solver.readers.cells.vehicle_units import spelt_out
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.labels import (
    TEXT_OPTIONS,
    Label,
    currency_in,
    label_of,
    length_and_width,
    names_a_maximum,
    number_of,
    scale,
)
from tandem_solver.readers.tables.stated import Statement
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.limits import MAX_RATE
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.vehicle import FIGURES, SIZE_KEYS, option_for

_MOST_CELLS = 5_000  # that are looked at on one sheet
_MOST_HOURS = {"shift": 24, "day": 24, "week": 7 * 24, "month": 31 * 24, "quarter": 92 * 24, "year": 366 * 24}
_MAXIMUM = "maximum "
_FIGURE = r"(?<![\w.,:-])(\d{1,4}(?:[.,]\d\d?)?)"
_IN_ONE_CELL = re.compile(r"([^:=]+?) ?[:=] ?([€$£]? ?-?\d.*)")
# "8 hours per shift" and "4 pcs/pallet"; "1 pallet = 4 parts".
_IN_PROSE = re.compile(rf"{_FIGURE} ?((?:working )?[^\W\d]+(?: ?/ ?| \w{{1,3}} )[^\W\d]+)")
_EQUATION = re.compile(rf"(?i)\b(?:1|one) ([^\W\d]+) ?= ?{_FIGURE} ?([^\W\d]+)")


def take_settings(context: Context) -> dict[str, object]:
    """Fields of `ReadOptions`. Working hours and load sizes go into `context.stated`."""
    settings: dict[str, object] = {}
    for sheet in context.sheets:
        read: list[tuple[int, int]] = []
        for row, column, cell in islice(_cells(sheet), _MOST_CELLS):
            if label := label_of(cell):
                read += _read_pair(sheet, row, column, label, settings, context)
            elif found := _in_one_cell(cell):
                _record(*found, "", sheet.place(row, column), settings, context)
                read.append((row, column))
            elif len(cell) < 300:
                _note_prose(cell, sheet.place(row, column), context)
        for row, column in read:
            sheet.rows[row][column], sheet.has_settings = "", True
    # A data sheet's maximum yields to the figure that the plant drives with.
    for key in FIGURES:
        if (most := settings.pop(_MAXIMUM + key, None)) is not None and settings.setdefault(
            key, most
        ) != most:
            context.report.note(
                "Left out", f"the maximum {FIGURES[key].name}, because another value is given too."
            )
    return {option_for(key): value for key, value in settings.items()}


def is_setting(cell: str) -> bool:
    """Whether it would be taken for a setting or its label, wherever it stands."""
    return bool(label_of(cell) or _in_one_cell(cell))


def _in_one_cell(cell: str) -> tuple[Label, str, str] | None:
    """The label, its text and the value of a cell such as "Speed: 1.2 m/s"."""
    pair = _IN_ONE_CELL.fullmatch(cell)
    if pair and (label := label_of(pair[1])) and numeral(spelt_out(pair[2]).strip("%€$£ ")):
        return label, pair[1], pair[2]
    return None


def _cells(sheet: Sheet) -> Iterator[tuple[int, int, str]]:
    for row, cells in sheet.filled_rows():
        for column, cell in enumerate(cells):
            if isinstance(cell, str) and cell and not isinstance(cell, Exact):
                yield row, column, cell


def _read_pair(
    sheet: Sheet, row: int, column: int, label: Label, settings: dict[str, object], context: Context
) -> list[tuple[int, int]]:
    """The cells that are read. A value stands right of its label, or below a row of labels."""
    around = (sheet.cell(row, column + step) for step in (-1, 1))
    in_header = any(label_of(cell) for cell in around if not isinstance(cell, Exact))
    is_alone = sheet.cell(row, column + 1) == "" and numeral(sheet.cell(row + 1, column)) is not None
    at = (row + 1, column) if in_header or is_alone else (row, column + 1)
    cell, beside = sheet.cell(*at), "" if at[0] > row else text(sheet.cell(row, column + 2))
    between = []
    beyond = (2 * at[0] - row, 2 * at[1] - column)
    if label.key in FIGURES and not numeral(cell) and scale(label.key, text(cell).strip("[]()")):
        # Data sheets often put the unit between the label and the value.
        between, at, cell, beside = [at], beyond, sheet.cell(*beyond), text(cell).strip("[]()")
    is_figure = bool(re.search(r"\d", text(cell)) or formula_fault(cell))
    # Words beside "Availability" are likelier the next header of some other table than a slip.
    if is_nothing(cell) or not (is_figure or label.key in (*FIGURES, *TEXT_OPTIONS)):
        return []
    _record(label, text(sheet.cell(row, column)), cell, beside, sheet.place(*at), settings, context)
    is_unit = (
        beside and not between and not label_of(beside) and (scale(label.key, beside) or time_unit_in(beside))
    )
    return [(row, column), *between, at, *([(row, column + 2)] if is_unit else [])]


def _record(
    label: Label,
    name: str,
    cell: Cell,
    beside: str,
    place: str,
    settings: dict[str, object],
    context: Context,
) -> None:
    report, key = context.report, label.key
    try:
        if key in ("ratio", "load_size", "observed"):
            return _state(label, Statement(name, 0, place), cell, beside, context)
        if key == "dimensions":
            for size, part in zip(SIZE_KEYS, length_and_width(cell), strict=True):
                _record(Label(size, label.unit), name, part, beside, place, settings, context)
            return None
        value = _option_value(label, name, cell, beside, context.options.decimal)
    except InputError as error:
        return report.include(error.under(place))
    if settings.setdefault(_MAXIMUM * (key in FIGURES and names_a_maximum(name)) + key, value) != value:
        report.refuse(place, f"{quoted(name)} is given twice. Keep one.")
    if key.endswith("_price") and (currency := currency_in(cell, name, beside[:3])):
        context.currencies.setdefault(currency, place)
    if (
        key in FIGURES
        and re.fullmatch(r"[^\s\d]{1,12}[23]?", beside)
        and not scale(key, beside)
        and not label_of(beside)
    ):
        report.warn("unknown_unit", place, f"{quoted(beside)} beside {quoted(name)} is not read as its unit.")
    shown = f"{value:,.10g}" if isinstance(value, float) else repr(value)
    unit = f" {FIGURES[key].unit}" if key in FIGURES else ""
    return report.note(place, f"{key.replace('_', ' ')} {shown}{unit}.")


def _option_value(label: Label, name: str, cell: Cell, beside: str, decimal: str | None) -> object:
    key = label.key
    value: object = text(cell)
    if key == "metric":
        value = {"manhattan": "rectilinear"}.get(plain(text(cell)), plain(text(cell)))
    elif key not in TEXT_OPTIONS:
        figure, unit = number_of(label, cell, beside, decimal)
        # A spreadsheet holds 90% as 0.9, also under a label that says per cent.
        unit = unit or ("percent" if key == "availability" and "%" in name and figure > 1 else "")
        if (factor := scale(key, unit) if unit else 1.0) is None:
            mend = f"Give it in {FIGURES[key].unit}." if key in FIGURES else "Write the plain figure."
            raise InputError(Problem("", f"The unit {unit!r} does not fit here. {mend}"))
        figure = abs(figure) if key == "deceleration" else figure  # data sheets often give it a minus
        value = figure / 100 if unit == "percent" else float(figure * factor)
    try:
        parse(ReadOptions, {option_for(key): value})
    except InputError as error:
        raise InputError(Problem("", f"{quoted(name)}: {error.problems[0].detail}")) from None
    return value


def _state(label: Label, statement: Statement, cell: Cell, beside: str, context: Context) -> None:
    stated, name = context.stated, quoted(statement.label)
    statement.value, unit = number_of(label, cell, beside, context.options.decimal)
    period = time_unit_in(unit) or time_unit_in(beside)
    if label.key == "ratio" and label.ratio[0] in HOURS and period in HOURS:
        statement.value *= HOURS[period or ""] / HOURS[label.ratio[0]]
    most = _MOST_HOURS[label.ratio[1]] / HOURS.get(label.ratio[0], 1) if label.key == "ratio" else MAX_RATE
    if not 1e-6 <= statement.value <= most:
        raise InputError(Problem("", f"{name} must be above 0 and at most {most:g}; got {quoted(cell)}."))
    earlier: Statement | None
    if label.key == "ratio":
        earlier = stated.ratios.get(label.ratio)
        stated.ratios[label.ratio] = statement
    elif label.key == "load_size":
        if unit and not is_count(unit):
            raise InputError(Problem("", f"{name} must be a plain number; got {quoted(cell)}."))
        earlier = next(
            (size for size in stated.load_sizes if plain(size.label) == plain(statement.label)), None
        )
        stated.load_sizes = [statement, *(size for size in stated.load_sizes if size is not earlier)]
    elif period:
        earlier = stated.observed and stated.observed[1]
        stated.observed = Period(period, statement.value), statement
    else:
        raise InputError(Problem("", f"{name} has no unit. Write it as '8 h'."))
    if earlier and not earlier.in_prose and earlier.value != statement.value:
        raise InputError(Problem("", f"{name} is given twice. Keep one."))
    context.report.note(statement.place, f"{statement.label.rstrip(':= ')} {statement.value:g}.")


def _note_prose(sentence: str, place: str, context: Context) -> None:
    phrases = [(found[2], found[1]) for found in _IN_PROSE.finditer(sentence)]
    phrases += [(f"{found[3]} per {found[1]}", found[2]) for found in _EQUATION.finditer(sentence)]
    for words, figure in phrases:
        statement = Statement(words, float(figure.replace(",", ".")), place, in_prose=True)
        if not statement.value or (label := label_of(words)) is None:
            continue
        if label.key == "ratio":
            context.stated.ratios.setdefault(label.ratio, statement)
        elif label.key == "load_size":
            context.stated.load_sizes.append(statement)
