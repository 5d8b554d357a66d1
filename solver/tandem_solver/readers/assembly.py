"""Puts the instance together from what the files hold."""

from typing import Any, NoReturn

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.context import Context
from tandem_solver.readers.files.opening import Contents
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.traffic import Traffic
from tandem_solver.readers.layouts.lif import read_lif
from tandem_solver.readers.plausibility import (
    report_leftovers,
    warn_of_scale,
    warn_of_traffic,
    without_doubles,
)
from tandem_solver.readers.tables.gathering import TrafficTables, limited
from tandem_solver.readers.tables.settings import take_settings
from tandem_solver.readers.tables.stations import (
    Site,
    StationTable,
    check_count,
    directory_of,
    find_stations,
    guess_stations,
    settle_ids,
)
from tandem_solver.schema.instance import DEFAULT_VEHICLE, Instance
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.reading import ReadOptions
from tandem_solver.wording import counted

_NO_STATIONS = (
    "No stations were found. Give a table with the columns id, x and y, a LIF layout or an instance in JSON."
)
_NO_FLOWS = (
    "No flows were found. Give a table with the columns from, to and rate, a from-to chart with station ids "
    "along its top and its side, or routings with a rate."
)
_TABLE_OPTIONS = ["length_unit", "rate_unit", "hours_per_day", "hours_per_period", "layout"]


class Assembly:
    def __init__(self, contents: Contents, options: ReadOptions, report: Report) -> None:
        self._contents, self._given, self._report = contents, options, report
        self._context = Context(options, report, contents.sheets)
        self._data: dict[str, Any] = {}  # the instance, as plain data
        self._origins: dict[str, str] = {}  # the JSON file that each of its keys came from

    def instance(self) -> Instance:
        self._merge_documents()
        if self._contents.sheets or self._contents.layouts:
            instance = self._with_tables()
        else:
            instance = self._parse(self._with_options())
        for option in _TABLE_OPTIONS:
            if getattr(self._given, option) is not None and option not in self._context.used_options:
                message = f"--{option.replace('_', '-')} is not used: nothing in the files takes it."
                self._report.warn("unused_option", "", message)
        return instance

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
        sites, station_tables = self._find_sites()
        directory = directory_of(sites)
        context.tables += [found.table for found in station_tables]
        tables = TrafficTables.find(directory, context)
        settings = take_settings(context.sheets, report)
        context.options = self._given.model_copy(update=settings | self._given.model_dump(exclude_none=True))
        for table in context.tables:
            table.take_titles()
        first_note = len(report.notes)
        read = [found.positions(context) for found in station_tables]
        for site, position in zip(sites, (p for positions, _ in read for p in positions), strict=False):
            site.position = position
        traffic = tables.read(directory, [site.position for site in sites], context)
        ids = settle_ids(sites, directory, report)
        report.notes[first_note:first_note] = [
            found.summary(directory.used()[0], units)
            for found, (_, units) in zip(station_tables, read, strict=True)
        ]
        for sheet in context.sheets:
            report_leftovers(sheet, directory, report)
        report.raise_problems()
        has_own = bool({"flows", "routings"} & set(self._data))
        if not traffic and not has_own:
            self._refuse_for_want_of(_NO_FLOWS)
        if traffic and has_own:
            report.warn(
                "overlapping_tables", traffic[0].place, "These flows are added to those in the JSON file."
            )
        traffic = without_doubles(traffic, report)
        self._add(sites, ids, traffic)
        instance = self._parse(self._with_options())
        warn_of_scale(instance, report)
        if not has_own:
            warn_of_traffic(traffic, ids, instance, report)
        return instance

    def _find_sites(self) -> tuple[list[Site], list[StationTable]]:
        contents, report = self._contents, self._report
        tables = limited(found for sheet in contents.sheets for found in find_stations(sheet, report))
        sources = [name for name, _ in contents.layouts] + [found.table.name for found in tables[:1]]
        sources += [self._origins["stations"]] if "stations" in self._data else []
        if len(sources) > 1:
            raise InputError(Problem(sources[0], f"This and {sources[1]} both give the stations. Keep one."))
        if contents.layouts:
            self._context.used_options.add("layout")
            return read_lif(*contents.layouts[0], self._given.layout, report), []
        if "stations" in self._data:
            stations = self._parse({"stations": self._data["stations"], "flows": []}).stations
            return [Site([station.id], sources, (station.x, station.y)) for station in stations], []
        if not (tables := tables or guess_stations(contents.sheets, report)):
            for sheet in contents.sheets:
                report.skip(sheet.name, "no header names the columns x and y above rows of stations")
            self._refuse_for_want_of(_NO_STATIONS)
        check_count(sum(len(found.table.rows) for found in tables), tables[0].table.name)
        return [site for found in tables for site in found.sites()], tables

    def _refuse_for_want_of(self, missing: str) -> NoReturn:
        raise InputError(Problem("", missing), *self._report.skipped[:20])

    def _add(self, sites: list[Site], ids: list[str], traffic: list[Traffic]) -> None:
        positions = {name: site.position for name, site in zip(ids, sites, strict=True) if site.position}
        self._data["stations"] = [{"id": name, "x": x, "y": y} for name, (x, y) in positions.items()]
        flows = [
            {"from": ids[s], "to": ids[t], "rate": rate} for part in traffic for s, t, rate in part.flows
        ]
        routings = [
            way._asdict() | {"stations": [ids[s] for s in way.stations]}
            for part in traffic
            for way in part.ways
        ]
        for key, rows in (("flows", flows), ("routings", routings)):
            if isinstance(own := self._data.setdefault(key, []), list):
                own.extend(rows)

    def _with_options(self) -> dict[str, Any]:
        options = self._context.options.model_dump(exclude_none=True)
        data = self._data | {key: options[key] for key in ("name", "metric") if key in options}
        defaults = DEFAULT_VEHICLE.model_dump()
        given, own = {key: options[key] for key in defaults if key in options}, data.get("vehicle")
        if given and isinstance(own, dict):
            data["vehicle"] = own | given
        elif given and own is None:
            data["vehicle"] = defaults | given
            units = {key: "m/s" if key == "speed" else "s" for key in defaults if key not in given}
            if assumed := [
                f"{key.replace('_', ' ')} {defaults[key]:g} {unit}" for key, unit in units.items()
            ]:
                message = f"The vehicle is given only in part. Assumed: {' and '.join(assumed)}."
                self._report.warn("default_vehicle", "", message)
        return data

    def _parse(self, data: dict[str, Any]) -> Instance:
        try:
            return parse(Instance, data)
        except InputError as error:
            raise InputError(*map(self._in_its_file, error.problems)) from None

    def _in_its_file(self, problem: Problem) -> Problem:
        documents, key = self._contents.documents, (problem.pointer.split("/")[1:] or [""])[0]
        name = self._origins.get(key, documents[0][0] if documents else "")
        return Problem(", ".join(filter(None, [name, problem.pointer])), problem.detail)
