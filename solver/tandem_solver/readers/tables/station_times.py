"""The stations' own pickup and drop-off times: beside their positions or nodes, or in a table apart."""

import re
from collections.abc import Iterator, Sequence
from copy import copy
from functools import partial
from itertools import islice

from tandem_solver.errors import InputError
from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.measures import unit_column
from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, Declared, Sheet, quoted, text
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.times import clock_hours
from tandem_solver.readers.cells.units import time_unit_in
from tandem_solver.readers.cells.vocabulary import plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.headers import spans
from tandem_solver.readers.tables.labels import label_of, scale
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.vehicle import FIGURES, HANDLING_KEYS

_DECLARED = {"handling_time": HANDLING_KEYS} | {key: (key,) for key in HANDLING_KEYS}
_SEARCHED_ROWS = 500  # of each sheet, beside those that other tables took


def times_named(header: Cell) -> tuple[str, ...]:
    """The keys of a station that a column gives. A bare "Pickup" may as well hold a node or a tick."""
    if isinstance(header, Declared):
        return _DECLARED.get(header.role, ())
    label = label_of(header)
    if not label or label.key not in HANDLING_KEYS:
        return ()
    return (label.key,) if label.unit or not re.fullmatch("pick ?up|drop ?off", plain(text(header))) else ()


def read_times(table: Table, sites: Sequence[Sequence[Site]], context: Context) -> None:
    """`sites` has those that each row stands for. A blank leaves a station with the vehicle's time."""
    named = {
        c: keys for c, title in enumerate(table.header[: len(table.columns)]) if (keys := times_named(title))
    }
    # The decimal mark of the times is settled apart from that of the positions, which may be millimetres.
    timed = copy(table)
    timed.figures = list(named)
    figures, read_from = Figures(timed, context), dict[str, int]()
    for column in sorted(named, key=lambda column: column not in table.declared):
        if not (keys := tuple(key for key in named[column] if read_from.setdefault(key, column) == column)):
            continue
        table.use(column, table.declared.get(column, keys[0]))
        times = _TimeColumn(table, column, figures, context)
        for row, meant in zip(table.rows, sites, strict=True):
            if (seconds := times.read(row)) is None:
                continue
            for site in meant:
                if any(site.times.setdefault(key, seconds) != seconds for key in keys):
                    figures.refuse(row, column, f"{site.names[0]!r} is given two different times. Keep one.")
        names = " and ".join(FIGURES[key].name for key in keys)
        context.report.note(table.name, f"each station's own {names} in column {table.label(column)}.")


class _TimeColumn:
    """A time's unit is that of its cell, else of its header, else of a column of units."""

    def __init__(self, table: Table, column: int, figures: Figures, context: Context) -> None:
        self._table, self._column, self._figures, self._report = table, column, figures, context.report
        header = table.header[column]
        self._unit = time_unit_in(header) or "min" * ("mn" in plain(header).split())
        self._units = None if self._unit else unit_column(table, column, time_unit_in)

    def read(self, row: Row) -> float | None:
        """Seconds, or None for a cell that is blank or has been refused."""
        cell, column = row.cells[self._column], self._column
        if is_nothing(cell):
            return None
        if (hours := clock_hours(cell)) is not None:
            return self._checked(row, hours * 3600)
        if (found := self._figures.read(row, column)) is None:
            return None
        beside = "" if self._units is None else text(row.cells[self._units])
        unit = found[1] or self._unit or beside
        if not unit:
            message = f"Column {self._table.label(column)} names no unit, so seconds are assumed."
            self._report.warn("assumed_unit", self._table.name, message)
        if (factor := scale("pickup_time", unit or "s")) is None:
            self._figures.refuse(row, column, f"{quoted(unit)} is not a unit for this time. Use s or min.")
            return None
        return self._checked(row, found[0] * factor)

    def _checked(self, row: Row, seconds: float) -> float | None:
        try:
            parse(ReadOptions, {"pickup_time": (seconds := round(seconds, 6))})
        except InputError as error:
            self._figures.refuse(row, self._column, error.problems[0].detail)
            return None
        return seconds


def take_time_tables(sites: list[Site], directory: Directory, context: Context) -> list[Table]:
    """Tables that give times to stations which are listed elsewhere. A hub's hold for all of its docks."""
    tables = []
    for sheet in context.sheets:
        for table, column in _time_tables(sheet, directory):
            table.kind = "stations"
            table.use(column, "station")
            read_times(
                table, [_meant(table, row, column, sites, directory, context) for row in table.rows], context
            )
            tables.append(table)
    return tables


def _time_tables(sheet: Sheet, directory: Directory) -> Iterator[tuple[Table, int]]:
    for number, cells in islice(sheet.filled_rows(), _SEARCHED_ROWS):
        if any(map(looks_numeric, cells)) or not any(map(times_named, cells)):
            continue
        for table in (Table.at(sheet, number, span) for span in spans(sheet, number)):
            if (
                any(map(times_named, table.header))
                and (column := _station_column(table, directory)) is not None
            ):
                table.take_rows([column], partial(_has_times, column))
                yield table, column


def _station_column(table: Table, directory: Directory) -> int | None:
    """None for a row of the vehicle's settings, which has the same headers for its times."""
    sample, named = table.sample(), table.having(Role.STATION)
    others = [c for c, title in enumerate(table.header) if not times_named(title)]
    settings = [c for c in others if label_of(table.header[c])]
    known = [
        c
        for c in others
        if c not in settings
        and any(map(directory.knows if c in named else directory.knows_by_word, sample[c]))
    ]
    return next(iter(known or ([] if settings else named)), None)


def _has_times(station: int, row: Row) -> bool:
    return row.cells[station] != "" and any(
        re.search(r"\d", text(cell)) for column, cell in enumerate(row.cells) if column != station
    )


def _meant(
    table: Table, row: Row, column: int, sites: list[Site], directory: Directory, context: Context
) -> list[Site]:
    cell = row.cells[column]
    if docks := [site for site in sites if site.dock_of and text(cell) in site.names]:
        return docks
    if (number := directory.find(cell)) is None:
        directory.namings[0].refuse(cell, table.place(row.number, column), context.report)
        return []
    name = sites[number].dock_of or sites[number].names
    return [site for site in sites if (site.dock_of or site.names) == name]
