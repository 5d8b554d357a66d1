"""The lines, texts and points of a DXF drawing, in its own units and seen from above."""

import json
import logging
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from io import BytesIO
from itertools import pairwise
from math import dist
from typing import Any, NamedTuple

from ezdxf import recover
from ezdxf.document import Drawing
from ezdxf.lldxf.tagger import binary_tags_loader
from ezdxf.math import Vec3
from ezdxf.path import make_path

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import tidy
from tandem_solver.readers.layouts.layout import Line, number
from tandem_solver.readers.limits import MAX_DRAWING_POINTS, MAX_LAYOUT_ITEMS
from tandem_solver.schema.aisles import Point

BINARY = b"AutoCAD Binary DXF"

_APPLICATION = "TANDEM"  # under which Tandem's own drawings carry ids
_CURVES = {"ARC", "ELLIPSE", "SPLINE"}
_DEVIATION = 0.0005  # of a line from its curve, as a share of the curve's size
_MOST_NESTING = 16

# Without a handler, ezdxf's remarks on each flaw that it mends would go to the terminal.
logging.getLogger("ezdxf").addHandler(logging.NullHandler())


class Shape(NamedTuple):
    """One entity, as the lines from each of its vertices to the next."""

    layer: str
    parts: list[Line]
    keys: dict[str, Any] | None = None  # those that Tandem wrote

    @property
    def line(self) -> Line:
        return [self.parts[0][0], *(point for part in self.parts for point in part[1:])]


class Cad:
    def __init__(self, name: str, data: bytes) -> None:
        self._name, self._points = name, 0
        self._blocks: dict[str, list[Shape]] = {}
        self.layers: defaultdict[str, list[Shape]] = defaultdict(list)
        self.labels: list[tuple[str, Point]] = []
        self.marks: list[tuple[str, Point, dict[str, Any]]] = []  # Tandem's points: layer, position and keys
        self.unread: defaultdict[str, int] = defaultdict(int)  # how many lines of each layer are faulty
        if not data.startswith(BINARY):
            data = _plain_lines(data)
        if (len(data) // 10 if data.startswith(BINARY) else data.count(b"\n") // 2) > MAX_LAYOUT_ITEMS:
            raise self._too_large(f"{MAX_LAYOUT_ITEMS:,} values")
        try:
            self._read(data)
        except InputError:
            raise
        except Exception as error:  # ezdxf raises errors of every kind on a damaged file
            why = " ".join(str(error).split())[:120].encode(errors="replace").decode().rstrip(".")
            detail = f"The DXF drawing is damaged ({why or 'it ends early'}). Save it again from CAD."
            raise InputError(Problem(name, detail)) from None

    def _read(self, data: bytes) -> None:
        if data.startswith(BINARY):
            document = Drawing.load(binary_tags_loader(data))
        else:
            # Recovery would pass over a cut-off end, and with it over any aisles that stood there.
            if b"ENDSEC" not in data[data.rfind(b"\nENTITIES") :]:
                raise EOFError
            document = recover.read(BytesIO(data))[0]
        self.unit_code = document.header.get("$INSUNITS", 0) if document.dxfversion > "AC1009" else 0
        self.hidden = {one.dxf.name.casefold() for one in document.layers if one.is_off() or one.is_frozen()}
        spellings: dict[str, str] = {}  # CAD ignores the case of a layer's name
        for shape in self._shapes(document.modelspace(), 0):
            self.layers[spellings.setdefault(shape.layer.casefold(), shape.layer)].append(shape)
        for entity in document.modelspace():
            self.labels += [(text, at) for text, spot in _texts(entity) if text and (at := _point(spot))]
            if (
                entity.dxftype() == "POINT"
                and (keys := _keys(entity))
                and (at := _point(entity.dxf.location))
            ):
                self.marks.append((entity.dxf.layer, at, keys))

    def _shapes(self, entities: Iterable[Any], depth: int) -> Iterator[Shape]:
        for entity in entities:
            if entity.dxftype() == "INSERT":
                yield from self._inserted(entity, depth)
            elif entity.dxf.is_supported("layer"):
                yield from self._shape(tidy(entity.dxf.layer), _parts(entity), _keys(entity))

    def _shape(
        self, layer: str, parts: Iterable[Iterable[Any]], keys: dict[str, Any] | None
    ) -> Iterator[Shape]:
        lines = [[_point(spot) for spot in part] for part in parts]
        self._count(sum(map(len, lines)))
        if not all(map(all, lines)):
            self.unread[layer] += 1
        elif whole := [[point for point in line if point] for line in lines if len(line) > 1]:
            yield Shape(layer, whole, keys)

    def _inserted(self, insert: Any, depth: int) -> Iterator[Shape]:
        if depth > _MOST_NESTING:
            raise InputError(Problem(self._name, "The drawing has a block that holds itself."))
        if (name := insert.dxf.name) not in self._blocks:
            self._blocks[name] = list(self._shapes(insert.block() or (), depth + 1))
        self._count(insert.mcount)
        for copy in insert.multi_insert() if insert.mcount > 1 else [insert]:
            move = copy.matrix44().transform_vertices
            for shape in self._blocks[name]:
                # What a block draws on layer 0 goes to the layer that it is inserted on.
                layer = tidy(insert.dxf.layer) if shape.layer == "0" else shape.layer
                yield from self._shape(layer, [move(Vec3.generate(part)) for part in shape.parts], None)

    def _count(self, points: int) -> None:
        self._points += points
        if self._points > MAX_DRAWING_POINTS:
            raise self._too_large(f"{MAX_DRAWING_POINTS:,} points, with those of its blocks and curves")

    def _too_large(self, limit: str) -> InputError:
        detail = f"The drawing is too large. The limit is {limit}. Save only the layers that matter."
        return InputError(Problem(self._name, detail))


def _plain_lines(data: bytes) -> bytes:
    """As CAD wrote them, before an editor changed their ends."""
    data = data.removeprefix(b"\xef\xbb\xbf").lstrip().replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return re.sub(rb"(?<![ \t])[ \t]+\n", b"\n", data)


def _parts(entity: Any) -> Iterator[Iterable[Any]]:
    """In world coordinates, which are not an entity's own where it was mirrored."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield entity.dxf.start, entity.dxf.end
    elif kind == "LWPOLYLINE" and not entity.has_arc:
        corners = list(entity.vertices_in_wcs())
        yield from zip(corners, corners[1:] + corners[: int(entity.closed)], strict=False)
    elif kind == "LWPOLYLINE" or (kind == "POLYLINE" and (entity.is_2d_polyline or entity.is_3d_polyline)):
        yield from _in_a_row([list(part) for piece in entity.virtual_entities() for part in _parts(piece)])
    elif kind == "CIRCLE":  # in quarters, since that is where lines touch it
        yield from (entity.vertices(range(start, start + 91, 5)) for start in range(0, 360, 90))
    elif kind in _CURVES and len(path := make_path(entity, segments=2)):
        controls = [_point(spot) for spot in path.control_vertices()]
        size = max(dist(controls[0], point) if controls[0] and point else 0 for point in controls)
        # Far from the origin, a tiny curve's own rounding would be halved for ever.
        is_sound = all(controls) and size > 1e-9 * max(1, abs(path.start.x), abs(path.start.y))
        yield path.flattening(size * _DEVIATION, segments=2) if is_sound else path.control_vertices()


def _in_a_row(parts: list[list[Any]]) -> list[list[Any]]:
    """An arc always runs anticlockwise, so those of a polyline may have to be turned to follow each other."""
    if len(parts) > 1 and not any(
        parts[0][-1].isclose(end, abs_tol=1e-6) for end in (parts[1][0], parts[1][-1])
    ):
        parts[0].reverse()
    for before, part in pairwise(parts):
        if before[-1].distance(part[-1]) < before[-1].distance(part[0]):
            part.reverse()
    return parts


def _texts(entity: Any) -> Iterator[tuple[str, Any]]:
    kind = entity.dxftype()
    if kind == "TEXT":
        yield tidy(entity.plain_text()), entity.ocs().to_wcs(entity.get_placement()[1])
    elif kind == "MTEXT":
        yield tidy(entity.plain_text()), entity.dxf.insert
    elif kind == "INSERT":
        yield from (
            (tidy(one.plain_text()), entity.ocs().to_wcs(entity.dxf.insert)) for one in entity.attribs
        )


def _point(spot: Any) -> Point | None:
    x, y = number(spot[0]), number(spot[1])
    return None if x is None or y is None else (x, y)


def _keys(entity: Any) -> dict[str, Any] | None:
    if not entity.has_xdata(_APPLICATION):
        return None
    try:
        keys = json.loads("".join(str(tag.value) for tag in entity.get_xdata(_APPLICATION)))
    except ValueError:
        return None
    return keys if isinstance(keys, dict) else None
