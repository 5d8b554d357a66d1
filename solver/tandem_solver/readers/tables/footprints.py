"""Tells which columns place a station: a pickup point, a centre, or the sides and sizes of a rectangle."""

import re
from collections.abc import Callable
from typing import NamedTuple

from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.units import lengths_in
from tandem_solver.readers.cells.vocabulary import has, plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.cutting import Table

# In the order in which they are tried on a header.
_KINDS = {
    "served": has(
        r"""p_?d i_?o e_[as] pnd dock\w* access door gate port hand_?over transfer
        pick\w*_(?:\w+_)?(?:drop|deliv)\w* \w*u[e]?bergabe\w* andock\w* quai acces acceso muelle"""
    ),
    "pickup": has(
        r"pick\w* output out outlet loading load \w*aufnahme\w* abhol\w* ausgang prise sortie recogida salida"
    ),
    "dropoff": has(
        r"drop\w* input inlet delivery unload\w* \w*abgabe\w* eingang depose entree entrega entrada"
    ),
    "centre": re.compile(r"cent|mitte|zentr|schwerpunkt|\bc[xy]\b|\b[xy] ?c\b"),
}
_LOW = {
    Role.X: has(r"x?minx? minimum left links? linke\w? gauche izq\w* ll x?llx? west start from von"),
    Role.Y: has(
        r"y?miny? minimum lower bottom unten untere\w? bas inferieure? inferior abajo y?lly? start from von"
    ),
}
_HIGH = {
    Role.X: has(r"x?maxx? maximum right rechts rechte\w? droite? der\w* urx? end to bis"),
    Role.Y: has(r"y?maxy? maximum upper top oben obere\w? haut superieure? superior arriba ury? end to bis"),
}
_CORNER = has(r"corner origin ecke eckpunkt ursprung coin origine esquina origen")
_SIZE = r"(?:size|dim\w*|extent|delta|d|length|width|\w*grosse|lange|abmess\w+|taille|tamano)"
_ALONG = {
    role: re.compile(rf"\b(?:{_SIZE} ?(?:in )?{axis}|{axis} {_SIZE})\b")
    for role, axis in ((Role.X, "x"), (Role.Y, "y"))
}
_WIDTH = re.compile(r"\b(?:width|breite|largeur|ancho|anchura|larghezza|largura|breedte)\b|^[wb]\b")
_DEPTH = re.compile(r"\b(?:depth|tiefe|profondeur|profondita|fondo|profundidad|diepte)\b|^[dt]\b")
_LENGTH = re.compile(r"\b(?:length|lange|laenge|longueur|largo|longitud|lunghezza|lengte)\b|^l\b")
_HEIGHT = re.compile(r"\b(?:height|hohe|hoehe|hauteur|alto|altura|altezza|hoogte)\b|^h\b")
_DECLARED_KINDS = {"x": "served", "y": "served", "position": "served", "x_min": "low", "y_min": "low"}

Read = Callable[[int], float | None]  # a row's metres in a column, or None for a blank


class Axis(NamedTuple):
    """The columns that place a station along x, or along y."""

    pickup: int | None = None
    centre: int | None = None
    low: int | None = None
    high: int | None = None
    size: int | None = None

    @property
    def columns(self) -> list[int]:
        return [column for column in self if column is not None]

    @property
    def anchor(self) -> int:
        """The column that every station fills."""
        return next(
            column for column in (self.centre, self.low, self.high, self.pickup) if column is not None
        )

    def place(self, read: Read) -> tuple[float | None, tuple[float, float] | None]:
        """The station's coordinate, and the two sides of its rectangle."""
        pickup, centre, low, high, size = (None if column is None else read(column) for column in self)
        if size is not None and low is None and (high is not None or centre is not None):
            low = high - size if high is not None else (centre or 0) - size / 2
        if size is not None and low is not None and high is None:
            high = low + size
        sides = None if low is None or high is None else (min(low, high), max(low, high))
        middle = sum(sides) / 2 if sides else None
        return next(
            (value for value in (pickup, centre, middle, low, high) if value is not None), None
        ), sides


class Footprint(NamedTuple):
    x: Axis
    y: Axis

    @property
    def columns(self) -> list[int]:
        return list(dict.fromkeys([self.x.anchor, self.y.anchor, *self.x.columns, *self.y.columns]))


def footprint_of(table: Table, report: Report) -> Footprint:
    width, depth = _sizes(table)
    return Footprint(
        _axis(table, Role.X, report)._replace(size=width), _axis(table, Role.Y, report)._replace(size=depth)
    )


def _kind(table: Table, column: int, role: Role) -> str:
    if declared := table.declared.get(column):
        return _DECLARED_KINDS.get(declared, "high")
    words = plain(table.header[column])
    if kind := next((kind for kind, pattern in _KINDS.items() if pattern.search(words)), None):
        return kind
    if _HIGH[role].search(words):
        return "high"
    return "low" if _LOW[role].search(words) or _CORNER.search(words) else "plain"


def _axis(table: Table, role: Role, report: Report) -> Axis:
    kinds: dict[str, list[int]] = {}
    for column in table.having(role):
        kinds.setdefault(_kind(table, column, role), []).append(column)
    if table.declared.keys() & {*kinds.get("low", []), *kinds.get("high", [])}:
        kinds.pop("plain", None)
    numbered = [c for c in kinds.get("plain", []) if re.search(r"(?i)[xy][ _]?[012]\b", table.header[c])]
    if len(numbered) == len(table.having(role)) == 2:
        kinds = {"low": numbered[:1], "high": numbered[1:]}

    def one(*names: str) -> int | None:
        columns = next((kinds[name] for name in names if name in kinds), [])
        columns = [column for column in columns if column in table.declared] or columns
        units = [frozenset(lengths_in(table.header[column])) for column in columns]
        if len(columns) > 1 and not (all(units) and len(set(units)) == len(units)):
            axis = role.name.lower()
            report.refuse(
                table.place(table.top, columns[1]),
                f"Columns {listed(map(table.label, columns))} could each be {axis}. "
                f"Say which, as with {table.ask(columns[0], axis)}.",
            )
        for column in columns[1:]:
            table.use(column, "ignore")
        return next(iter(columns), None)

    pickup = one("served", "pickup")
    is_chosen = pickup in table.declared and len(kinds.get("plain", [])) > 0
    axis = Axis(pickup, None if is_chosen else one("centre", "plain"), one("low"), one("high"))
    return axis if axis.columns else Axis(centre=one("dropoff"))


def _sizes(table: Table) -> tuple[int | None, int | None]:
    """Width lies along x, and depth along y. Of a length and a width, the first column lies along x."""
    free = table.having(Role.MEASURE, None)
    sample = table.sample() if not table.rows else [table.values(c) for c in range(len(table.header))]
    words = {
        c: plain(table.header[c]) for c in free if c not in table.declared and any(map(numeral, sample[c]))
    }

    def first(pattern: re.Pattern[str]) -> int | None:
        return next((column for column in words if pattern.search(words[column])), None)

    width, depth, length = first(_WIDTH), first(_DEPTH), first(_LENGTH)
    pairs = [(first(_ALONG[Role.X]), first(_ALONG[Role.Y])), (width, depth), (length, depth)]
    if width is not None and length is not None:
        pairs.append((min(width, length), max(width, length)))
    pairs.append((width, first(_HEIGHT)))
    x, y = next((pair for pair in pairs if None not in pair), (None, None))
    declared = {role: column for column, role in table.declared.items()}
    return declared.get("width", x), declared.get("depth", y)


def record_uses(table: Table, footprint: Footprint) -> None:
    for name, size, axis in (("x", "width", footprint.x), ("y", "depth", footprint.y)):
        centre = name if axis.pickup is None else "ignore"
        for column, role in zip(axis, (name, centre, f"{name}_min", f"{name}_max", size), strict=True):
            table.use(column, role)


def warn_of_guesses(table: Table, footprint: Footprint, report: Report) -> None:
    """Headers often leave open which point of a rectangle they give."""
    (x, y), label = footprint, table.label
    if x.pickup is not None or x.anchor in table.declared or y.anchor in table.declared:
        return
    corner = (
        f"{table.ask(x.anchor, 'x_min')} {table.ask(y.anchor, 'y_min')}" if _is_unclear(table, x, y) else ""
    )
    if not corner:
        return
    if x.size is None or y.size is None:
        message = (
            f"{label(x.anchor)} and {label(x.high or 0)} are read as the sides of a rectangle, "
            "whose centre is the position."
        )
    elif x.centre is not None:
        message = (
            f"{label(x.anchor)} and {label(y.anchor)} are read as the position, and not as a corner of "
            f"{label(x.size)} by {label(y.size)}. For the lower left corner, pass {corner}."
        )
    else:
        side = "lower" if y.low is not None else "upper"
        message = (
            f"{label(x.size)} is read along x and {label(y.size)} along y, "
            f"with {label(y.anchor)} as the {side} "
            f"side and y pointing up. --column gives other roles: width, depth, y_min, y_max."
        )
    report.warn("rectangle_guessed", table.name, message)


def _is_unclear(table: Table, x: Axis, y: Axis) -> bool:
    if x.size is None or y.size is None:
        return x.high is not None and x.low is not None and _kind(table, x.low, Role.X) == "plain"
    if x.centre is not None:
        return _kind(table, x.centre, Role.X) == "plain" and x.low is None
    if x.low is not None and x.high is not None:
        return False
    sizes = plain(f"{table.header[x.size]} {table.header[y.size]}")
    is_turnable = bool(_LENGTH.search(sizes) and _WIDTH.search(sizes)) and not _ALONG[Role.X].search(sizes)
    return is_turnable or y.low is None or not _LOW[Role.Y].search(plain(table.header[y.low]))
