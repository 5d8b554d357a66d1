"""What a header says that its column is."""

import re
from enum import Enum, auto
from functools import lru_cache

from tandem_solver.readers.cells.sheets import Cell, Declared, Exact
from tandem_solver.readers.cells.vocabulary import (
    AMOUNT,
    ANY_PERIOD,
    CARRIER,
    COUNTER,
    FILLER,
    FLOW,
    FROM,
    ID,
    LOAD,
    LONGEST_HEADER,
    MEASURE,
    NAME,
    OBSERVED,
    PACKAGE,
    PER,
    PERIODS,
    PIECE,
    PRODUCT,
    ROUTE,
    SPAN,
    STATION,
    STEP,
    TO,
    TRIP,
    any_of,
    has,
    plain,
)


class Role(Enum):
    X = auto()
    Y = auto()
    STATION = auto()
    NAME = auto()  # an id, a name or a row number, of whatever the table lists
    FROM = auto()
    TO = auto()
    RATE = auto()
    PER_LOAD = auto()
    LOT = auto()
    PRODUCT = auto()
    VARIANT = auto()
    ROUTE = auto()
    STEP = auto()
    SEQUENCE = auto()
    UNIT = auto()
    MEASURE = auto()  # a figure that is no rate: a distance, a time, a cost
    POSITION = auto()  # x and y in one cell
    DOCK_OF = auto()
    INTERVAL = auto()  # the time from one load to the next
    HOURS = auto()  # the time over which loads were counted
    QUALIFIER = auto()  # declared as a time, a period, a status or a floor
    IGNORE = auto()


_DECLARED_ROLES = {
    **dict.fromkeys(["x_min", "x_max", "from_x", "to_x"], Role.X),
    **dict.fromkeys(["y_min", "y_max", "from_y", "to_y"], Role.Y),
    **dict.fromkeys(["width", "depth", "pickup_time", "dropoff_time", "handling_time"], Role.MEASURE),
    **dict.fromkeys(["time", "order", "period", "status", "floor", "node", "neighbours"], Role.QUALIFIER),
    **dict.fromkeys(["edge", "length", "speed", "one_way", "lanes", "stands", "corners"], Role.QUALIFIER),
    "units_per_load": Role.PER_LOAD,
}


_WITH_ID = rf"(?: (?:{ID}|{NAME}|{COUNTER}|{FILLER}|{STATION}|type))*"
_TIME_UNIT = any_of(" ".join(PERIODS[name] for name in ("second", "minute", "hour", "shift", "day", "week")))
# Figures that are worded like a rate, but are not the traffic that the vehicles carry.
_NO_TRAFFIC = has(
    rf"""empty leer\w+ capacity kapazitat (?:minutes|seconds|hours)_between {LOAD}_(?:weight|mass)
    weight_{LOAD} \w*gewicht (?:run|machine|labou?r|burden|overhead|processing|service|defect)_rate
    (?:std|standard|nominal|rated|ideal)_(?:rate|output|throughput)
    (?:base|basic)_(?:qty|quantity) basismenge"""
)
_ORDINAL = any_of(
    r"\d+(?:_(?:st|nd|rd|th|er|e|o|a))? first second third fourth fifth sixth seventh eighth last"
)
_NO_POSITION = has(
    r"size dim\w* width length delta scale extent rotation offset \w*grosse abmess\w+ taille tamano"
)
_AXIS = (
    r"(?:^| )(?:(?:pos\w*|[ck]oord\w*|loc|location|cent(?:er|re|roid)|c|min|max|from|to|ll|ur)?{0}"
    r"(?:pos\w*|[ck]oord\w*|loc|location|cent(?:er|re|roid)|c|[cm]?m|ft|wert|achse|min|max)?|{1})(?: |$)"
)
_LENGTH_HINT = r"(?: (?:edge|side|kante|rand))?(?: in)?(?: (?:[mcdk]?m|ft|in|feet|met\w+))?"
_NO_CARRIER = any_of(
    rf"""{ANY_PERIOD} {PRODUCT} {PIECE} {STATION} {STEP} cycle stroke operator worker person set kit car
    kg t m sqm volume flow rate demand takt zyklus"""
)
_RULES = [
    (Role.DOCK_OF, r"(?:is )?dock (?:of|for)(?: hub)?|(?:tor|rampe|dock) (?:von|fur)|(?:quai|muelle) de"),
    (
        Role.X,
        rf"(?:x (?:{FROM}|{TO}|bis)|left|right|links|rechts|gauche|droite|izquierda|derecha){_LENGTH_HINT}",
    ),
    (Role.Y, rf"(?:y (?:{FROM}|{TO}|bis)|bottom|top|unten|oben|bas|haut|abajo|arriba){_LENGTH_HINT}"),
    (
        Role.POSITION,
        rf"(?:(?![xy] |east|north)\w+ )?(?:[ck]oord\w+|x (?:per )?y(?: (?:per )?z)?|xyz?|"
        rf"geometry|wkt|centroid|schwerpunkt|lage){_LENGTH_HINT}",
    ),
    (
        Role.HOURS,
        rf"(?:{_TIME_UNIT}|{SPAN}) (?:of |de |du |d |del )?{OBSERVED}(?: in| en)?(?: {_TIME_UNIT})?"
        rf"|{OBSERVED} (?:{SPAN}|over|for|during|{_TIME_UNIT}(?<=\w\w\w[sn]))(?: in)?(?: {_TIME_UNIT})?"
        rf"|(?:beobachtungs|zahl|erfassungs|erhebungs|mess)(?:dauer|zeit|zeitraum|stunden)"
        rf"(?: in)?(?: {_TIME_UNIT})?",
    ),
    (
        Role.INTERVAL,
        rf"(?:\w+ )*?(?:{_TIME_UNIT}|{SPAN}) (?:between|zwischen|entre|tra) "
        rf"(?:\w+ )?(?:{CARRIER}|{PIECE}|arrivals|calls|pick ?ups)(?: in)?(?: {_TIME_UNIT})?"
        rf"|(?:(?:{CARRIER}|arrival|call|pick ?up|supply|customer|line|mean|average|time) )?(?:headway|"
        r"inter ?arrival|(?:transport|liefer|abhol|kunden|zeit)?"
        r"(?:interval(?:l[eo]?|o)?|takt(?:zeit)?))(?: \w+){0,4}",
    ),
    (Role.MEASURE, rf"(?:pick ?up|drop ?off)(?: in)? (?:{PERIODS['second']}|{PERIODS['minute']})"),
    (Role.STATION, rf"{STATION} de {FILLER}"),  # the "de" of "poste de travail" is no "from"
    (Role.FROM, rf"(?:{STATION} )?(?:{FILLER} |d )*{FROM}(?: {FROM})?{_WITH_ID}"),
    (Role.TO, rf"(?:{STATION} )?(?:{FILLER} |d )*{TO}(?: {TO})?{_WITH_ID}"),
    (Role.STEP, rf"(?:{STEP}|{STATION}|{ROUTE}|[smo]|via)(?: {COUNTER})? \d+(?: {STATION})?"),
    (Role.STEP, rf"{_ORDINAL} (?:{STEP}|{STATION})"),
    (Role.PER_LOAD, rf"(?:(?:\w+ )?{PIECE} )?{PER} {CARRIER}|{PIECE} (?:in |on )?a {CARRIER}"),
    (Role.PER_LOAD, rf"(?:\w+ ){{0,2}}(?!{TRIP} ){CARRIER} (?:{PER}|a) {CARRIER}"),
    (Role.PER_LOAD, rf"{CARRIER}(?<!s) (?:size|capacity)(?: in)?(?: {PIECE}| {CARRIER})?"),
    (Role.LOT, rf"(?!pack)(?:{LOAD}|{PACKAGE})(?<!s) (?:qty|quantity)"),
    (Role.PER_LOAD, r"(?:transfer|move|transport) (?:batch|lot)\b.*|upl|pack (?:size|qty|quantity)|snp"),
    (Role.PER_LOAD, r"(?:std|standard) pack"),
    (Role.MEASURE, rf"(?!{LOAD} ).+ {PER} {LOAD}"),  # such as kg or minutes per load
    (Role.PER_LOAD, r"(?:transportlos\w*|(?:behaa?e?lter|paletten|full|fuell)(?:menge|inhalt))\b.*"),
    (Role.PER_LOAD, rf"(?:taille|capacite|tamano|capacidad) (?:de |du |la |del )*{LOAD}|lot de transfert"),
    (
        Role.LOT,
        rf"(?:batch|lot) ?(?:size|qty|quantity)?(?: {PIECE})?|{PIECE} (?:{PER} )?(?:batch|lot|los|lote)",
    ),
    (Role.LOT, r"losgro\w+.*|(?:taille|tamano) (?:de |du |del )?lote?|lot[et]o?"),
    (Role.LOT, rf"{PIECE} {PER} (?!{_NO_CARRIER}$)[a-z]{{3,}}"),  # per something that may be a carrier
    (
        Role.UNIT,
        r"(?:\w+ )?(?:unit|uo ?m|period|basis)|units|unit of measure\w*|per|\w*einheit|me|unite|unidad",
    ),
    (
        Role.VARIANT,
        rf"alt|alternat\w+(?: \w+)?|variante?|version|{ROUTE} (?:{ID}|{COUNTER}|version|alt\w*)",
    ),
    (
        Role.ROUTE,
        (
            rf"(?:{PRODUCT} |process |production )?{ROUTE}(?: (?:{FILLER}|{STATION}|sequence|"
            rf"in order|fabrication))*"
        ),
    ),
    (Role.PRODUCT, rf"(?:(?:{ID}|{NAME}|{COUNTER}|{FILLER}) )*{PRODUCT}(?: {PRODUCT})?{_WITH_ID}"),
    (Role.STATION, rf"(?:(?:{ID}|{NAME}|{COUNTER}|{FILLER}|p d|pd) )*{STATION}{_WITH_ID}"),
    (Role.SEQUENCE, rf"(?:(?:{COUNTER}|{FILLER}|{ROUTE}) )*{STEP}(?: (?:{STEP}|{COUNTER}|{ID}))*"),
    (Role.NAME, rf"(?:{ID}|{NAME}|{COUNTER})(?: (?:{ID}|{NAME}|{COUNTER}))*"),
    (Role.NAME, rf"(?:flow|{LOAD})(?<!s) (?:{ID}|{NAME}|{COUNTER}|type)"),
]
_PATTERNS = [(role, re.compile(pattern)) for role, pattern in _RULES]
_AXES = [
    (Role.X, re.compile(_AXIS.format("x", "east(?:ing)?|rechtswert|ostwert|abscisse|abscisa|ascissa"))),
    (Role.Y, re.compile(_AXIS.format("y", "north(?:ing)?|hochwert|nordwert|ordonnee|ordenada|ordinata"))),
]
_PER_PERIOD = re.compile(rf"{PER} {ANY_PERIOD}\b|hourly|daily|weekly|monthly|annual|yearly")
_COUNT_PER_PERIOD = re.compile(
    rf"(?:(?:1|no|times|orders|jobs|lots|batches|{PACKAGE}) )?(?:{_PER_PERIOD.pattern})"
)
# "One load every (min)" is an interval, and "Loads every hour" a rate.
_EVERY = re.compile(
    r"(?i)(?<![a-z])(?:every$|(?:every|alle|toutes les|tous les|cada|ogni)[ _]*(?:[xn?.]+[ _]|[(\[]|in[ _])"
    r"|(?<!s[ _])(?:every|alle|toutes les|cada|ogni)[ _](?:min|se[ckg]|hours|s$|h$))"
)
_QUANTITY = re.compile(rf"\d{{1,3}} (?:{PIECE}|{CARRIER})")  # "4 pcs" is a value, and no header
_ID_RANKS = [has(ID), has(STATION), has(NAME)]


def role_of(cell: Cell) -> Role | None:
    if isinstance(cell, Declared):
        return _DECLARED_ROLES.get(cell.role) or Role[cell.role.upper()]
    if not isinstance(cell, str) or len(cell) > LONGEST_HEADER or not cell.strip("0123456789.,-:/ "):
        return None
    return None if isinstance(cell, Exact) else _role_of(cell)


@lru_cache(maxsize=2**14)
def _role_of(header: str) -> Role | None:
    words = plain(header)
    if words.count(" ") > 9 or _QUANTITY.fullmatch(words):
        return None
    if _EVERY.search(header):
        return Role.INTERVAL
    with_per = plain(spelt_out := header.replace("/", " per "))
    # What stands in brackets is a hint, unless it makes a rate of the header, as in "Parts (per hour)".
    without_hint = words if _PER_PERIOD.search(with_per) else plain(re.sub(r"[(\[].*", "", spelt_out))
    for candidate in dict.fromkeys([with_per, words, without_hint]):
        for role, pattern in _PATTERNS:
            if pattern.fullmatch(candidate):
                return role
    is_rate = FLOW.search(words) or AMOUNT.search(re.sub(r"\b([xy]) ?(?:value|wert)\b", r"\1", words))
    axes = [role for role, pattern in _AXES if pattern.search(words)]
    is_point = re.search(
        r"\b(?:load|transfer|charge|carga) (?:point|pos\w*|[xy])\b|(?:point|punto) de", words
    )
    if len(axes) == 1 and not _NO_POSITION.search(words) and (is_point or not is_rate):
        return axes[0]
    if _COUNT_PER_PERIOD.fullmatch(with_per):
        return Role.RATE
    if MEASURE.search(words) or _NO_TRAFFIC.search(words) or "%" in header:
        return Role.MEASURE
    if is_rate:
        return Role.RATE
    return None


def end_named(header: str) -> Role | None:
    """Which end of a flow a header such as "From X" or "x_dest" speaks of."""
    words = re.sub(r"\b(from|to)([xy])\b", r"\1 \2", plain(header))
    ends = [role for role, word in ((Role.FROM, FROM), (Role.TO, TO)) if re.search(rf"\b{word}\b", words)]
    return ends[0] if len(ends) == 1 else None


def may_number_steps(header: str) -> bool:
    """ "Order", "Line" and "Stop" name other things too, so their cells must tell."""
    return bool(re.fullmatch(rf"(?:{STEP}|line|stop)(?: {COUNTER})?", plain(header)))


def id_rank(header: str) -> int:
    """Lower for a header that is likelier to hold the ids of stations."""
    words = plain(header)
    rank = next((rank for rank, pattern in enumerate(_ID_RANKS) if pattern.search(words)), len(_ID_RANKS))
    return 2 * rank + bool(rank < 2 and _ID_RANKS[2].search(words))
