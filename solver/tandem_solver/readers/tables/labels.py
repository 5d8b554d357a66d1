"""What the label of a setting means, and its value in the instance's units."""

import re
from functools import lru_cache
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import numeral, why_no_number
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Declared, quoted, text
from tandem_solver.readers.cells.times import clock_hours
from tandem_solver.readers.cells.units import HOURS, LENGTHS, length_of, time_unit_in
from tandem_solver.readers.cells.vocabulary import PER, PERIODS, plain
from tandem_solver.readers.tables.stated import PERIODS_BY_LENGTH

_PRICE = "(?:price|cost|preis|kosten|prix|cout|precio|coste?o?)"
_OF = "(?: (?:per|of|an?|one|pro|je|de|du|d|un|par|por|del))*"
_METRE = "(?:m|met(?:er|re|ro))"
_VEHICLE = "(?:vehicle|agv|fahrzeug|ftf|vehicule|vehiculo)"
_CONVEYOR = "(?:conveyor|forder(?:er|band|technik)|convoyeur|transportador|cinta)"
_TRANSFER = "(?:transfer|ubergabe|transfert|transferencia)(?: (?:station|point|stand))?"
_OPTIONS = {
    "speed": rf"(?:{_VEHICLE} |travel |driving )?(?:speed|velocity)|(?:fahr|fahrzeug)?geschwindigkeit"
    rf"|(?:vitesse|velocidad|velocita)(?:{_OF} {_VEHICLE})?",
    "pickup_time": r"(?:pick ?up|loading) time|pick ?up|(?:last)?aufnahmezeit|beladezeit"
    r"|temps de (?:chargement|prise)|tiempo de (?:carga|recogida)",
    "dropoff_time": r"(?:drop ?off|unloading|set ?down) time|drop ?off|(?:last)?abgabezeit|entladezeit"
    r"|temps de (?:dechargement|depose)|tiempo de (?:descarga|entrega)",
    "availability": rf"(?:{_VEHICLE} ?)?(?:availability|verfugbarkeit)"
    rf"|disponibili(?:te|dad)(?:{_OF} {_VEHICLE})?",
    "vehicle_price": rf"{_VEHICLE} ?{_PRICE}|{_PRICE}{_OF} {_VEHICLE}",
    "transfer_price": rf"{_TRANSFER} ?{_PRICE}|{_PRICE}{_OF} {_TRANSFER}",
    "conveyor_price": rf"(?:{_CONVEYOR} ?{_PRICE}|{_PRICE}(?:{_OF} {_METRE})?{_OF} {_CONVEYOR})",
    "currency": r"currency|wahrung|devise|moneda",
    "name": r"plant name",
    "metric": r"(?:distance )?metric",
}
_OPTION = re.compile(
    "(?:"
    + "|".join(f"(?P<{key}>{label})" for key, label in _OPTIONS.items())
    + r")(?: in| en)?(?: (?P<unit>.+))?"
)
_WORKING = (
    r"(?:(?:working|work|operating|production|productive|net|no of|number of|anzahl) )?(?:arbeits|betriebs)?"
)
_SHIFT_LENGTH = re.compile(
    r"(?:shift (?:length|duration|time|hours)|(?:length|duration) of (?:a )?shift|schicht(?:dauer|lange|zeit)"
    r"|duree (?:du|d un|de l|d une) (?:poste|equipe)|duracion (?:del|de) turno)(?: in| en)?(?: \w+)?"
)
_RATIO = re.compile(
    rf"{_WORKING}(\w+)(?: (?:worked|de travail|travaillees|ouvres|de trabajo|laborables))? "
    rf"(?:(?:{PER}|a|in a) )?(?:working )?(\w+)(?: h| hours)?"
)
_SPEEDS = {"mps": 1.0, "fpm": 0.00508, "fps": 0.3048, "mph": 0.44704, "kph": 1 / 3.6, "kmh": 1 / 3.6}
_CURRENCY = re.compile(r"[€$£¥]|\b[A-Z]{3}\b(?<!AGV)(?<!FTF)")
TEXT_OPTIONS = ("name", "metric", "currency")


class Label(NamedTuple):
    key: str  # a field of `ReadOptions`, or "ratio", "load_size" or "observed"
    unit: str = ""
    ratio: tuple[str, str] = ("", "")


def label_of(cell: Cell) -> Label | None:
    if isinstance(cell, Declared):
        return {"units_per_load": Label("load_size"), "hours": Label("observed", cell)}.get(cell.role)
    return _label_of(cell) if isinstance(cell, str) and 4 < len(cell) < 50 else None


@lru_cache(maxsize=2**12)
def _label_of(cell: str) -> Label | None:
    words = plain(cell.replace("/", " per "))
    if found := _OPTION.fullmatch(words):
        key, unit = next(key for key in _OPTIONS if found[key]), found["unit"] or ""
        if key.endswith("_price"):
            unit = plain(_CURRENCY.sub("", cell).replace("/", " per "))[len(found[key]) :].removeprefix(" in")
        if not unit.strip() or scale(key, unit.strip()):
            return Label(key, unit.strip())
    if _SHIFT_LENGTH.fullmatch(words):
        return Label("ratio", ratio=("minute" if time_unit_in(cell) == "minute" else "hour", "shift"))
    if found := _RATIO.fullmatch(words):
        unit, period = (
            next((p for p in PERIODS_BY_LENGTH if re.fullmatch(PERIODS[p], w)), "") for w in found.groups()
        )
        if unit and period and PERIODS_BY_LENGTH.index(unit) < PERIODS_BY_LENGTH.index(period) > 1:
            return Label("ratio", ratio=(unit, period))
    role = None if re.search(r"\d", cell) else role_of(cell.rstrip(":= "))
    return (
        Label("load_size")
        if role is Role.PER_LOAD
        else Label("observed", cell)
        if role is Role.HOURS
        else None
    )


def scale(key: str, unit: str) -> float | None:
    """What a figure in this unit is multiplied by. None if the unit does not fit the setting."""
    unit = plain(unit.replace("/", " per "))
    if key == "speed":
        length, _, time = re.sub(rf" (?:{PER}|an?) ", " ", unit).partition(" ")
        metres, hours = LENGTHS.get(length_of(length) or ""), HOURS.get(time_unit_in(time) or "")
        is_ratio = metres and hours and " " not in time
        return (
            metres.metres / metres.units / round(hours * 3600)
            if metres and hours and is_ratio
            else _SPEEDS.get(unit)
        )
    if key in ("pickup_time", "dropoff_time"):
        hours = HOURS.get(time_unit_in(unit) or "") if " " not in unit else None
        return hours and round(hours * 3600)
    if key == "conveyor_price":
        metres = LENGTHS.get(length_of(re.sub(rf"^{PER} ", "", unit)) or "")
        return metres and metres.units / metres.metres
    return 0.01 if key == "availability" and unit in ("percent", "prozent") else None


def currency_in(*cells: Cell) -> str | None:
    return next((found[0] for cell in cells if (found := _CURRENCY.search(text(cell)))), None)


def number_of(label: Label, cell: Cell, beside: str, decimal: str | None) -> tuple[float, str]:
    """The figure as it is written, and its unit: that of the cell, else the label's, else the next cell's."""
    if label.key.endswith("_time") and (hours := clock_hours(cell)) is not None:
        return round(hours * 3600, 6), "s"
    is_price = label.key.endswith("_price")
    bare = cell if not isinstance(cell, str) else (_CURRENCY.sub("", cell) if is_price else cell).strip("% ")
    if (found := numeral(bare)) is None:
        raise InputError(Problem("", why_no_number(cell)))
    # 60,000 and 1,800 are thousands as a price or the hours of a year. No other setting runs so high.
    is_large = is_price or label.ratio[1] in ("year", "quarter")
    mark = "," if ("," in text(cell)) != is_large else "."
    if found.is_ambiguous and decimal:
        mark = "," if decimal == "comma" else "."
    elif found.is_ambiguous and label.key == "load_size":
        raise InputError(
            Problem("", f"{quoted(cell)} is ambiguous. Pass --decimal point or --decimal comma.")
        )
    unit = "percent" if "%" in text(cell) + beside[:1] else found.suffix or label.unit
    return found.value(mark), unit or (beside if scale(label.key, beside) or label.key == "observed" else "")
