"""The cells of a table of edges: lengths, speeds, lanes, switches and corners."""

import re
from functools import cached_property

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.numbers import is_nothing, numeral
from tandem_solver.readers.cells.qualifiers import NO, YES
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import quoted, text
from tandem_solver.readers.cells.units import length_of, lengths_in
from tandem_solver.readers.cells.vocabulary import has, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.layouts.layout import FASTEST, Link, in_metres, number
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.schema.aisles.graph import Point

_SPEED_UNIT = re.compile(r"\b(mm|cm|km|m|ft|in) ?(?:/|per |p| )? ?(s|sec|min|h|m)\b")
_SECONDS = {"s": 1, "sec": 1, "min": 60, "m": 60, "h": 3600}
_BOTH_WAYS = has(r"both two twoway bi\w* beide\w* double")
_ONE_WAY = has(r"one oneway uni\w* forwards? einbahn\w* vorwarts")
_MAY_MATTER = has(r"time weight cost zeit")
_ROLES = {"back_id": "edge", "two_way": "one_way", "direction": "one_way"}  # as the option `column` has them


class EdgeCells:
    """`columns` has them by role. Lengths without a unit are in `unit`, that of the nodes."""

    def __init__(self, table: Table, columns: dict[str, int], unit: str, context: Context) -> None:
        self.table, self.columns, self._unit, self._context = table, columns, unit, context
        table.figures = [columns[role] for role in ("length", "speed") if role in columns]
        self._units = [next(iter(lengths_in(title)), unit) if columns else unit for title in table.header]
        for role, column in columns.items():
            table.use(column, _ROLES.get(role, role))

    @cached_property
    def _figures(self) -> Figures:
        return Figures(self.table, self._context, large=self._unit == "mm")

    def refuse(self, row: Row, column: int, detail: str) -> None:
        self._context.report.refuse(self.table.place(row.number, column), detail)

    def edge_id(self, row: Row) -> str | None:
        return text(row.cells[self.columns["edge"]]) or None if "edge" in self.columns else None

    def link(self, source: str, target: str, row: Row) -> Link:
        filled = {role: column for role, column in self.columns.items() if not is_nothing(row.cells[column])}
        names = {role: text(row.cells[column]) for role, column in filled.items()}
        link = Link(source, target, names.get("edge"), names.get("back_id"))
        for role, column in filled.items():
            match role:
                case "length":
                    link = link._replace(length=self.length(row, column))
                case "speed":
                    link = link._replace(speed=self._speed(row, column))
                case "corners":
                    link = link._replace(points=self._corners(row, column))
                case "lanes":
                    link = link._replace(lanes=self._lanes(row, column))
                case "stands":
                    link = link._replace(transfers=self._switch(row, column))
                case "one_way" | "two_way" | "direction":
                    link = link._replace(one_way=self._is_one_way(row, column, role))
        return link

    def length(self, row: Row, column: int) -> float | None:
        if (found := self._figures.read(row, column)) is None:
            return None
        value, suffix = found
        if not (unit := length_of(suffix) if suffix else self._units[column]) or value <= 0:
            self.refuse(
                row,
                column,
                f"{quoted(row.cells[column])} is not a length above 0. Correct it, or leave the cell empty.",
            )
            return None
        return in_metres(value, unit)

    def account_for_the_rest(self) -> None:
        table = self.table
        for column, title in enumerate(table.header):
            is_read = table.use_of(column) or table.is_doubted(column) or table.roles[column] is Role.IGNORE
            cells = set() if is_read else set(table.values(column)) - {""}
            if cells and (_MAY_MATTER.search(plain(title)) or (len(cells) > 1 and all(map(numeral, cells)))):
                message = (
                    f"Column {table.label(column)} is not used. If it is each edge's length, pass "
                    f"{table.ask(column, 'length')}. If it does not matter, give it the role ignore."
                )
                self._context.report.warn("unused_column", table.name, message)

    def _speed(self, row: Row, column: int) -> float | None:
        """0 stands for no limit."""
        if (found := self._figures.read(row, column)) is None or not found[0]:
            return None
        value, suffix = found
        speed = value * (scale := _speed_scale(suffix) if suffix else self._speed_scale or 1.0)
        if not scale or not 0.001 <= speed <= (1000 if suffix or self._speed_scale else FASTEST):
            detail = "is not a speed limit in m/s. Name its unit in the header, as in 'Speed (m/min)'."
            self.refuse(row, column, f"{quoted(row.cells[column])} {detail}")
        return speed

    @cached_property
    def _speed_scale(self) -> float:
        column = self.columns["speed"]
        if not (scale := _speed_scale(self.table.header[column])):
            message = f"Column {self.table.label(column)} names no unit, so metres per second are assumed."
            self._context.report.warn("assumed_unit", self.table.name, message)
        return scale

    def _is_one_way(self, row: Row, column: int, role: str) -> bool:
        words = plain(text(row.cells[column]))
        if _BOTH_WAYS.search(words) or _ONE_WAY.search(words):
            return not _BOTH_WAYS.search(words)
        if role == "direction":
            self.refuse(row, column, f"{quoted(row.cells[column])} is unclear. Write 'one way' or 'both'.")
            return False
        return self._switch(row, column) == (role == "one_way")

    def _lanes(self, row: Row, column: int) -> int:
        found = numeral(row.cells[column])
        if found and found.value(None) in range(1, 10) and plain(found.suffix) in ("", "lane", "lanes"):
            return min(int(found.value(None)), 2)  # a vehicle uses only one lane each way
        detail = "is not a valid number of lanes. Write 1, or 2 for a lane in each direction."
        self.refuse(row, column, f"{quoted(row.cells[column])} {detail}")
        return 1

    def _switch(self, row: Row, column: int) -> bool:
        words = plain(text(row.cells[column]))
        if not YES.fullmatch(words) and not NO.fullmatch(words):
            self.refuse(row, column, f"{quoted(row.cells[column])} is unclear. Write yes or no.")
        return bool(YES.fullmatch(words))

    def _corners(self, row: Row, column: int) -> tuple[Point, ...]:
        corners: list[Point] = []
        for pair in text(row.cells[column]).split(";"):
            x, y, *more = [*map(number, pair.split()), None, None]
            if x is None or y is None or len(more) != 2:
                self.refuse(row, column, "Write the corners as 'x y; x y', with a decimal point.")
                return ()
            corners.append((in_metres(x, self._units[column]), in_metres(y, self._units[column])))
        return tuple(corners)


def _speed_scale(label: str) -> float:
    """Metres a second in the unit that is named, or 0."""
    found = _SPEED_UNIT.search(
        re.sub(r"\bf(?=p[sm]\b)", "ft", label.lower().replace("_", " ")).replace("mph", "")
    )
    return in_metres(1, found[1]) / _SECONDS[found[2]] if found else 0.0
