"""What layout files and tables of edges give to a reading: aisles, a backdrop, and perhaps stations."""

from functools import partial
from math import dist
from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.sheets import Cell, quoted
from tandem_solver.readers.cells.station_names import Names, loosely
from tandem_solver.readers.context import Context
from tandem_solver.readers.layouts.backdrops import thinned
from tandem_solver.readers.layouts.choosing import Fitting, chosen, fit_by_names, mentioned, narrowed, serves
from tandem_solver.readers.layouts.formats import LayoutFile, choices_in
from tandem_solver.readers.layouts.graphs.finding import find_graph, find_node_list
from tandem_solver.readers.layouts.graphs.tables import take_graph, take_node_list
from tandem_solver.readers.layouts.layout import Choice, Layout
from tandem_solver.readers.layouts.rescaling import rescale
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import pieces_of
from tandem_solver.schema.base import listed_under
from tandem_solver.schema.limits import MAX_STATIONS, MIN_STATIONS
from tandem_solver.wording import counted, listed

_MOST_LISTED = 100
_SAME_PLACE = 5.0  # metres between a listed station and the layout's place of that name


class Ground:
    """Takes the tables of nodes and edges off the sheets, so make it before other tables are looked for."""

    def __init__(self, files: list[LayoutFile], json_with_aisles: str | None, context: Context) -> None:
        self._context, self._report, options = context, context.report, context.options
        if len(files) > 1:
            raise InputError(
                Problem(files[0].name, f"This file and {files[1].name} are both layouts. Keep one.")
            )
        self._file = file = files[0] if files else None
        self._choices = self._offered(file) if file else []
        self._from_file: Layout | None = None
        graph = find_graph(context.sheets, options.read_aisles, context.report)
        self._from_tables = self._checked(take_graph(graph, context)) if graph else None
        self._file_has_aisles = bool(file and file.has_aisles(options))
        sources = [json_with_aisles, file and self._file_has_aisles and file.name]
        self.sources = [name for name in (*sources, self._from_tables and self._from_tables.place) if name]
        if len(self.sources) > 1:
            raise InputError(
                Problem(self.sources[0], f"This and {self.sources[1]} both give aisles. Keep one.")
            )
        # A LIF file that is read without its aisles is there for nothing but its stations.
        self.file_of_stations = (
            file.name if file and file.kind == "lif" and not self._file_has_aisles else None
        )
        self._gave_sites = False
        self._optional: set[int] = set()  # the sites, by identity, that count only if a flow names them

    def sites(self, named: set[str]) -> list[Site]:
        """The stations, if no table or JSON gives positions. `named` has the names in the JSON's flows."""
        if self.file_of_stations:
            return self._file_layout(None).sites
        if not self._file_has_aisles and not self._from_tables:
            return []
        if found := find_node_list(self._context.sheets):
            return self._at_nodes(take_node_list(*found, self._context))
        cells = {cell for sheet in self._context.sheets for row in sheet.rows for cell in row}
        cells = (cells | named) - {""}
        layout = self._layout(partial(fit_by_names, cells=cells))
        self._refuse_barred(layout, cells)
        sites, optional = layout.sites, layout.unlinked
        used = mentioned((name for site in sites + optional for name in site.names), cells)
        if cells and not used:
            if sites:
                places = listed([quoted(site.names[0]) for site in sites])
                self._report.skip(layout.place, f"no flow names any of its places, which are {places}")
            elif not layout.names_its_nodes:
                self._report.skip(layout.place, "the drawing shows no texts that could name stations")
            used = mentioned(layout.nodes if layout.names_its_nodes else (), cells)
            nodes = [
                Site([name], [layout.place], at, node=name)
                for name, at in layout.nodes.items()
                if name in used
            ]
            sites, optional = [], nodes if len(nodes) >= MIN_STATIONS else []
        elif len(sites) > MAX_STATIONS and self._context.options.idle_stations != "keep":
            sites, optional = [], sites + optional
        self._optional = set(map(id, optional))
        sites = sites + [site for site in optional if not used.isdisjoint(site.names)]
        self._gave_sites = bool(sites)
        return self._with_floors(sites, layout)

    def without_idle(self, sites: dict[str, Site], named: set[str]) -> dict[str, Site]:
        """The stations that stay, by id. `named` has the stations and hubs that flows name."""
        wanted = self._context.options.idle_stations
        has_aisles = self._file_has_aisles and bool(self._layout(partial(_serving, sites)).links)
        has_junctions = bool(self._gave_sites and self._from_tables and self._from_tables.names_junctions)
        drops = wanted == "drop" if wanted else has_aisles or has_junctions
        idle = [name for name, site in sites.items() if (site.dock_of or name) not in named]
        dropped = [name for name in idle if drops or id(sites[name]) in self._optional]
        if told := [name for name in dropped if id(sites[name]) not in self._optional]:
            places = f"{counted(len(told), 'place')} that no flow names"
            names = listed([repr(name) for name in told], _MOST_LISTED)
            self._report.note("Left out", f"{places}: {names}. To keep them, pass --idle-stations keep.")
        if dropped and len(sites) - len(dropped) < MIN_STATIONS:
            detail = (
                f"Too few stations: the flows name {len(sites) - len(dropped)}, and a tandem system needs at "
                f"least {MIN_STATIONS}. Add flows, or keep the other places with --idle-stations keep."
            )
            raise InputError(Problem("", detail))
        kept = sites.keys() - dropped
        return {name: site for name, site in sites.items() if name in kept}

    def complete(self, sites: dict[str, Site], data: dict[str, Any]) -> None:
        """Adds the aisles and the backdrop to the instance's data, and gives the sites their nodes."""
        if self._file:
            shown = self._file_layout(partial(_serving, sites))
            self._context.layout_fleet = shown.fleet
            given = data.get("backdrop") or {}
            if isinstance(given, dict) and (lines := thinned(shown.backdrop, self._file.name, self._report)):
                data["backdrop"] = given | {"lines": lines}
        layout = self._from_tables or self._from_file
        if not layout or not layout.nodes:
            return
        if layout.guessed_layer:
            from tandem_solver.readers.layouts.dxf.outlines import doubt_outline  # loads shapely

            doubt_outline(layout, [site.position for site in sites.values() if site.position], self._report)
            self._report.raise_problems()
        data["aisles"] = layout.aisles()
        nodes = layout.nodes.keys() - layout.elsewhere
        pieces = len(set(pieces_of(nodes, (link[:2] for link in layout.links)).values()))
        size = f"{counted(len(nodes), 'node')} and {counted(len(layout.links), 'edge')}"
        self._report.note(
            layout.place, f"aisles of {size} in {counted(pieces, 'piece')}, from {layout.kind}."
        )
        if self._gave_sites:
            self._warn_of_guesses(layout, sites)
        else:
            _take_nodes(layout, list(sites.values()))

    def _offered(self, file: LayoutFile) -> list[Choice]:
        context = self._context
        offered = choices_in(file, context.options, self._report)
        choices = narrowed(file.name, offered, context.options, self._report)
        takes = {"layout": choices[0].layout, "layer": choices[0].layer}
        context.used_options.update(filter(takes.get, takes))
        return choices

    def _layout(self, fitting: Fitting) -> Layout:
        return self._from_tables or self._file_layout(fitting)

    def _file_layout(self, fitting: Fitting | None) -> Layout:
        if self._from_file is None:
            assert self._file
            self._from_file = self._checked(chosen(self._file, self._choices, fitting, self._report))
            unit, used = self._context.options.length_unit, self._context.used_options
            if self._file.kind in ("lif", "rmf") and unit and unit != "m":
                rescale(self._from_file, unit, "length_unit" in used, self._report)
            if self._file.kind != "opentcs":
                used.add("length_unit")
        return self._from_file

    def _checked(self, layout: Layout) -> Layout:
        self._report.raise_problems()
        if layout.has_floors:
            self._context.used_options.add("layout")
        return layout

    def _with_floors(self, sites: list[Site], layout: Layout) -> list[Site]:
        """The flows of stations on other floors are then left out, as for a table of stations."""
        if sites and all(site.node in layout.elsewhere for site in sites):
            detail = f"No station is on floor {self._context.options.layout!r}. Pick another with --layout."
            raise InputError(Problem(layout.place, detail))
        for site in sites:
            site.floor = layout.floors.get(site.node or "")
        return sites

    def _refuse_barred(self, layout: Layout, cells: set[Cell]) -> None:
        words = [cell for cell in cells if not looks_numeric(cell)]
        named = mentioned((name for site in layout.barred for name in site.names), words)
        for site in layout.barred:
            if not named.isdisjoint(site.names):
                detail = (
                    "The vehicle type may not use any of this station's nodes. "
                    "Pick another type with --layer."
                )
                self._report.refuse(site.places[0], detail)
        self._report.raise_problems()

    def _at_nodes(self, sites: list[Site]) -> list[Site]:
        layout = self._layout(lambda layouts: [serves(one, sites) for one in layouts])
        names = Names(list(layout.nodes), {})
        for site in sites:
            if (found := names.find(site.node or "")) is None:
                self._report.refuse(site.places[0], f"Unknown node {quoted(site.node or '')}.")
            else:
                site.node, site.position = names.names[found], layout.nodes[names.names[found]]
        self._report.raise_problems()
        return self._with_floors(sites, layout)

    def _warn_of_guesses(self, layout: Layout, sites: dict[str, Site]) -> None:
        if several := [name for name, site in sites.items() if site.names[0] in layout.several]:
            which = "the first" if layout.names_its_nodes else "the one nearest to an aisle"
            message = (
                f"Several spots are given for {listed([*map(repr, several)])}. Each is served at {which}."
            )
            self._report.warn("several_nodes", layout.place, message, several)
        unlinked = set(map(id, layout.unlinked))
        if loose := [name for name, site in sites.items() if id(site) in unlinked]:
            message = (
                f"No point is linked to {listed([*map(repr, loose)])}. Each is joined to the nearest aisle."
            )
            self._report.warn("unlinked_stations", layout.place, message, loose)


def _serving(sites: dict[str, Site], layouts: list[Layout]) -> list[bool]:
    return [serves(layout, list(sites.values())) for layout in layouts]


def _take_nodes(layout: Layout, sites: list[Site]) -> None:
    """A listed station keeps the node that the layout gives it, which is often not the nearest."""
    places = {loosely(name): place for place in layout.sites for name in place.names}
    for site in sites:
        place = next((places[key] for name in site.names if (key := loosely(name)) in places), None)
        if place and place.position and site.position and dist(place.position, site.position) <= _SAME_PLACE:
            site.node = site.node or place.node


def named_in(data: dict[str, Any]) -> set[str]:
    """The stations and hubs that the flows and routings of an instance's unchecked data name."""
    names: list[object] = []
    for demand in (data, *listed_under(data, "periods")):
        flows = (flow for flow in listed_under(demand, "flows") if isinstance(flow, dict))
        names += (flow.get(end) for flow in flows for end in ("from", "to"))
        names += (name for one in listed_under(demand, "routings") for name in listed_under(one, "stations"))
    return {str(name) for name in names if isinstance(name, str | int | float)}
