"""A design as a CAD drawing in metres, at the floor's own coordinates, with a layer for each loop."""

import re
from collections.abc import Iterable
from io import StringIO
from itertools import count

from tandem_solver.exports.dxf_shapes import APPLICATION, Shapes
from tandem_solver.exports.geometry import Line, Point, between
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.wording import percent

_OWN_LAYERS = ("BACKDROP", "AISLES", "NODES", "STATIONS", "TRANSFERS", "NOTES")
_NOT_IN_A_LAYER_NAME = re.compile(r'[<>/\\":;?*|,=`^]')
_GREY, _LIGHT_GREY = 8, 9


def write_dxf(plan: Plan) -> bytes:
    sheet = _CadDrawing(plan)
    if plan.instance.backdrop:
        sheet.add_backdrop(plan.instance.backdrop.lines)
    if plan.instance.aisles:
        sheet.add_aisles()
    sheet.add_loops()
    sheet.add_transfers()
    return sheet.finish()


class _CadDrawing:
    def __init__(self, plan: Plan) -> None:
        # Imported here, since it takes a good part of a second.
        from ezdxf import units
        from ezdxf.filemanagement import new

        self._plan, self._size = plan, plan.frame.spacing / 10
        self._document = new("R2010", units=units.M)
        self._shapes = Shapes(self._document.modelspace().layout_key, self._document.entitydb.next_handle)

    def add_backdrop(self, lines: list[Line]) -> None:
        self._document.layers.add("BACKDROP", color=_LIGHT_GREY)
        for line in lines:
            self._shapes.polyline("BACKDROP", line)

    def add_aisles(self) -> None:
        """The plant's own graph. What geometry cannot say, such as ids, goes along as extended data."""
        instance, layers = self._plan.instance, self._document.layers
        assert instance.aisles
        self._document.appids.add(APPLICATION)
        layers.add("AISLES", color=_GREY)
        for edge, line in zip(instance.aisles.edges, self._plan.frame.aisles, strict=True):
            self._shapes.polyline("AISLES", line, edge)
        layers.add("NODES", color=_GREY)
        for node in instance.aisles.nodes:
            self._shapes.point("NODES", (node.x, node.y), node)
            self._add_text(node.id, (node.x, node.y), "NODES", 0.3)
        layers.add("STATIONS")
        for station in instance.stations:
            self._shapes.point("STATIONS", (station.x, station.y), station)

    def add_loops(self) -> None:
        from ezdxf.colors import RGB, rgb2int

        plan, size, tracks = self._plan, self._size, self._plan.tracks.of_loops()
        for loop, layer in _layer_names(tracks).items():
            self._document.layers.add(layer, true_color=rgb2int(RGB.from_hex(plan.colours[loop])))
            is_ring = tracks[loop].is_ring
            for line in tracks[loop].lines:
                self._shapes.polyline(layer, line[:-1] if is_ring else line, closed=is_ring)
            rows: dict[Point, int] = {}
            for name in plan.laps[loop].offsets:
                x, y = point = plan.frame.at[name]
                rows[point] = row = rows.get(point, -1) + 1
                self._shapes.circle(layer, point, size / 2)
                self._add_text(name, (x + 0.7 * size, y + (0.7 + 1.4 * row) * size), layer)
                if plan.on_aisles and (node := plan.frame.nodes[plan.frame.node_of[name]]) != point:
                    self._shapes.line(layer, point, node)
            x, y = next(iter(rows))
            workload = f": {percent(plan.workloads[loop], plan.limit)}" if plan.workloads else ""
            self._add_text(f"{loop}{workload}", (x + 0.7 * size, y - 1.7 * size), layer)

    def add_transfers(self) -> None:
        plan = self._plan
        self._document.layers.add("TRANSFERS", color=_GREY)
        for transfer, (p, q) in zip(plan.transfers, plan.tracks.of_transfers(), strict=True):
            if plan.on_aisles:
                self._shapes.circle("TRANSFERS", p, self._size / 2)
            else:
                self._shapes.line("TRANSFERS", p, q)
            self._add_text(transfer.id, between(p, q, 0.5), "TRANSFERS", 0.7)

    def finish(self) -> bytes:
        plan, frame, size = self._plan, self._plan.frame, self._size
        self._document.layers.add("NOTES")
        notes = [*filter(None, [plan.instance.name]), headline(plan), *alarms(plan)]
        for row, note in enumerate(notes):
            self._add_text(note, (frame.left, frame.bottom - (6 + 2 * row) * size), "NOTES")
        # Without a view, a plant in survey coordinates opens as an empty screen.
        centre = between((frame.left, frame.bottom), (frame.right, frame.top), 0.5)
        self._document.set_modelspace_vport(max(frame.width, frame.height) + 30 * size, centre)
        self._document.write(text := StringIO())
        return self._document.encode(self._shapes.put_into(text.getvalue()))

    def _add_text(self, text: str, point: Point, layer: str, share: float = 1) -> None:
        self._shapes.text(layer, point, share * self._size, text)


def _layer_names(loops: Iterable[str]) -> dict[str, str]:
    """CAD forbids some characters in a layer's name, and ignores its case."""
    names, taken = {}, {*map(str.casefold, _OWN_LAYERS), "0", "defpoints"}
    for loop in loops:
        name = plain = _NOT_IN_A_LAYER_NAME.sub("_", loop).strip() or "_"
        numbers = count(2)
        while name.casefold() in taken:
            name = f"{plain}_{next(numbers)}"
        names[loop] = name
        taken.add(name.casefold())
    return names
