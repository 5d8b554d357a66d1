"""Puts the instance together from what the files hold."""

from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import Directory
from tandem_solver.readers.context import Context
from tandem_solver.readers.files.opening import Contents
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.layouts.drawn.option import with_drawn_aisles
from tandem_solver.readers.layouts.ground import Ground, named_in
from tandem_solver.readers.overrides import with_overrides
from tandem_solver.readers.plausibility import (
    report_leftovers,
    warn_of_scale,
    warn_of_shared_spots,
    warn_of_traffic,
    without_doubles,
)
from tandem_solver.readers.tables.accounting import account_for_columns, account_for_labels
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.readers.tables.declarations import mark_declared
from tandem_solver.readers.tables.floors import sites_on_floor, within_floor
from tandem_solver.readers.tables.gathering import TrafficTables, limited
from tandem_solver.readers.tables.overview import overview
from tandem_solver.readers.tables.settings import take_settings
from tandem_solver.readers.tables.station_finding import find_stations, guess_stations
from tandem_solver.readers.tables.station_table import StationTable
from tandem_solver.readers.tables.station_times import take_time_tables
from tandem_solver.readers.tables.stations import Site, check_count, directory_of, settle_ids
from tandem_solver.readers.tables.unplaced import SPACING, lined_up_sites
from tandem_solver.readers.template import is_unfilled_template
from tandem_solver.schema.files.columns import TableReading
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.limits import MIN_STATIONS
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance, Station
from tandem_solver.schema.plant.vehicle import HANDLING_KEYS
from tandem_solver.wording import counted

_GIVE_STATIONS = (
    "Give their positions in a table with the columns id, x and y, in a layout, or in a JSON instance. "
    'If your columns have other headers, name them, as with --column "East=x".'
)
_NO_FLOWS = (
    "No flows were found. Give a table with the columns from, to and rate, a from-to chart with station "
    "ids along its top and its side, or routings with a rate. If your columns have other headers, name "
    'them, as with --column "Sender=from".'
)
_UNFILLED = (
    "This is the template, and it is not filled in. List the stations, then the flows or the routings."
)
_TABLE_OPTIONS = [
    "length_unit",
    "rate_unit",
    "hours_per_day",
    "hours_per_period",
    "busiest_hour",
    "shifts",
    "time_zone",
    "layout",
    "layer",
]


class Assembly:
    def __init__(self, contents: Contents, options: ReadOptions, report: Report) -> None:
        self._contents, self._given, self._report = contents, options, report
        self._context = Context(options, report, contents.sheets, fleet=contents.fleet)
        self._data: dict[str, Any] = {}  # the instance, as plain data
        self._origins: dict[str, str] = {}  # the JSON file that each of its keys came from
        self._stations: dict[str, Site] = {}

    def instance(self) -> Instance:
        self._merge_documents()
        mark_declared(self._contents.sheets, self._given.column, self._report)
        if self._contents.sheets or self._contents.layouts or self._given.idle_stations == "drop":
            instance = self._with_tables()
        else:
            instance = self._parse(with_overrides(self._data, self._given, self._context))
        if self._given.draw_aisles:
            instance = with_drawn_aisles(instance, self._stations, self._report)
        if self._given.lanes and instance.aisles:
            instance = self._parse(dict(instance) | {"aisles": instance.aisles.with_lanes(self._given.lanes)})
        elif self._given.lanes:
            self._report.warn("unused_option", "", "--lanes is not used: the plant has no aisles.")
        for option in _TABLE_OPTIONS:
            if getattr(self._given, option) and option not in self._context.used_options:
                message = f"--{option.replace('_', '-')} is not used: it applies to nothing in these files."
                self._report.warn("unused_option", "", message)
        return instance

    def tables(self) -> list[TableReading]:
        """The tables found so far. They are still known after the files have been refused."""
        return overview(self._context.tables, self._contents.sheets)

    def _merge_documents(self) -> None:
        for name, document in self._contents.documents:
            for key, value in document.items():
                if key in self._data:
                    self._report.refuse(
                        name, f"{key[:80]!r} is also given in {self._origins[key]}. Keep one."
                    )
                self._data[key], self._origins[key] = value, name
            lists = {key: document.get(key + "s") for key in ("station", "flow", "routing")}
            held = [counted(len(rows), noun) for noun, rows in lists.items() if isinstance(rows, list)]
            self._report.note(name, f"JSON with {', '.join(held) or 'settings'}, in metres and per hour.")
        self._report.raise_problems()

    def _with_tables(self) -> Instance:
        context, report = self._context, self._report
        ground = Ground(
            self._contents.layouts, self._origins["aisles"] if self._data.get("aisles") else None, context
        )
        sites, station_tables = self._find_sites(ground)
        directory = directory_of(sites)
        context.tables += [found.table for found in station_tables if not found.in_flow_list]
        tables = TrafficTables.find(directory, context)
        time_tables = take_time_tables(sites, directory, context)
        context.tables += time_tables
        self._read_surroundings(station_tables, directory)
        first_note = len(report.notes)
        for found in station_tables:
            found.read_places(context)
            if ground.sources:
                found.read_nodes()
        on_floor = sites_on_floor(sites, station_tables, context)
        traffic = tables.read(directory, [site.position for site in sites], context)
        ids = settle_ids(sites, directory, report)
        report.notes[first_note:first_note] = [found.summary(directory.used()[0]) for found in station_tables]
        self._account_for_the_rest(station_tables, time_tables, directory)
        report.raise_problems()
        has_own = bool({"flows", "routings", "periods"} & set(self._data))
        if not traffic and not has_own:
            raise self._error_for_missing(_NO_FLOWS)
        if traffic and has_own:
            report.warn(
                "overlapping_tables", traffic[0].place, "These flows are added to those in the JSON file."
            )
        traffic = without_doubles(traffic, report)
        names = [site.dock_of or name for site, name in zip(sites, ids, strict=True)]
        if len(on_floor) < len(sites):
            check_count(len(on_floor), f"--layout {context.options.layout}")
            traffic = within_floor(traffic, names, {names[number] for number in on_floor}, report)
        self._add_traffic(traffic, names)
        self._add_floor({ids[number]: sites[number] for number in on_floor}, ground)
        instance = self._parse(with_overrides(self._data, self._given, context))
        warn_of_scale(instance, "length_unit" in context.used_options, report)
        if not has_own:
            warn_of_traffic(traffic, names, instance, report)
        return instance

    def _find_sites(self, ground: Ground) -> tuple[list[Site], list[StationTable]]:
        contents, report = self._contents, self._report
        sources = [ground.file_of_stations] if ground.file_of_stations else []
        sources += [self._origins["stations"]] if "stations" in self._data else []
        tables = limited(find_stations(contents.sheets, report, only_sure=bool(sources or ground.sources)))
        if len(sources := sources + [found.table.name for found in tables[:1]]) > 1:
            raise InputError(Problem(sources[0], f"This and {sources[1]} both give the stations. Keep one."))
        if "stations" in self._data:
            stations = self._parse({"stations": self._data["stations"], "flows": []}).stations
            return [_site_of(station, sources) for station in stations], []
        if not tables and (sites := ground.sites(named_in(self._data))):
            check_count(max(len(sites), MIN_STATIONS), sites[0].places[0])
            return sites, []
        if not tables and ground.sources:
            tables = limited(find_stations(contents.sheets, report, only_sure=False))
        if not (tables := tables or guess_stations(contents.sheets, report)):
            return self._unplaced_sites(), []
        check_count(sum(len(found.sites) for found in tables), tables[0].table.name)
        return [site for found in tables for site in found.sites], tables

    def _unplaced_sites(self) -> list[Site]:
        """No table gives positions. That is refused, unless the user will place the stations later."""
        sheets, report = self._contents.sheets, self._report
        sites = lined_up_sites(sheets)
        if sites and self._given.place_stations:
            check_count(len(sites), "")
            message = (
                f"The stations have no positions, so they are lined up {SPACING:g} m apart. "
                "The workloads mean nothing until you place the stations."
            )
            report.warn("unplaced_stations", "", message, [site.names[0] for site in sites])
            return sites
        if not sites and (template := next(filter(is_unfilled_template, sheets), None)):
            raise InputError(Problem(template.file, _UNFILLED))
        for sheet in sheets:
            report.skip(sheet.name, "no header names the columns x and y above rows of stations")
        named = listed(quoted(site.names[0]) for site in sites)
        unplaced = (
            f"No stations were found with positions: {named} have no x and y. "
            f"{_GIVE_STATIONS} Or pass --place-stations to put them in a row, and place them later."
        )
        raise self._error_for_missing(unplaced if sites else f"No stations were found. {_GIVE_STATIONS}")

    def _read_surroundings(self, station_tables: list[StationTable], directory: Directory) -> None:
        """What the tables have left on the sheets: settings, other labels, and titles."""
        context = self._context
        settings = take_settings(context)
        context.options = self._given.model_copy(update=settings | self._given.model_dump(exclude_none=True))
        for sheet in context.sheets:
            account_for_labels(sheet, directory, self._report)
        for table in context.tables:
            table.take_titles()
        titles = {(table.sheet, table.top): table.titles for table in context.tables}
        for table in (found.table for found in station_tables if found.in_flow_list):
            table.titles = titles.get((table.sheet, table.top), [])

    def _account_for_the_rest(
        self, station_tables: list[StationTable], time_tables: list[Table], directory: Directory
    ) -> None:
        report, stated = self._report, self._context.stated
        for table in [*(found.table for found in station_tables if not found.in_flow_list), *time_tables]:
            account_for_columns(table, report)
        warn_of_shared_spots(
            [s for found in station_tables if found.in_flow_list for s in found.sites], report
        )
        for statement in [*stated.load_sizes, *([stated.observed[1]] if stated.observed else [])]:
            if not statement.used and not statement.in_prose:
                report.warn(
                    "unused_label", statement.place, f"{quoted(statement.label)} is not applied to any rate."
                )
        for sheet in self._context.sheets:
            report_leftovers(sheet, directory, report)

    def _error_for_missing(self, missing: str) -> InputError:
        idle = [
            Problem(name, f"Not read: the JSON has no stations, flows or aisles, only {listed(keys)}.")
            for name, document in self._contents.documents
            if (keys := [*map(quoted, document)]) and Instance.model_fields.keys().isdisjoint(document)
        ]
        return InputError(Problem("", missing), *idle, *self._report.skipped[:20])

    def _add_floor(self, sites: dict[str, Site], ground: Ground) -> None:
        """The stations that stay, and the aisles and backdrop of a layout."""
        self._stations = sites = ground.without_idle(sites, named_in(self._data))
        ground.complete(sites, self._data)
        if ground.sources:
            self._origins["aisles"] = ground.sources[0]
        self._data["stations"] = [
            {
                "id": name,
                "x": site.position[0],
                "y": site.position[1],
                "node": site.node,
                "dock_of": site.dock_of,
                **site.times,
            }
            for name, site in sites.items()
            if site.position
        ]

    def _add_traffic(self, traffic: list[Traffic], names: list[str]) -> None:
        _extend(self._data, "flows", [])
        _extend(self._data, "routings", [])
        periods = self._data.get("periods")
        named = (
            {
                one.get("name"): one
                for one in periods
                if isinstance(one, dict) and isinstance(one.get("name"), str)
            }
            if isinstance(periods, list)
            else {}
        )
        for part in traffic:
            if part.period is not None and part.period not in named:
                _extend(self._data, "periods", [named.setdefault(part.period, {"name": part.period})])
            demand = self._data if part.period is None else named[part.period]
            _extend(
                demand,
                "flows",
                [{"from": names[s], "to": names[t], "rate": rate} for s, t, rate in part.flows],
            )
            ways = [way._asdict() | {"stations": [names[s] for s in way.stations]} for way in part.ways]
            _extend(demand, "routings", ways)

    def _parse(self, data: dict[str, Any]) -> Instance:
        try:
            return parse(Instance, data)
        except InputError as error:
            raise InputError(*map(self._in_its_file, error.problems), *self._report.gaps) from None

    def _in_its_file(self, problem: Problem) -> Problem:
        documents, key = self._contents.documents, (problem.pointer.split("/")[1:] or [""])[0]
        name = self._origins.get(key, documents[0][0] if documents else "")
        return Problem(", ".join(filter(None, [name, problem.pointer])), problem.detail)


def _site_of(station: Station, places: list[str]) -> Site:
    times = station.model_dump(include=set(HANDLING_KEYS))
    return Site(
        [station.id], places, (station.x, station.y), node=station.node, dock_of=station.dock_of, times=times
    )


def _extend(holder: dict[str, Any], key: str, rows: list[Any]) -> None:
    """What a JSON file has under the key may be no list, and is then left for the schema to refuse."""
    if isinstance(own := holder.setdefault(key, []), list):
        own.extend(rows)
