"""The lines and the texts of a single DXF entity, in world coordinates."""

from collections.abc import Iterable, Iterator
from itertools import pairwise
from typing import Any

from ezdxf.lldxf.const import VTX_SPLINE_FRAME_CONTROL_POINT
from ezdxf.lldxf.encoding import decode_dxf_unicode, decode_mif_to_unicode
from ezdxf.path import make_path
from ezdxf.tools.text import plain_mtext, plain_text

from tandem_solver.readers.cells.sheets import tidy
from tandem_solver.readers.layouts.layout import Line, number

Spot = tuple[float, float, float]

_CURVES = {"ARC", "ELLIPSE", "SPLINE", "HELIX"}
_DEVIATION = 0.0005  # of a line from its curve, as a share of the curve's size


def has_lines(entity: Any) -> bool:
    if entity.dxftype() == "POLYLINE":  # the others are meshes
        return bool(entity.is_2d_polyline or entity.is_3d_polyline)
    return entity.dxftype() in {"LINE", "LWPOLYLINE", "MLINE", "CIRCLE", *_CURVES}


def parts_of(entity: Any) -> Iterator[Iterable[Any]]:
    """The line from each vertex to the next. An entity's own coordinates differ where it was mirrored."""
    kind = entity.dxftype()
    if kind == "LINE":
        yield entity.dxf.start, entity.dxf.end
    elif kind == "MLINE" or (kind == "LWPOLYLINE" and not entity.has_arc):
        corners = list(entity.get_locations() if kind == "MLINE" else entity.vertices_in_wcs())
        yield from zip(corners, corners[1:] + corners[: int(entity.is_closed)], strict=False)
    elif kind in ("LWPOLYLINE", "POLYLINE"):
        if kind == "POLYLINE":
            _drop_frame(entity)
        yield from _in_a_row([list(part) for piece in entity.virtual_entities() for part in parts_of(piece)])
    elif kind == "CIRCLE":  # in quarters, since that is where lines touch it
        yield from (entity.vertices(range(start, start + 91, 5)) for start in range(0, 360, 90))
    elif len(path := make_path(entity, segments=2)):
        controls = path.control_vertices()
        size = max(map(path.start.distance, controls)) if all(map(spot_of, controls)) else 0
        # Far from the origin, a tiny curve's own rounding would be halved for ever.
        is_sound = size > 1e-9 * max(1, *map(abs, path.start))
        yield path.flattening(size * _DEVIATION, segments=2) if is_sound else controls


def _drop_frame(polyline: Any) -> None:
    """A smoothed polyline keeps its old vertices as a frame. ezdxf would draw those too."""
    on_curve = [one for one in polyline.vertices if not one.dxf.flags & VTX_SPLINE_FRAME_CONTROL_POINT]
    polyline.vertices[:] = on_curve or polyline.vertices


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


def text_of(entity: Any) -> tuple[str, Any] | None:
    """What the entity says, and the spot that it says it of."""
    kind = entity.dxftype()
    if kind == "MTEXT":
        return _paragraphs(entity.text), entity.dxf.insert
    if kind in ("TEXT", "ATTRIB") or (kind == "ATTDEF" and entity.is_const):
        spot = entity.ocs().to_wcs(entity.get_placement()[1])
        if kind != "TEXT" and entity.has_embedded_mtext_entity:
            return _paragraphs(entity.virtual_mtext_entity().text), spot
        return tidy(plain_text(decoded(entity.dxf.text))), spot
    if kind in ("MULTILEADER", "MLEADER") and (note := entity.context.mtext):
        tips = (tip for leader in entity.context.leaders for line in leader.lines for tip in line.vertices)
        return _paragraphs(note.default_content), next(tips, note.insert)
    return None


def _paragraphs(written: str) -> str:
    return tidy(str(plain_mtext(decoded(written))))


def decoded(written: str) -> str:
    """Before 2007, letters outside the drawing's code page were escaped, some as two halves of UTF-16."""
    if "\\" not in written and written.isprintable():
        return written
    halves = decode_mif_to_unicode(decode_dxf_unicode(written))
    return halves.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


def spot_of(vertex: Any) -> Spot | None:
    x, y, z = map(number, vertex)
    return None if x is None or y is None else (x, y, z or 0.0)


def from_above(spots: Iterable[Spot], metres: float) -> Line:
    """`metres` are those in a unit of the drawing."""
    return [(x * metres, y * metres) for x, y, _ in spots]
