"""Finds and reads tables of stations."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from math import fsum, isclose

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.measures import Coordinates
from tandem_solver.readers.cells.numbers import looks_numeric, numeral
from tandem_solver.readers.cells.sheets import Cell, Sheet, formula_fault, quoted, text
from tandem_solver.readers.cells.station_names import Directory, loosely
from tandem_solver.readers.cells.units import lengths_in
from tandem_solver.readers.cells.vocabulary import Role, id_rank, is_corner, is_total, plain
from tandem_solver.readers.context import Context
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.tables.cutting import Row, Table, header_rows, headers, spans
from tandem_solver.schema.limits import MAX_STATIONS, MAX_TEXT, MIN_STATIONS
from tandem_solver.wording import counted

_MOST_NAMINGS = 4
_AXES = (Role.X, Role.Y)
_CENTRE = re.compile(r"cent|mitte|zentr|schwerpunkt")
_GEOGRAPHIC = re.compile(r"\b(?:lat|latitude|lon|lng|long|longitude|breitengrad)\b")
_SUMMARY = re.compile(r"mean|average|avg|centroid|min|max|mittelwert|moyenne|media")
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff\ud800-\udfff]")


@dataclass
class Site:
    """A station as it was listed: its name under each naming, and the place of each name."""

    names: list[str]
    places: list[str]
    position: tuple[float, float] | None = None


@dataclass
class StationTable:
    table: Table
    ids: list[int]  # the columns that may hold the ids, the likeliest first

    def sites(self) -> list[Site]:
        columns = (self.ids + self.ids[:1] * _MOST_NAMINGS)[:_MOST_NAMINGS]
        return [
            Site([text(row.cells[c]) for c in columns], [self.table.place(row.number, c) for c in columns])
            for row in self.table.rows
        ]

    def positions(self, context: Context) -> tuple[list[tuple[float, float] | None], str]:
        """The positions in metres, and the units that they were written in."""
        for row in self.table.remarks:
            if (
                (name := row.cells[self.ids[0]]) != ""
                and not str(name).startswith("#")
                and not is_total(name)
            ):
                place = self.table.place(row.number, self.ids[0])
                context.report.skip(place, f"{quoted(name)} has no position", warn=True)
        coordinates = Coordinates(self.table, context)
        pairs = [[coordinates.read(row, column) for column in self.table.figures] for row in self.table.rows]
        return [None if x is None or y is None else (x, y) for x, y in pairs], coordinates.description

    def summary(self, naming: int, units: str) -> str:
        table = self.table
        named = table.label(self.ids[naming if naming < len(self.ids) else 0])
        x, y = map(table.label, table.figures)
        count = counted(len(table.rows), "station")
        return f"{table.name}: {count}, with ids in column {named} and positions in {x} and {y}, in {units}."


def directory_of(sites: list[Site]) -> Directory:
    namings = list(zip(*(site.names for site in sites), strict=True))
    while len(namings) > 1 and namings[-1] == namings[0]:
        namings.pop()
    return Directory(namings)


def check_count(count: int, place: str) -> None:
    if count > MAX_STATIONS:
        raise InputError(Problem(place, f"Too many stations: {count:,}. The limit is {MAX_STATIONS:,}."))
    if count < MIN_STATIONS:
        detail = f"Too few stations: {count}. A tandem system needs at least {MIN_STATIONS}."
        raise InputError(Problem(place, detail))


def find_stations(sheet: Sheet, report: Report) -> Iterator[StationTable]:
    for row in header_rows(sheet):
        for table in headers(sheet, row, _is_station_header, {Role.UNIT}):
            table = _without_flows(table)
            x, y = (_axis(table, role, report) for role in (Role.X, Role.Y))
            if (found := _take(table, x, y)).table.rows:
                if _names_its_rows(table):
                    _leave_chart(table)
                yield found


def guess_stations(sheets: list[Sheet], report: Report) -> list[StationTable]:
    """Without a known header: the one table of three columns that holds distinct names and two numbers."""
    candidates = []
    for sheet in sheets:
        for row in range(min(len(sheet.rows), 50)):
            if any(_GEOGRAPHIC.fullmatch(plain(text(cell))) for cell in sheet.rows[row][:50]):
                report.skip(
                    f"{sheet.name}, row {row + 1}", "latitudes and longitudes must be turned into metres"
                )
                break
            span = next((s for s in spans(sheet, row) if len(s) == 3), None)
            if span is None or not all(map(looks_numeric, sheet.cells(row, span[1:]))):
                continue
            if sheet.cells(row, span) in (["", "0", "1"], ["", 0, 1]):
                sheet.take(row, span)  # the header of a dataframe whose columns have no names
                continue
            table = Table.above(sheet, row, span)
            names = table.sample()[0]
            if not {Role.RATE, Role.MEASURE, Role.FROM} & set(table.roles) and len(set(names)) == len(names):
                candidates.append(table)
            break
    if len(candidates) != 1:
        return []
    found = _take(candidates[0], 1, 2)
    report.warn(
        "no_header", found.table.name, "No header names x and y, so the columns are read as id, x and y."
    )
    return [found]


def _is_station_header(table: Table) -> bool:
    if Role.X not in table.roles or Role.Y not in table.roles or not _id_columns(table):
        return False
    sample, axes = table.sample(), table.having(Role.X, Role.Y)
    # In a chart over the stations A to Z, X and Y are stations.
    leads_chart = axes == [1, 2] and not any(table.header[c] in sample[0] for c in axes)
    is_chart = is_corner(table.header[0]) or (_names_its_rows(table) and not leads_chart)
    return not is_chart and any(numeral(cell) or formula_fault(cell) for c in axes for cell in sample[c])


def _names_its_rows(table: Table) -> bool:
    """Whether the headers come again down the side, as a chart's do."""
    below = range(table.top + 1, table.top + 1 + len(table.columns))
    side = table.values(0) or [table.sheet.cell(row, table.columns.start) for row in below]
    others = [title for title, role in zip(table.header, table.roles, strict=True) if role not in _AXES][1:]
    names = {loosely(text(cell)) for cell in side} - {""}
    return 2 * sum(loosely(title) in names for title in others) > len(others)


def _leave_chart(table: Table) -> None:
    """A chart that follows the positions shares their ids, so all else goes back on the sheet."""
    for number, cells in [(table.top, list[Cell](table.header)), *table.rows, *table.totals]:
        kept = ["" if column in table.figures else cell for column, cell in enumerate(cells)]
        table.sheet.give_back(number, table.columns, kept)


def _without_flows(table: Table) -> Table:
    """A list of flows may stand right beside the stations."""
    if not (table.having(Role.FROM) and table.having(Role.TO) and table.having(Role.RATE)):
        return table
    start, rate = table.having(Role.FROM)[-1], table.having(Role.RATE)[-1]
    axes = table.having(Role.X, Role.Y)
    rest = table.columns[:start] if axes[-1] < start else table.columns[rate + 1 :]
    part = Table.at(table.sheet, table.top, rest)
    return part if _is_station_header(part) else table


def _id_columns(table: Table) -> list[int]:
    sample = table.sample()
    named = table.having(Role.STATION, Role.NAME, Role.PRODUCT, Role.SEQUENCE, Role.UNIT, Role.ROUTE, None)
    # Beside an x and a y, "Pickup point" and "Source" name stations too.
    others = [c for c, role in enumerate(table.roles) if role not in _AXES]
    worded = [c for c in others if not all(map(looks_numeric, sample[c]))] or others
    filled = [c for c in named if sample[c]] or [c for c in worded if sample[c] and len(worded) == 1]

    def rank(column: int) -> tuple[bool, bool, int]:
        cells, known = sample[column], table.roles[column] in (Role.STATION, Role.NAME)
        repeats = len(set(cells)) < len(cells) - 1 or 2 * len(cells) < max(map(len, sample))
        return repeats, not known and all(map(looks_numeric, cells)), id_rank(table.header[column])

    ranked = sorted(filled, key=rank)
    # Other columns would make a kind of machine or a floor area pass for a station.
    named = [c for c in ranked[1:] if table.roles[c] in (Role.STATION, Role.NAME) or not table.header[c]]
    return (ranked[:1] + [c for c in ranked[1:] if c in named or not any(rank(c)[:2])])[:_MOST_NAMINGS]


def _axis(table: Table, role: Role, report: Report) -> int:
    columns = table.having(role)
    central = [c for c in columns if _CENTRE.search(plain(table.header[c]))]
    units = [frozenset(lengths_in(table.header[c])) for c in columns]
    in_several_units = all(units) and len(set(units)) == len(units)
    if len(central or columns) > 1 and not in_several_units:
        detail = f"Columns {listed(map(table.label, columns))} could each be {role.name.lower()}. Keep one."
        report.refuse(table.place(table.top, columns[1]), detail)
    return (central or columns)[0]


def _take(table: Table, x: int, y: int) -> StationTable:
    ids = [column for column in _id_columns(table) if column not in (x, y)] or [0]

    def is_data(row: Row) -> bool:
        cells = row.cells
        named = any(cells[column] != "" for column in ids) and not str(cells[0]).startswith("# ")
        return named and numeral(cells[x]) is not None and numeral(cells[y]) is not None

    table.figures = [x, y]
    table.take_rows([ids[0], x, y], is_data)
    if len(table.rows) > MAX_STATIONS + MIN_STATIONS:
        check_count(len(table.rows), table.name)
    while table.rows and all(_sums_up(table.rows[-1], table.rows[:-1], ids, axis) for axis in (x, y)):
        table.rows.pop()
    return StationTable(table, ids)


def _sums_up(row: Row, above: list[Row], ids: list[int], axis: int) -> bool:
    """A last row called "Total", "Average" or nothing is a station unless its figure sums up the others."""
    labels = [text(row.cells[column]) for column in ids]
    is_labelled = any(is_total(label) or _SUMMARY.fullmatch(plain(label)) for label in labels)
    if not above or (any(labels) and not is_labelled):
        return False
    if row.cells[axis] == "":
        return True
    for mark in ".,":
        *values, claimed = (n.value(mark) if (n := numeral(r.cells[axis])) else 0 for r in (*above, row))
        summaries = fsum(values), fsum(values) / len(values), min(values), max(values)
        if any(isclose(claimed, summary, rel_tol=0.01) for summary in summaries[: 4 if is_labelled else 1]):
            return True
    return False


def settle_ids(sites: list[Site], directory: Directory, report: Report) -> list[str]:
    """Each site's id. A station may be listed twice, but only at one position."""
    for naming in directory.used():
        first: dict[str, Site] = {}
        spelt: dict[str, str] = {}
        for site in sites:
            name, place = site.names[naming], site.places[naming]
            twin, spelling = first.setdefault(name, site), spelt.setdefault(loosely(name), name)
            if fault := _id_fault(name):
                report.refuse(place, fault)
            elif twin is not site and twin.position != site.position:
                detail = (
                    f"Duplicate station id {name!r}: it is also at {twin.places[naming]}. Give each its own."
                )
                report.refuse(place, detail)
            elif twin is not site:
                report.warn("repeated_station", place, f"{name!r} is listed twice, and read once.", [name])
            elif spelling != name:
                message = f"{spelling!r} and {name!r} are read as two stations."
                report.warn("similar_ids", place, message, [spelling, name])
    return [site.names[directory.used()[0]] for site in sites]


def _id_fault(name: str) -> str | None:
    if not name:
        return "The station has no id. Give it one."
    if len(name) > MAX_TEXT:
        return f"The id {quoted(name)} is longer than {MAX_TEXT} characters. Shorten it."
    if _CONTROL.search(name):
        return f"The id {quoted(name)} holds a control character. Take it out."
    return formula_fault(name)
