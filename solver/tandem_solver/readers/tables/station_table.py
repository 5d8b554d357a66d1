"""Reads a table of stations."""

from functools import partial

from tandem_solver.readers.cells.measures import Coordinates
from tandem_solver.readers.cells.numbers import is_nothing, numeral
from tandem_solver.readers.cells.qualifiers import FLOOR_NAME, HEIGHT, NODE, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Exact, quoted, text
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.vocabulary import is_total, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.footprints import Footprint, record_uses, warn_of_guesses
from tandem_solver.readers.tables.station_times import read_times
from tandem_solver.readers.tables.stations import Site
from tandem_solver.wording import counted

MOST_NAMINGS = 4
LOWEST_STOREY = 2.5  # metres. Stations on one floor differ by less, in the height of their tables


class StationTable:
    """`ids` are the columns that may hold the ids, the likeliest first."""

    def __init__(
        self, table: Table, ids: list[int], footprint: Footprint, in_flow_list: bool = False
    ) -> None:
        self.table, self.ids, self.footprint, self.in_flow_list = table, ids, footprint, in_flow_list
        self.floor_column: int | None = None
        self._units = ""
        table.figures = footprint.columns
        namings = (ids + ids[:1] * MOST_NAMINGS)[:MOST_NAMINGS]
        self.sites = [
            Site([text(row.cells[c]) for c in namings], [table.place(row.number, c) for c in namings])
            for row in table.rows
        ]
        if not in_flow_list:
            table.kind = "stations"
            table.use(ids[0], "station")
            record_uses(table, footprint)
            self._read_hubs()

    def _read_hubs(self) -> None:
        spellings: dict[str, str] = {}
        for column in self.table.having(Role.DOCK_OF)[:1]:
            self.table.use(column, "dock_of")
            for site, cell in zip(self.sites, self.table.values(column), strict=True):
                if isinstance(cell, Exact):
                    site.dock_of = cell
                elif not is_nothing(cell):
                    site.dock_of = spellings.setdefault(loosely(text(cell)), text(cell))

    def read_nodes(self) -> None:
        """For a plant with aisles. Without them, a column of nodes is only another naming."""
        table = self.table
        named = [
            c
            for c, title in enumerate(table.header)
            if c not in table.declared and NODE.fullmatch(plain(title))
        ]
        for column in ([c for c, role in table.declared.items() if role == "node"] or named)[:1]:
            table.use(column, "node")
            for site, cell in zip(self.sites, table.values(column), strict=True):
                site.node = text(cell) or None

    def read_places(self, context: Context) -> None:
        """Give each site its position and rectangle in metres, its floor, and its own times."""
        table, report = self.table, context.report
        for row in [] if self.in_flow_list else table.remarks:
            if (
                (name := row.cells[self.ids[0]]) != ""
                and not str(name).startswith("#")
                and not is_total(name)
            ):
                report.skip(
                    table.place(row.number, self.ids[0]), f"{quoted(name)} has no position", warn=True
                )
        height = self._height_column()
        table.figures = [*table.figures, *([] if height is None else [height])]
        coordinates = Coordinates(table, context)
        for site, row in zip(self.sites, table.rows, strict=True):
            read = partial(self._metres, coordinates, row)
            (x, across), (y, along) = (axis.place(read) for axis in self.footprint)
            site.position = None if x is None or y is None else (x, y)
            site.rectangle = (across[0], along[0], across[1], along[1]) if across and along else None
        self._units = coordinates.description
        if not self.in_flow_list:
            warn_of_guesses(table, self.footprint, report)
            self._read_floors(coordinates, height)
            read_times(table, [[site] for site in self.sites], context)

    def _metres(self, coordinates: Coordinates, row: Row, column: int) -> float | None:
        """A pickup point may be left blank for the centre. What the position rests on may not."""
        axis = next(axis for axis in self.footprint if column in axis.columns)
        point = next(
            (c for c in (axis.pickup, axis.centre) if c is not None and not is_nothing(row.cells[c])), None
        )
        if point is None:
            is_needed = column == axis.anchor or (column in (axis.low, axis.high) and axis.centre is None)
            is_needed = is_needed or (
                axis.centre is None and column == axis.size and not is_nothing(row.cells[column])
            )
        else:
            is_needed = column == point
        return coordinates.read(row, column) if is_needed or numeral(row.cells[column]) else None

    def _height_column(self) -> int | None:
        table = self.table
        for column in (
            [] if self.in_flow_list else table.having(None, Role.MEASURE, Role.FROM)
        ):  # "z" is Polish for "from"
            cells = set(table.values(column)) - {""}
            if HEIGHT.fullmatch(plain(table.header[column])) and len(cells) > 1 and all(map(numeral, cells)):
                return column
        return None

    def _read_floors(self, coordinates: Coordinates, height: int | None) -> None:
        table = self.table
        named = [
            c for c, title in enumerate(table.header) if qualifier_of(title) == "floor" and c != self.ids[0]
        ]
        filled = [
            c for c in sorted(named, key=lambda c: c not in table.declared) if any(map(text, table.values(c)))
        ]
        if filled:
            self.floor_column, floors = filled[0], [text(cell) for cell in table.values(filled[0])]
        elif height is not None:
            heights = [
                coordinates.read(row, height) or 0.0 if row.cells[height] != "" else 0.0 for row in table.rows
            ]
            floors = storeys(heights)
            self.floor_column = height if len(set(floors)) > 1 else None
        if self.floor_column is None:
            around = [*table.titles, table.sheet.title or "", table.sheet.address(0, 0).replace("_", " ")]
            floors = [found[0] for words in around if (found := FLOOR_NAME.search(words))][:1] * len(
                self.sites
            )
        table.use(self.floor_column, "floor")
        # A floor may be named once, in the first of its rows.
        above = next(filter(None, floors), None)
        for site, floor in zip(self.sites, floors, strict=False):
            site.floor = above = floor or above

    def summary(self, naming: int) -> str:
        table, (x, y) = self.table, self.footprint
        named = self.ids[naming if naming < len(self.ids) else 0]
        table.use(named, "station")
        point = [x.pickup, y.pickup] if x.pickup is not None else [x.centre, y.centre]
        columns = [column for column in point if column is not None] or sorted(x.columns + y.columns)
        *first, last = dict.fromkeys(map(table.label, columns))
        placed = "in" if len(columns) == 2 else "at the centres of the rectangles of"
        where = f"{placed} {', '.join(first)}{' and ' * bool(first)}{last}"
        count = counted(len(table.rows), "station")
        return (
            f"{table.name}: {count}, with ids in column {table.label(named)} and positions {where}, "
            f"in {self._units}."
        )


def storeys(heights: list[float]) -> list[str]:
    """Each station's floor, named by the height of its lowest station."""
    bases: dict[float, float] = {}
    below = base = min(heights)
    for height in sorted(set(heights)):
        base = height if height - below >= LOWEST_STOREY else base
        bases[height], below = base, height
    return [f"{bases[height]:g}" for height in heights]
