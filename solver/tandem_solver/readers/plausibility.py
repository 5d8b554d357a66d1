"""Looks for what a slip of units or a doubled table would cause, and for cells that no table took."""

from collections import defaultdict
from math import isclose

from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.sheets import NO_VALUE, Sheet, column_letters, formula_fault, quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import DEFAULT_VEHICLE
from tandem_solver.wording import counted

_WIDEST_FLOOR = 2_000  # metres
_NARROWEST_FLOOR = 2
_BUSIEST_STATION = 1_000  # loads an hour, far past what one vehicle can lift
_MOST_COMPARED = 20  # tables
_IN_MILLIMETRES = "If the coordinates are millimetres, pass --length-unit mm."


def warn_of_scale(instance: Instance, takes_unit: bool, report: Report) -> None:
    """`takes_unit` says whether the files with the positions follow the option `length_unit`."""
    xs, ys = [s.x for s in instance.stations], [s.y for s in instance.stations]
    extent = max(max(xs) - min(xs), max(ys) - min(ys))
    if extent > _WIDEST_FLOOR:
        mend = _IN_MILLIMETRES if takes_unit else "Check the unit of the coordinates."
        message = f"The floor is {extent:,.0f} m across. {mend}"
        report.warn("large_floor", "", message)
    elif 0 < extent < _NARROWEST_FLOOR:
        report.warn(
            "small_floor", "", f"The floor is only {extent:g} m across. Check the unit of the coordinates."
        )


def warn_of_shared_spots(sites: list[Site], report: Report) -> None:
    """Where the flows carry the positions, a misspelt name would become a station of its own."""
    first: dict[tuple[float, float] | None, str] = {}
    for site in sites:
        if site.position and (other := first.setdefault(site.position, site.names[0])) != site.names[0]:
            message = f"{other!r} and {site.names[0]!r} have the same position, and are read as two stations."
            report.warn("similar_ids", site.places[0], message, [other, site.names[0]])


def warn_of_traffic(traffic: list[Traffic], ids: list[str], instance: Instance, report: Report) -> None:
    """`ids` has the name that flows give each listed station, which for a dock is its hub."""
    by_period: dict[str | None, defaultdict[str, float]] = {None: defaultdict(float)}
    for part in traffic:
        handled = by_period.setdefault(part.period, defaultdict(float))
        for pair, rate in part.rates.items():
            for station in pair:
                handled[ids[station]] += rate
    common, docks = by_period.pop(None), instance.docks()
    loads = {
        name: (common[name] + max((handled[name] for handled in by_period.values()), default=0))
        / len(docks[name])
        for name in dict.fromkeys(ids)
        if name in docks
    }
    vehicle = instance.vehicle or DEFAULT_VEHICLE
    handling = min(vehicle.pickup_time, vehicle.dropoff_time)
    busiest = max(loads, key=loads.__getitem__)
    if loads[busiest] > min(_BUSIEST_STATION, 3600 / max(handling, 1)):
        message = (
            f"{busiest!r} handles {loads[busiest]:,.0f} loads an hour, more than a vehicle can. "
            "If the rates are yearly or daily volumes, pass --rate-unit. "
            "If they count pieces, add a column 'Units per load'."
        )
        report.warn("large_rates", "", message, [busiest])
    if (idle := [name for name, load in loads.items() if not load]) and loads[busiest]:
        message = f"No load comes to or leaves {listed(map(repr, idle))}. Loops are still made to serve them."
        report.warn("idle_stations", "", message, idle)


def without_doubles(traffic: list[Traffic], report: Report) -> list[Traffic]:
    """A workbook often holds routings and the chart that was worked out from them."""
    kept: list[Traffic] = []
    for part in sorted(traffic, key=lambda part: not part.ways):
        rivals = [
            other for other in kept if None in (part.period, other.period) or part.period == other.period
        ]
        for other in [other for other in rivals if other.place != part.place or other.period == part.period][
            :_MOST_COMPARED
        ]:
            shared = part.rates.keys() & other.rates.keys()
            same_pairs = len(part.rates) == len(other.rates) == len(shared) > 2
            if (
                same_pairs
                and part.period == other.period
                and all(isclose(part.rates[pair], other.rates[pair], rel_tol=0.005) for pair in shared)
            ):
                report.warn(
                    "same_flows",
                    part.place,
                    f"This table gives the same flows as {other.place}. They are counted once.",
                )
                break
            if 2 * len(shared) > min(len(part.rates), len(other.rates)):
                message = (
                    f"This table and {other.place} both give flows for {counted(len(shared), 'pair')} of "
                    "stations. They are added up. If they are two versions of the same flows, take one out."
                )
                report.warn("overlapping_tables", part.place, message)
        else:
            kept.append(part)
    return kept


def report_leftovers(sheet: Sheet, directory: Directory, report: Report) -> None:
    """Figures that no table took are never dropped in silence."""
    rows: list[str] = []
    names_stations = False
    for number, cells in sheet.filled_rows():
        for taken in sheet.taken.get(number, ()):
            if looks_numeric(beside := sheet.cell(number, taken.stop)) and len(taken) > 1:
                _report_spill(sheet, number, taken.stop, quoted(beside), report)
                cells = [*cells[: taken.stop], "", *cells[taken.stop + 1 :]]
        filled = [cell for cell in cells if cell != ""]
        named = sum(map(directory.knows_by_word, filled[:50])) if not names_stations else 0
        if len(filled) > 1 and (
            named > 1 or any(looks_numeric(cell) or formula_fault(cell) for cell in filled)
        ):
            rows.append(str(number + 1))
            names_stations = names_stations or named > 0 or sum(map(looks_numeric, filled[:50])) > 2
        if NO_VALUE in filled and len(rows) == 1:
            report.skip(
                sheet.place(number, cells.index(NO_VALUE)), "a formula has no saved result", warn=True
            )
    if rows:
        place = f"{sheet.name}, row{'s' * (len(rows) > 1)} {listed(rows)}"
        reason = "no stations, flows or routings are recognised here"
        report.skip(place, reason, warn=names_stations or (sheet.is_loose and sheet.title is None))
    elif sheet.is_loose:
        report.skip(sheet.name, "it holds no table", warn=sheet.title is None)


def _report_spill(sheet: Sheet, row: int, column: int, shown: str, report: Report) -> None:
    if sheet.delimiter == ",":
        report.refuse(
            sheet.place(row, column),
            f"{shown} is in a column after the last header. If a comma inside a number split it, write the "
            "number with a decimal point and no thousands separator. Otherwise give the column a header.",
        )
    else:
        report.warn(
            "not_read",
            sheet.name,
            f"Not read: the numbers in column {column_letters(column)} have no header.",
        )
