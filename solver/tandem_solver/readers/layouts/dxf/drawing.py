"""A DXF drawing: the lines of one layer are the aisles, texts name stations, and the rest is a backdrop."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.units import LENGTHS
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.dxf.entities import Cad, Item
from tandem_solver.readers.layouts.dxf.geometry import from_above
from tandem_solver.readers.layouts.dxf.layer_names import names_aisles, names_building
from tandem_solver.readers.layouts.dxf.noding import JOIN_WITHIN, add_graph, near_misses
from tandem_solver.readers.layouts.dxf.omissions import kinds_of, report_left_out, report_missing_parts
from tandem_solver.readers.layouts.dxf.own_drawings import (
    OWN_AISLES,
    OWN_BACKDROP,
    add_own_graph,
    add_own_stations,
)
from tandem_solver.readers.layouts.dxf.scale import unit_of
from tandem_solver.readers.layouts.heights import chosen_floor, floors_at
from tandem_solver.readers.layouts.layout import NO_LAYER, Choice, Layout, Line, in_metres, rounded
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import length_of
from tandem_solver.schema.aisles.segments import Segments
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.limits import MAX_TEXT
from tandem_solver.wording import counted

_SHORTEST_EDGE = 0.25  # metres; a polyline's vertices that are closer only trace a curve


def dxf_choices(
    name: str, data: bytes, wanted: str | None, options: ReadOptions, report: Report
) -> list[Choice]:
    """One for each layer with lines. `wanted` may also name several, with commas."""
    cad = Cad(name, data)
    report_missing_parts(cad, wanted, report)
    drawn = sorted((layer for layer in cad.layers if cad.shown("line", [layer], [layer])), key=str.casefold)
    if not drawn:
        raise InputError(Problem(name, "The drawing has no lines in its model space."), *report.skipped)
    if wanted == NO_LAYER:
        return [Choice(partial(_read, cad, [], options), layer=wanted)]
    layers = {layer: [layer] for layer in drawn}
    if wanted is None and any(item.keys for item in cad.layers.get(OWN_AISLES, ())):
        return [Choice(partial(_read, cad, [OWN_AISLES], options), layer=OWN_AISLES)]
    if wanted is not None and wanted.casefold() not in map(str.casefold, drawn):
        spellings = {layer.casefold(): layer for layer in cad.layers}
        parts = [spellings.get(part.strip().casefold(), "") for part in wanted.split(",")]
        layers |= {wanted: list(dict.fromkeys(parts))} if all(parts) else {}
    return [_choice(cad, key, own, options) for key, own in layers.items()]


def _choice(cad: Cad, key: str, layers: list[str], options: ReadOptions) -> Choice:
    is_hidden = not cad.shown("line", layers)
    about = counted(len(cad.shown("line", layers, layers)), "line") + ", hidden" * is_hidden
    is_likely = options.layer is not None or not (is_hidden or names_building(key))
    return Choice(partial(_read, cad, layers, options), layer=key, about=about, is_likely=is_likely)


def _read(cad: Cad, layers: list[str], options: ReadOptions, report: Report) -> Layout:
    """A layer that the user names is read even if it is switched off."""
    place = f"{cad.name}, layer {' and '.join(map(quoted, layers))}" if layers else cad.name
    lines = cad.shown("line", layers, layers)
    if layers and not lines:
        held = kinds_of(item for layer in layers for item in cad.layers[layer])
        raise InputError(Problem(place, f"The layer shows no lines that can be aisles. It holds {held}."))
    is_own = any(item.keys for item in lines)
    others = [layer for layer in cad.layers if layer not in layers and (layer == OWN_BACKDROP or not is_own)]
    backdrop = cad.shown("line", others)
    unit = options.length_unit or ("m" if is_own else unit_of(cad, lines or backdrop, report))
    layout, metres = Layout(place, f"a DXF drawing in {LENGTHS[unit].name}"), in_metres(1, unit)
    if options.layer is None and layers and not names_aisles(layers[0]):
        layout.guessed_layer = layers[0]
    report_left_out(cad, layers, place, report)
    texts = cad.shown("text", cad.layers, layers)
    lines, texts = _on_one_floor(layout, lines, texts, metres, options.layout, report)
    if not is_own or not add_own_graph(layout, cad, lines, metres):
        if is_own:
            message = "The aisles were edited, so only their lines are read: no ids, stated lengths or rules."
            report.warn("edited_drawing", place, message)
        _add_aisles(layout, lines, metres, report)
    add_own_stations(layout, cad, metres)
    if not layout.sites:
        _add_labels(layout, texts, metres)
    layout.backdrop = [from_above(item.line, metres) for item in backdrop]
    return layout


def _on_one_floor(
    layout: Layout, lines: list[Item], texts: list[Item], metres: float, wanted: str | None, report: Report
) -> tuple[list[Item], list[Item]]:
    """The lines that lie wholly on the floor that is read, and the texts that are nearest to it in height."""
    heights = sorted({spot[2] for item in lines for part in item.parts for spot in part})
    floors = floors_at([height * metres for height in heights], layout.place, report)
    layout.has_floors = len(set(floors)) > 1
    floor_at = dict(zip(heights, floors, strict=True))
    touched = [sorted({floor_at[spot[2]] for spot in item.line}) for item in lines]
    if (
        floor := chosen_floor((one for own in touched for one in own), "line", wanted, layout.place, report)
    ) is None:
        return lines, texts
    kept = [item for item, own in zip(lines, touched, strict=True) if own == [floor]]
    if not kept:
        raise InputError(Problem(layout.place, f"No line lies wholly on floor {quoted(floor)}."))
    message = (
        f"Left out, since they are not on floor {quoted(floor)}: {counted(len(lines) - len(kept), 'line')}."
    )
    report.warn_of_gap("other_floor", layout.place, message)
    levels = np.array(heights)
    nearest = [floors[np.abs(levels - item.line[0][2]).argmin()] for item in texts]
    # Texts that all share one height were never lifted to their floors.
    here = [item for item, own in zip(texts, nearest, strict=True) if own == floor]
    return kept, here if len(set(nearest)) > 1 else texts


def _add_aisles(layout: Layout, lines: list[Item], metres: float, report: Report) -> None:
    layout.names_its_nodes = False
    add_graph(layout, [stroke for item in lines for stroke in _strokes(item, metres)])
    if gaps := near_misses(layout):
        spots = listed(f"({x:g}, {y:g})" for x, y in gaps)
        message = f"Some lines end just before another line, and are not joined to it: at {spots}."
        report.warn("near_misses", layout.place, f"{message} Ends are joined within {JOIN_WITHIN:g} m.")


def _strokes(item: Item, metres: float) -> Iterator[Line]:
    """A polyline has a node at each vertex, but for those that trace a curve."""
    stroke: Line = []
    was_short = False
    for part in (from_above(part, metres) for part in item.parts):
        is_short = length_of(part) < _SHORTEST_EDGE
        if stroke and not is_short and not was_short:
            yield stroke
            stroke = []
        stroke += part[bool(stroke) :]
        was_short = is_short
    yield stroke


def _add_labels(layout: Layout, texts: list[Item], metres: float) -> None:
    """Of several texts that are alike, the one nearest to an aisle counts."""
    labels = [item for item in texts if 0 < len(item.text) <= MAX_TEXT and item.text.isprintable()]
    points = rounded(from_above((item.line[0] for item in labels), metres))
    gaps = [0.0] * len(labels)
    if labels and layout.links:
        gaps = Segments([layout.line(link) for link in layout.links]).nearest(np.array(points))[2].tolist()
    sites: dict[str, Site] = {}
    for _, text, point in sorted(zip(gaps, (item.text for item in labels), points, strict=True)):
        site = sites.setdefault(loosely(text), Site([text], [f"{layout.place}, text {quoted(text)}"], point))
        if site.position != point:
            layout.several.add(site.names[0])
    layout.sites = sorted(sites.values(), key=lambda site: site.names)
