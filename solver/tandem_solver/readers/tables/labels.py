"""What the label of a setting means, and its value in the instance's units."""

import re
from functools import lru_cache
from typing import NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import numeral, why_no_number
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Declared, quoted, text
from tandem_solver.readers.cells.times import clock_hours
from tandem_solver.readers.cells.units import LENGTHS, length_of, time_unit_in
from tandem_solver.readers.cells.vehicle_units import factor_of, spelt_out
from tandem_solver.readers.cells.vocabulary import PER, PERIODS, plain
from tandem_solver.readers.tables.stated import PERIODS_BY_LENGTH
from tandem_solver.schema.plant.vehicle import FIGURES

_PRICE = "(?:price|cost|preis|kosten|prix|cout|precio|coste?o?)"
_OF = "(?: (?:per|of|an?|one|pro|je|de|du|d|un|par|por|del))*"
_METRE = "(?:m|met(?:er|re|ro))"
_VEHICLE = "(?:vehicle|agv|fahrzeug|ftf|vehicule|vehiculo)"
_CONVEYOR = "(?:conveyor|forder(?:er|band|technik)|convoyeur|transportador|cinta)"
_TRANSFER = "(?:transfer|ubergabe|transfert|transferencia)(?: (?:station|point|stand))?"
_MAX = r"(?:max|maximum|maximal[e]?|maxim[ao]|top|rated|nominale?|linear)"
_SPEED = (
    r"(?:(?:travel|driving|drive) )?(?:speed|velocity)|(?:fahr|fahrzeug|hochst|maximal|nenn)?geschwindigkeit"
    r"|vitesse|velocidad|velocita"
)
_LOADED = (
    r"loaded|laden|(?:with|under|at) (?:a |full )?(?:pay)?load|full load|beladen|(?:mit|unter) last"
    r"|en charge|chargee?|avec charge|con carga|cargad[oa]|(?:a|con) carico"
)
_EMPTY = (
    r"empty|unloaded|unladen|(?:without|no) (?:pay)?load|leer|unbeladen|ohne last|a vide|sin carga|en vacio"
    r"|a vuoto"
)


def _speed_when(state: str) -> str:
    return rf"(?:{state}) (?:{_MAX} )?(?:{_SPEED})|(?:{_SPEED})(?: {_MAX})?(?: when)? (?:{state})"


# Other words for the vehicle's figures than their own names.
_SYNONYMS = {
    "speed": rf"{_SPEED}|{_speed_when(_EMPTY)}|leer(?:fahr)?geschwindigkeit",
    "loaded_speed": rf"{_speed_when(_LOADED)}|last(?:fahr)?geschwindigkeit",
    "pickup_time": r"(?:pick ?up|pick|load|loading) (?:time|duration)|pick ?up"
    r"|(?:last)?aufnahme(?:zeit|dauer)"
    r"|belade(?:zeit|dauer)|(?:temps|duree) de (?:chargement|prise)|tiempo de (?:carga|recogida)"
    r"|tempo di (?:carico|prelievo)",
    "dropoff_time": r"(?:drop ?off|drop|unload|unloading|set ?down) (?:time|duration)|drop ?off"
    r"|(?:last)?abgabe(?:zeit|dauer)|entlade(?:zeit|dauer)|(?:temps|duree) de (?:dechargement|depose)"
    r"|tiempo de (?:descarga|entrega)|tempo di (?:scarico|deposito)",
    "acceleration": r"acceleration rate|accel|(?:anfahr)?beschleunigung|aceleracion|accelerazione",
    "deceleration": r"(?:braking )?deceleration(?: rate)?|decel|braking(?: rate)?|(?:brems)?verzoe?gerung"
    r"|bremsbeschleunigung|freinage|de(?:sa)?celeracion|frenado|decelerazione",
    "turn_rate": r"(?:turn|turning|rotation|rotational|rotating|angular|yaw|spin) (?:rate|speed|velocity)"
    r"|(?:dreh|winkel|rotations)(?:geschwindigkeit|rate)|vitesse (?:de rotation|angulaire)"
    r"|velocidad (?:de (?:giro|rotacion)|angular)|velocita (?:di rotazione|angolare)",
    "length": r"lae?nge|longueur|longitud|largo|lunghezza",
    "width": r"breite|largeur|anchura|ancho|larghezza",
}
_OVERALL = r"(?:overall|total|totale?|gesamt|hors tout)"
_BODY = rf"(?:{_VEHICLE}|amr|robot|roboter|veicolo)"


def _figure_label(key: str) -> str:
    name = f"(?:{_SYNONYMS.get(key, key)}|{plain(FIGURES[key].name)})"
    if not FIGURES[key].is_size:
        return rf"(?:(?:{_VEHICLE}|{_MAX}) ){{0,2}}{name}(?: {_MAX})?(?:{_OF} {_VEHICLE})?"
    # A bare length may be the hall's, and a maximum vehicle width is what an aisle lets through.
    name = rf"(?:{_OVERALL} ?)?{name}(?: {_OVERALL})?"
    return rf"(?:{_OVERALL} )?{_BODY}(?: s)? ?{name}|{name}{_OF}(?: the| des| l)? {_BODY}(?:e?s)?"


_OPTIONS = {
    **{key: _figure_label(key) for key in FIGURES},
    "availability": rf"(?:{_VEHICLE} ?)?(?:availability|verfugbarkeit)"
    rf"|disponibili(?:te|dad)(?:{_OF} {_VEHICLE})?",
    "vehicle_price": rf"{_VEHICLE} ?{_PRICE}|{_PRICE}{_OF} {_VEHICLE}",
    "transfer_price": rf"{_TRANSFER} ?{_PRICE}|{_PRICE}{_OF} {_TRANSFER}",
    "conveyor_price": rf"(?:{_CONVEYOR} ?{_PRICE}|{_PRICE}(?:{_OF} {_METRE})?{_OF} {_CONVEYOR})",
    "currency": r"currency|wahrung|devise|moneda",
    "name": r"plant name",
    "metric": r"(?:distance )?metric",
}
_PATTERNS = {
    key: re.compile(rf"(?P<name>{label})(?: in| en)?(?: (?P<unit>.+))?") for key, label in _OPTIONS.items()
}
# Only with the letters, as makers differ in which measure they name first.
_DIMENSIONS = re.compile(
    rf"{_BODY} ?(?:dimensions|size|footprint|abmessungen) l ?x? ?[wb](?: ?x? ?h)?(?: in)?(?: (?P<unit>\w+))?"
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
_CURRENCY = re.compile(r"[€$£¥]|\b[A-Z]{3}\b(?<!AGV)(?<!FTF)")
TEXT_OPTIONS = ("name", "metric", "currency")


class Label(NamedTuple):
    key: str  # of `Vehicle` or `ReadOptions`, or "dimensions", "ratio", "load_size" or "observed"
    unit: str = ""
    ratio: tuple[str, str] = ("", "")


def names_a_maximum(label: str) -> bool:
    return bool(re.search(rf"\b(?:{_MAX}\b|hochst|maximal|nenn)", plain(label)))


def label_of(cell: Cell) -> Label | None:
    if isinstance(cell, Declared):
        return {"units_per_load": Label("load_size"), "hours": Label("observed", cell)}.get(cell.role)
    return _label_of(cell) if isinstance(cell, str) and 4 < len(cell) < 70 else None


@lru_cache(maxsize=2**12)
def _label_of(cell: str) -> Label | None:
    words = plain(spelt_out(cell).replace("/", " per "))
    for key, pattern in _PATTERNS.items():
        if not (found := pattern.fullmatch(words)):
            continue
        unit = found["unit"] or ""
        if key.endswith("_price"):
            unit = plain(_CURRENCY.sub("", cell).replace("/", " per "))[len(found["name"]) :].removeprefix(
                " in"
            )
        if not unit.strip() or scale(key, unit.strip()):
            return Label(key, unit.strip())
    if found := _DIMENSIONS.fullmatch(words):
        return Label("dimensions", found["unit"] or "")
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
    if key in FIGURES or key == "dimensions":
        return factor_of(unit, FIGURES[key].unit if key in FIGURES else "m")
    unit = plain(unit.replace("/", " per "))
    if key == "conveyor_price":
        metres = LENGTHS.get(length_of(re.sub(rf"^{PER} ", "", unit)) or "")
        return metres and metres.units / metres.metres
    return 0.01 if key == "availability" and unit in ("percent", "prozent") else None


def length_and_width(cell: Cell) -> list[str]:
    """Of "1350 x 920 x 320 mm", each with its unit."""
    parts = re.split(r" ?[xX*\xd7] ?", text(cell))
    if len(parts) not in (2, 3):
        raise InputError(
            Problem("", f"{quoted(cell)} is not a length and a width. Write them as 1.35 x 0.9 m.")
        )
    unit = re.sub(r".*\d", "", parts[-1])
    return [part + unit * part[-1:].isdigit() for part in parts[:2]]


def currency_in(*cells: Cell) -> str | None:
    return next((found[0] for cell in cells if (found := _CURRENCY.search(text(cell)))), None)


def number_of(label: Label, cell: Cell, beside: str, decimal: str | None) -> tuple[float, str]:
    """The figure as it is written, and its unit: that of the cell, else the label's, else the next cell's."""
    if label.key.endswith("_time") and (hours := clock_hours(cell)) is not None:
        return round(hours * 3600, 6), "s"
    is_price = label.key.endswith("_price")
    bare = (
        cell
        if not isinstance(cell, str)
        else (_CURRENCY.sub("", cell) if is_price else spelt_out(cell)).strip("% ")
    )
    if (found := numeral(bare)) is None:
        raise InputError(Problem("", why_no_number(cell)))
    unit = "percent" if "%" in text(cell) + beside[:1] else found.suffix or label.unit
    unit = unit or (beside if scale(label.key, beside) or label.key == "observed" else "")
    # 60,000 and 1,800 are thousands as a price, the hours of a year or millimetres. No others run so high.
    is_large = is_price or label.ratio[1] in ("year", "quarter") or plain(unit).split()[:1] == ["mm"]
    is_large = is_large and not re.search(r"(?i)\de[-+]?\d", text(cell))  # 1.200E+03 has no thousands
    mark = "," if ("," in text(cell)) != is_large else "."
    if found.is_ambiguous and decimal:
        mark = "," if decimal == "comma" else "."
    elif found.is_ambiguous and label.key == "load_size":
        raise InputError(
            Problem("", f"{quoted(cell)} is ambiguous. Pass --decimal point or --decimal comma.")
        )
    return found.value(mark), unit
