"""Settings that stand in a sheet as a label and a value: the vehicle, the metric, the plant's name."""

import re

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import numeral, why_no_number
from tandem_solver.readers.cells.sheets import Cell, Sheet, quoted, text
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.findings import Report
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.reading import ReadOptions

_LABELS = {
    "speed": r"(?:vehicle |agv |travel )?speed|(?:fahr)?geschwindigkeit|vitesse|velocidad",
    "pickup_time": r"(?:pick ?up|loading) time|pick ?up|aufnahmezeit|beladezeit",
    "dropoff_time": r"(?:drop ?off|unloading) time|drop ?off|abgabezeit|entladezeit",
    "hours_per_day": r"(?:working |operating )?hours (?:per |a )?day|(?:arbeits)?stunden (?:pro |je )?tag",
    "name": r"plant name",
    "metric": r"(?:distance )?metric",
}
_SPEEDS = {"": 1, "m s": 1, "m sec": 1, "mps": 1, "m min": 1 / 60, "km h": 1 / 3.6, "mm s": 0.001}
_SPEEDS |= {"ft s": 0.3048, "ft min": 0.00508, "fpm": 0.00508, "mph": 0.44704}
_TIMES = {"": 1.0, "s": 1, "sec": 1, "seconds": 1, "min": 60, "minutes": 60}
_UNITS = {"speed": _SPEEDS, "pickup_time": _TIMES, "dropoff_time": _TIMES, "hours_per_day": {"": 1.0, "h": 1}}
_UNIT = "|".join(sorted({unit for units in _UNITS.values() for unit in units if unit}))
_LABEL = re.compile(
    "(?:" + "|".join(f"(?P<{k}>{v})" for k, v in _LABELS.items()) + rf")(?: in)?(?: (?P<unit>{_UNIT}))?"
)
_MOST_CELLS = 5_000  # that are looked at on one sheet


def take_settings(sheets: list[Sheet], report: Report) -> dict[str, object]:
    """Fields of `ReadOptions`. Values stand right of their labels, or below a row of labels."""
    settings: dict[str, object] = {}
    for sheet in sheets:
        for row, column, label in _labels(sheet):
            key = next(key for key in _LABELS if label[key])
            in_header = any(_label(sheet.cell(row, column + step)) for step in (-1, 1))
            at = (row + 1, column) if in_header else (row, column + 1)
            cell, place = sheet.cell(*at), sheet.place(*at)
            beside = "" if in_header else plain(text(sheet.cell(row, column + 2)))
            if cell == "":
                continue
            try:
                value = _value(key, cell, label["unit"], beside)
            except InputError as error:
                report.include(error.under(place))
                continue
            if settings.setdefault(key, value) != value:
                report.refuse(place, f"{quoted(sheet.cell(row, column))} is given twice. Keep one.")
            shown = f"{value:g}" if isinstance(value, float) else repr(value)
            unit = {"speed": " m/s", "pickup_time": " s", "dropoff_time": " s"}.get(key, "")
            report.note(place, f"{key.replace('_', ' ')} {shown}{unit}.")
            sheet.take(at[0], range(at[1], at[1] + 1))
    return settings


def _label(cell: Cell) -> re.Match[str] | None:
    return _LABEL.fullmatch(plain(cell)) if isinstance(cell, str) and 4 < len(cell) < 50 else None


def _labels(sheet: Sheet) -> list[tuple[int, int, re.Match[str]]]:
    filled = (
        (row, column, cell)
        for row, cells in enumerate(sheet.rows)
        if cells.count("") < len(cells)
        for column, cell in enumerate(cells)
        if cell != ""
    )
    seen = zip(filled, range(_MOST_CELLS), strict=False)
    return [(row, column, label) for (row, column, cell), _ in seen if (label := _label(cell))]


def _value(key: str, cell: Cell, unit: str | None, beside: str) -> object:
    value: object = text(cell)
    if key == "metric":
        value = {"manhattan": "rectilinear"}.get(plain(text(cell)), plain(text(cell)))
    elif units := _UNITS.get(key):
        if (found := numeral(cell)) is None:
            raise InputError(Problem("", why_no_number(cell)))
        unit = plain(found.suffix) or unit or (beside if re.fullmatch(_UNIT, beside) else "")
        if unit not in units:
            detail = f"The unit {unit!r} does not fit here. Use m/s for a speed, s for a time."
            raise InputError(Problem("", detail))
        # No setting runs to thousands, so either mark is the decimal one.
        value = float(found.value("," if "," in text(cell) else ".") * units[unit])
    try:
        parse(ReadOptions, {key: value})
    except InputError as error:
        raise InputError(Problem("", error.problems[0].detail)) from None
    return value
