"""Picks one of a file's layouts, levels and layers: by the options, or because it alone fits the stations."""

from collections import Counter
from collections.abc import Callable, Collection, Iterable
from contextlib import suppress

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.sheets import Cell, quoted
from tandem_solver.readers.cells.station_names import Names
from tandem_solver.readers.findings import Report
from tandem_solver.readers.flows.routing_cells import split_path
from tandem_solver.readers.layouts.formats import LayoutFile
from tandem_solver.readers.layouts.layout import NO_AISLES_HERE, NO_LAYER, Choice, Layout
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import pieces_of
from tandem_solver.schema.files.reading import ReadOptions

Fitting = Callable[[list[Layout]], list[bool]]

_MOST_LISTED = 30
_MOST_TRIED = 300
_NEAR_SHARE = 0.8  # of the stations. One that is far off must not make a rival the only layer that fits


def narrowed(name: str, choices: list[Choice], options: ReadOptions, report: Report) -> list[Choice]:
    """The choices that fit --layout and --layer. The report keeps what there was to choose from."""
    for option, names_of in (("layout", lambda one: one.layout), ("layer", lambda one: (one.layer or "",))):
        wanted: str | None = getattr(options, option)
        if not (offered := list(dict.fromkeys(n for one in choices for n in names_of(one)[:1] if n))):
            continue
        if len(offered) > 1:
            report.choices[option] = offered[:_MOST_TRIED]
        if wanted is not None:
            loose = wanted.strip().casefold()
            fits = [one for one in choices if wanted in names_of(one)[:1]] or [
                one for one in choices if loose in map(str.casefold, names_of(one))
            ]
            if not fits:
                detail = f"No {option} is called {wanted!r}. {_ask(choices, option)}"
                raise InputError(Problem(name, detail), *report.skipped)
            choices = fits
    return choices


def chosen(file: LayoutFile, choices: list[Choice], fitting: Fitting | None, report: Report) -> Layout:
    likely = [one for one in choices if one.is_likely]
    if len(choices) == len(likely) == 1:
        return choices[0].read(report)
    read: dict[Choice, Layout] = {}
    for choice in likely if fitting and len(likely) <= _MOST_TRIED else ():
        with suppress(InputError):
            read[choice] = choice.read(Report())
    fits = [
        one for one, fit in zip(read, fitting(list(read.values())) if fitting else (), strict=True) if fit
    ]
    if len(fits) == 1:
        layout = fits[0].read(report)
        report.note(
            layout.place, f"chosen, because it is the only one of {len(choices)} that fits the stations."
        )
        return layout
    fault = f"The file holds several {'layouts' if len({one.layout for one in choices}) > 1 else 'layers'}"
    if not likely:
        fault = "No layer seems to hold aisles: each is hidden, or its name suggests something else"
        report.choices["layer"] = [*(one.layer for one in choices[:_MOST_TRIED] if one.layer), NO_LAYER]
    elif fitting:
        fault += f", of which {len(fits)} fit the stations" if fits else ", of which none fits the stations"
    mend = f" {NO_AISLES_HERE}" if file.kind == "dxf" and not fits else ""
    raise InputError(Problem(file.name, f"{fault}. {_ask(fits or choices)}{mend}"), *report.skipped)


def mentioned(names: Iterable[str], cells: Collection[Cell]) -> set[str]:
    """The given names that the cells hold, alone or as the steps of a routing."""
    known = Names(sorted(set(names)), {})

    def knows(cell: Cell) -> bool:
        return known.find(cell) is not None

    steps = (step for cell in cells for step in ([cell] if looks_numeric(cell) else split_path(cell, knows)))
    return {known.names[found] for step in steps if (found := known.find(step)) is not None}


def fit_by_names(layouts: list[Layout], cells: Collection[Cell]) -> list[bool]:
    """Which layouts have every place that the flows name in any of them."""
    wanted = mentioned((name for one in layouts for site in one.sites for name in site.names), cells)
    # A rate may be a station's name by chance.
    wanted = {name for name in wanted if not looks_numeric(name)} or wanted
    fits = []
    for layout in layouts:
        sites = [site for site in layout.sites if not wanted.isdisjoint(site.names)]
        fits.append(wanted <= {name for site in sites for name in site.names} and serves(layout, sites))
    return fits


def serves(layout: Layout, sites: list[Site]) -> bool:
    """Whether the stations are on or near these aisles, and most of them on one piece, unlike on outlines."""
    import numpy as np

    from tandem_solver.schema.aisles.misplacement import FAR
    from tandem_solver.schema.aisles.segments import Segments

    if not sites or not layout.links or any(site.node and site.node not in layout.nodes for site in sites):
        return False
    if not (points := [site.position for site in sites if site.position and not site.node]):
        return True
    segments = Segments([layout.line(link) for link in layout.links])
    nearest, _, gaps = segments.nearest(np.array(points))
    piece = pieces_of(layout.nodes, (link[:2] for link in layout.links))
    reached = Counter(piece[layout.links[owner].source] for owner in segments.owners[nearest].tolist())
    return bool((gaps <= FAR).mean() >= _NEAR_SHARE) and 2 * max(reached.values()) >= len(points)


def _ask(choices: list[Choice], option: str | None = None) -> str:
    by_layout = option == "layout" or len({one.layout for one in choices}) > 1
    by_layer = option == "layer" or len({one.layer for one in choices}) > 1 or not choices[0].layout
    flags = ["--layout"] * (by_layout or not by_layer) + ["--layer"] * by_layer

    def described(one: Choice) -> str:
        values = {"--layout": one.layout[0] if one.layout else "", "--layer": one.layer or ""}
        return f"{' with '.join(quoted(values[flag]) for flag in flags)} ({one.about})"

    more = f" and {len(choices) - _MOST_LISTED:,} more" if len(choices) > _MOST_LISTED else ""
    listing = ", ".join(map(described, choices[:_MOST_LISTED])) + more
    return f"Say which to read with {' and '.join(flags)}: {listing}."
