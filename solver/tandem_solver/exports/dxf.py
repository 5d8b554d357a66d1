"""A design as a CAD drawing in metres, at the floor's own coordinates, with a layer for each loop."""

import re
from collections.abc import Iterable
from io import StringIO
from itertools import count

from tandem_solver.exports.drawing.staircase import Point, between
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.wording import percent

_TRANSFERS, _NOTES = "TRANSFERS", "NOTES"
_NOT_IN_A_LAYER_NAME = re.compile(r'[<>/\\":;?*|,=`^]')


def write_dxf(plan: Plan) -> bytes:
    # Imported here, since it takes a good part of a second.
    from ezdxf import units
    from ezdxf.colors import RGB, rgb2int
    from ezdxf.filemanagement import new

    floor = plan.frame
    drawing = new("R2010", units=units.M)
    space = drawing.modelspace()
    size = floor.spacing / 10

    def add_text(text: str, point: Point, layer: str, height: float = size) -> None:
        space.add_text(_literal(text), height=height, dxfattribs={"layer": layer, "insert": point})

    for loop, layer in _layer_names(plan.paths).items():
        drawing.layers.add(layer, true_color=rgb2int(RGB.from_hex(plan.colours[loop])))
        stops = plan.polling_order(loop)
        if len(stops) > 1:
            space.add_lwpolyline([stop.point for stop in stops], close=True, dxfattribs={"layer": layer})
        for stop in stops:
            x, y = stop.point
            for row, name in enumerate(stop.stations):
                space.add_circle(stop.point, size / 2, dxfattribs={"layer": layer})
                add_text(name, (x + 0.7 * size, y + (0.7 + 1.4 * row) * size), layer)
        x, y = stops[0].point
        add_text(
            f"{loop}: {percent(plan.workloads[loop], plan.limit)}", (x + 0.7 * size, y - 1.7 * size), layer
        )

    drawing.layers.add(_TRANSFERS, color=8)
    for transfer, (p, q) in zip(plan.transfers, plan.conveyors, strict=True):
        space.add_line(p, q, dxfattribs={"layer": _TRANSFERS})
        add_text(transfer.id, between(p, q, 0.5), _TRANSFERS, 0.7 * size)

    drawing.layers.add(_NOTES)
    notes = [*filter(None, [plan.instance.name]), headline(plan), *alarms(plan)]
    for row, note in enumerate(notes):
        add_text(note, (floor.left, floor.bottom - (6 + 2 * row) * size), _NOTES)

    # Without a view, a plant in survey coordinates opens as an empty screen.
    centre = between((floor.left, floor.bottom), (floor.right, floor.top), 0.5)
    drawing.set_modelspace_vport(max(floor.width, floor.height) + 30 * size, centre)
    drawing.write(text := StringIO())
    return drawing.encode(text.getvalue())


def _layer_names(loops: Iterable[str]) -> dict[str, str]:
    """CAD forbids some characters in a layer's name, and ignores its case."""
    names, taken = {}, {_TRANSFERS.casefold(), _NOTES.casefold(), "0", "defpoints"}
    for loop in loops:
        name = plain = _NOT_IN_A_LAYER_NAME.sub("_", loop).strip() or "_"
        numbers = count(2)
        while name.casefold() in taken:
            name = f"{plain}_{next(numbers)}"
        names[loop] = name
        taken.add(name.casefold())
    return names


def _literal(text: str) -> str:
    """Escape what CAD would take for a control character (^J), a symbol (%%d) or a code point (\\U+00B0)."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", text.replace("^", "^ "))
    return re.sub(r"%{2,}|%(?=<)", lambda run: "%%%" * len(run[0]), text)
