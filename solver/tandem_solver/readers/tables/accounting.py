"""Whatever could change a figure and was not used is named in a warning: a column, a label, a title."""

import re
from itertools import islice
from math import isclose

from tandem_solver.readers.cells.numbers import is_nothing, looks_numeric, numeral
from tandem_solver.readers.cells.qualifiers import HEIGHT, NO, PERIOD_NAME, VOID, YES, qualifier_of
from tandem_solver.readers.cells.roles import Role, role_of
from tandem_solver.readers.cells.sheets import Cell, Declared, Sheet, quoted, text
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.cells.times import is_written_time
from tandem_solver.readers.cells.units import periods_in, time_unit_in
from tandem_solver.readers.cells.vocabulary import CARRIERS, FLOW, IDENTIFIES, PIECES, has, is_total, plain
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.rate_columns import counts_rows, first_figures
from tandem_solver.readers.logs.columns import holds_times
from tandem_solver.readers.logs.events import DONE, EVENT
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.station_times import times_named
from tandem_solver.schema.limits import MAX_PERIODS

Doubt = tuple[str, str]  # a warning's code and its message

_SAMPLE_ROWS = 5_000
_NAMING_ROLES = {Role.NAME, Role.PRODUCT, Role.SEQUENCE, Role.VARIANT, Role.STATION, Role.STEP, Role.ROUTE}
_KEY_USES = ("from", "to", "product", "route", "step", "station", "sequence", "variant", "period")
_RETURN = has(r"return back reverse both bidirectional two_way direction ruck\w* richtung retour sens")
_SELECTS = has(r"mode means agv transportmittel carried_by handled_by")
_OTHER_MOVES = has(r"empty leer\w* (?:a_)?vide vacio manual\w* forklift stapler crane kran")
_SCALES = has(
    r"""percent share scrap yield probability mix factor multiplier growth rework anteil ausschuss \w*faktor
    wachstum rebut facteur merma capacity kapazitat"""
)
_PLACES_OR_DATES = has(
    r"plant werk site hall\w* building usine planta company area zone group class rank weight kg"
)
_DESCRIBES = has(
    r"""page seite pagina version rev revision date datum fecha year jahr created printed exported drawing
    sheet rows records count stations study project projekt phone tel fax plant werk site hall\w* building
    stand ^time$ scale massstab"""
)
_DESCRIBES_STATION = has(
    rf"""{_PLACES_OR_DATES.pattern} width depth length height size footprint \w*flache \w*breite \w*tiefe
    \w*lange \w*hohe surface largeur longueur hauteur ancho largo alto superficie [wdl](?:_[mc]?m)?$ costs?
    price kosten\w* year baujahr phone tel floor level type"""
)
_HANDLING = has(r"times? \w*zeit temps tiempo tempo delay wait\w* dwell duration \w*dauer duree")
_MOVES_POSITION = has(r"offset versatz decalage rotation angle orientation drehung winkel scale [xy] d[xy]")
_LABELLED = re.compile(r"([^\W\d][^:=]{2,40}?) ?[:=] ?([-+x\xd7]? ?\d[\d.,]* ?%?(?: ?[^\W\d]{1,10})?)")
_SCALED_TITLE = re.compile(r"(?i)\d ?%|\b(?:factor|faktor|facteur)\b|(?:^|[ (])[x\xd7] ?\d")


def account_for_columns(table: Table, report: Report) -> None:
    for column in range(len(table.columns)):
        declared = table.declared.get(column)
        if table.roles[column] is Role.IGNORE or table.is_doubted(column):
            continue
        if declared and table.use_of(column) in (None, "ignore"):
            table.ask(column, declared)
            message = (
                f"Column {table.label(column)} is not used: this kind of table has no role {declared!r}."
            )
            report.warn("unused_option", table.name, message)
        elif table.use_of(column) is None:
            cells = {cell for row in table.rows[:_SAMPLE_ROWS] if not is_nothing(cell := row.cells[column])}
            judge = _doubt_of_stations if table.kind == "stations" else _doubt_of_traffic
            if cells and (doubt := judge(table, column, cells)):
                report.warn(doubt[0], table.name, doubt[1])


def account_for_titles(table: Table, report: Report) -> None:
    for title in filter(_SCALED_TITLE.search, table.titles):
        report.warn(
            "unused_label",
            table.name,
            f"The figures are read unchanged. The title {quoted(title)} is not applied to them.",
        )


def _unused(table: Table, column: int, if_so: str, role: str) -> Doubt:
    return "unused_column", (
        f"Column {table.label(column)} is not used. If {if_so}, pass {table.ask(column, role)}. "
        "If it does not matter, give it the role ignore."
    )


def _doubt_of_stations(table: Table, column: int, cells: set[Cell]) -> Doubt | None:
    words, role = plain(table.header[column]), table.roles[column]
    if role in (Role.X, Role.Y, Role.POSITION):
        return _unused(table, column, "it is where loads are picked up", role.name.lower())
    if void := [quoted(cell) for cell in cells if VOID.fullmatch(plain(text(cell)))]:
        table.ask(column, "ignore")
        return (
            "all_rows_count",
            f"Stations with {listed(sorted(void))} in column {table.label(column)} are read too.",
        )
    turns = {"rotation", "angle", "orientation", "drehung", "winkel"} & set(words.split())
    has_corner = not any(table.use_of(c) in ("x", "position") for c in range(len(table.columns)))
    is_moving = _MOVES_POSITION.search(words) and (has_corner or not turns)
    if is_moving and any((found := numeral(cell)) and found.value(None) for cell in cells):
        flag = table.ask(column, "ignore")
        return (
            "unused_column",
            f"Column {table.label(column)} is not applied to the positions. If that is right, pass {flag}.",
        )
    figures = [cell for cell in cells if numeral(text(cell).rstrip("% ")) or ":" in text(cell)[1:3]]
    is_naming = role in _NAMING_ROLES or IDENTIFIES.search(words) or counts_rows(table, column)
    is_idle = is_naming or turns or _DESCRIBES_STATION.search(words) or HEIGHT.fullmatch(words)
    is_timed = time_unit_in(table.header[column]) or _HANDLING.search(words)
    if 2 * len(figures) > len(cells) and (is_timed or not is_idle):
        return "unused_column", (
            f"The numbers in column {table.label(column)} are not used. If they are times that a vehicle "
            "spends at the station, add them to its pickup and drop-off times, or give the column a role, "
            f"as with {table.ask(column, 'handling_time')}. If they do not matter, pass "
            f"{table.ask(column, 'ignore')}."
        )
    return None


def _doubt_of_traffic(table: Table, column: int, cells: set[Cell]) -> Doubt | None:
    words, label = plain(table.header[column]), table.label(column)
    if table.roles[column] in (Role.X, Role.Y, Role.POSITION):
        flag = table.ask(column, "ignore")
        return (
            "unused_column",
            (
                f"Column {label} is not used, because the stations have their own positions. "
                f"If that is right, pass {flag}."
            ),
        )
    if _RETURN.search(words):
        table.ask(column, "ignore")
        return "one_direction", f"Column {label} is not used. Give each direction a row of its own."
    varies = len(cells) > 1 or any(row.cells[column] == "" for row in table.rows[:_SAMPLE_ROWS])
    if qualifier_of(table.header[column]) == "period":
        return _unused(table, column, "each of its values is a period", "period") if len(cells) > 1 else None
    if holds_times(table, column) and table.roles[column] is not Role.INTERVAL:
        is_date = table.kind != "moves" and any(
            len(text(cell)) > 8 or ":" not in text(cell) for cell in cells
        )
        return _all_rows_count(table, column) if varies and is_date else None
    if 2 * sum(numeral(text(cell).rstrip("% ")) is not None for cell in cells) > len(cells):
        return _doubt_of_figures(table, column, cells)
    values = {plain(text(cell)) for cell in cells}
    if (
        table.roles[column] is Role.UNIT
        and any(map(PIECES.fullmatch, values))
        and "units_per_load" not in _uses(table)
    ):
        if table.kind == "moves":
            return None
        table.ask(column, "ignore")
        return (
            "pieces_as_loads",
            (
                f"Column {label} suggests that the rates count pieces or weights. "
                "Each piece or unit of weight is read as one load."
            ),
        )
    if not varies or table.roles[column] in _NAMING_ROLES - {Role.VARIANT, Role.NAME}:
        return None
    is_flag = all(YES.fullmatch(value) or NO.fullmatch(value) for value in values)
    marks_rows = any(VOID.fullmatch(value) or _OTHER_MOVES.match(value) for value in values)
    has_events = table.kind == "moves" and (EVENT.search(words) or any(map(DONE.fullmatch, values)))
    if (
        is_flag
        or marks_rows
        or has_events
        or _SELECTS.search(words)
        or qualifier_of(table.header[column]) == "status"
    ):
        return _all_rows_count(table, column)
    if len(cells) > 1 and (
        all(PERIOD_NAME.fullmatch(text(cell)) for cell in cells) or _tells_copies_apart(table, column)
    ):
        return _unused(table, column, "its values are periods, whose rows must not be added up", "period")
    return None


def _all_rows_count(table: Table, column: int) -> Doubt:
    return "all_rows_count", (
        f"Every row counts, whatever column {table.label(column)} says. "
        f"Remove the rows that should not count, or pass {table.ask(column, 'ignore')}."
    )


def _uses(table: Table) -> list[str | None]:
    return [table.use_of(column) for column in range(len(table.columns))]


def _tells_copies_apart(table: Table, column: int) -> bool:
    """Whether the same flows or products come again under each of a few values, as in scenarios."""
    keys = [c for c, use in enumerate(_uses(table)) if use in _KEY_USES]
    rows = [tuple(row.cells[c] for c in keys) for row in table.rows]
    values = table.values(column)
    is_few = len(set(values)) <= min(MAX_PERIODS, len(rows) / 2)
    return (
        table.kind != "moves" and is_few and len(set(zip(rows, values, strict=True))) >= 1.5 * len(set(rows))
    )


def _doubt_of_figures(table: Table, column: int, cells: set[Cell]) -> Doubt | None:
    header, role, uses = table.header[column], table.roles[column], _uses(table)
    words = plain(header)
    if (
        role not in _NAMING_ROLES - {Role.VARIANT}
        and _tells_copies_apart(table, column)
        and role in (None, Role.VARIANT)
    ):
        return _unused(table, column, "its values are periods, whose rows must not be added up", "period")
    if role in _NAMING_ROLES or role in (Role.FROM, Role.TO) or counts_rows(table, column):
        return None
    if role is Role.RATE:
        return _doubt_of_rate(table, column, cells)
    if role in (Role.PER_LOAD, Role.LOT):
        return _unused(table, column, "the rates must be divided by it", "units_per_load")
    if role in (Role.HOURS, Role.INTERVAL):
        has_period = any(periods_in(table.header[c]) for c, use in enumerate(uses) if use == "rate")
        return None if has_period else _unused(table, column, "the rates depend on it", role.name.lower())
    is_share = "%" in header or any(text(cell).endswith("%") for cell in cells)
    if is_share or (_SCALES.search(words) and not periods_in(header)):
        flag = table.ask(column, "ignore")
        return (
            "unused_column",
            f"The rates are not scaled by column {table.label(column)}. If that is right, pass {flag}.",
        )
    if times_named(header) and table.kind != "moves":
        return "unused_column", (
            f"Column {table.label(column)} is not used. Give such times in the table of stations, or pass "
            f"{table.ask(column, 'ignore')}."
        )
    if role is Role.MEASURE or IDENTIFIES.search(words) or _PLACES_OR_DATES.search(words):
        return None
    if time_unit_in(header) and " " not in words:
        return _unused(table, column, "it is the time over which the loads were counted", "hours")
    if periods_in(header) or is_total(header) or table.kind == "moves":
        return _unused(table, column, "it counts the loads", "rate")
    return _unused(table, column, "the rates must be divided by it", "units_per_load")


def _doubt_of_rate(table: Table, column: int, cells: set[Cell]) -> Doubt | None:
    """Pieces beside loads, and the same rate over another period, leave no doubt."""
    header, uses = table.header[column], _uses(table)
    chosen = next((c for c, use in enumerate(uses) if use in ("rate", "interval")), None)
    if chosen is None and table.kind == "moves":
        if all(text(cell) == "1" for cell in cells):
            return None
        flag = table.ask(column, "rate")
        return (
            "unused_column",
            f"Each row is one load, whatever column {table.label(column)} says. "
            f"If it counts loads, pass {flag}.",
        )
    if chosen is None:
        return _unused(table, column, "it is the rate at which the products move", "rate")
    words, other = plain(header), table.header[chosen]
    if CARRIERS.search(plain(other)) and not FLOW.search(words) and not CARRIERS.search(words):
        return None
    pairs = [
        pair
        for pair in zip(first_figures(table, column), first_figures(table, chosen), strict=True)
        if all(pair)
    ]
    is_proportional = all(isclose(a * pairs[0][1], b * pairs[0][0], rel_tol=0.1) for a, b in pairs)
    if is_proportional and periods_in(header) not in (set(), periods_in(other)):
        return None
    return "several_rates", (
        f"Column {table.label(chosen)} is read as the rate, and {table.label(column)} is not. "
        f"If that is wrong, pass {table.ask(column, 'rate')}."
    )


def account_for_labels(sheet: Sheet, directory: Directory, report: Report) -> None:
    """A label with a number that no table or setting took, such as "Growth, 20%"."""
    labels: dict[int, str] = {}
    for row, cells in list(islice(sheet.filled_rows(), _SAMPLE_ROWS)):
        filled = [cell for cell in cells if cell != ""]
        if len(filled) == 1 and (found := _LABELLED.fullmatch(text(filled[0]))):
            if periods_in(found[0], prose=True):
                continue  # as a title, it gives the rates their period
            filled = list(found.groups())
        label, value, *rest = [*filled, ""]
        is_figure = numeral(text(value).strip("%x\xd7 ")) is not None and not is_written_time(value)
        if (
            len(filled) > 3
            or not is_figure
            or any(map(looks_numeric, [label, *rest]))
            or directory.knows(label)
        ):
            continue
        if isinstance(label, Declared) and label.role == "ignore":
            cells[:] = [""] * len(cells)
        elif not (_DESCRIBES.search(plain(text(label))) or is_total(label) or role_of(label) is Role.NAME):
            labels[row] = quoted(label)
    if labels:
        place = f"{sheet.name}, row{'s' * (len(labels) > 1)} {listed(str(row + 1) for row in labels)}"
        message = (
            f"Not used: the figure beside {listed(labels.values())}. If it affects the flows, include it in "
            "the rates. If it describes the vehicle, label it as the template does."
        )
        report.warn("unused_label", place, message)
