"""The shapes of a DXF file, written as text. As ezdxf's objects, those of a large plant take minutes."""

import json
import re
from collections.abc import Callable

from pydantic import BaseModel

from tandem_solver.exports.geometry import Line, Point

APPLICATION = "TANDEM"
_LONGEST_TAG = 240  # characters; CAD takes 255
_SECTION = "  0\nSECTION\n  2\nENTITIES\n"


class Shapes:
    """`owner` is the handle of the model space. A shape may stand for a `part`: a node, edge or station."""

    def __init__(self, owner: str, next_handle: Callable[[], str]) -> None:
        self._owner, self._next_handle = owner, next_handle
        self._written: list[str] = []

    def polyline(self, layer: str, line: Line, part: BaseModel | None = None, closed: bool = False) -> None:
        corners = "".join(f" 10\n{x}\n 20\n{y}\n" for x, y in line)
        tags = f"100\nAcDbPolyline\n 90\n{len(line)}\n 70\n{closed:d}\n{corners}"
        self._add("LWPOLYLINE", layer, tags + _extended_data(part) if part else tags)

    def point(self, layer: str, at: Point, part: BaseModel) -> None:
        self._add("POINT", layer, f"100\nAcDbPoint\n{_position(at)}{_extended_data(part)}")

    def line(self, layer: str, start: Point, end: Point) -> None:
        self._add("LINE", layer, f"100\nAcDbLine\n{_position(start)}{_position(end, 1)}")

    def circle(self, layer: str, centre: Point, radius: float) -> None:
        self._add("CIRCLE", layer, f"100\nAcDbCircle\n{_position(centre)} 40\n{radius}\n")

    def text(self, layer: str, at: Point, height: float, text: str) -> None:
        tags = f"100\nAcDbText\n{_position(at)} 40\n{height}\n  1\n{_literal(text)}\n100\nAcDbText\n"
        self._add("TEXT", layer, tags)

    def put_into(self, document: str) -> str:
        return document.replace(_SECTION, _SECTION + "".join(self._written), 1)

    def _add(self, kind: str, layer: str, tags: str) -> None:
        handles = f"  5\n{self._next_handle()}\n330\n{self._owner}\n"
        self._written.append(f"  0\n{kind}\n{handles}100\nAcDbEntity\n  8\n{layer}\n{tags}")


def _position(point: Point, number: int = 0) -> str:
    return f" 1{number}\n{point[0]}\n 2{number}\n{point[1]}\n 3{number}\n0.0\n"


def _extended_data(part: BaseModel) -> str:
    """The part's keys as JSON, but for those that its shape holds."""
    # A caret would start a control character.
    text = json.dumps(part.model_dump(exclude={"x", "y", "points"})).replace("^", "\\u005e")
    pieces = (text[start : start + _LONGEST_TAG] for start in range(0, len(text), _LONGEST_TAG))
    return f"1001\n{APPLICATION}\n" + "".join(f"1000\n{piece}\n" for piece in pieces)


def _literal(text: str) -> str:
    """Escape what CAD would take for a control character (^J), a symbol (%%d) or a code point (\\U+00B0)."""
    text = re.sub(r"\\(?=[UM]\+)", r"\\U+005C", " ".join(text.splitlines()).replace("^", "^ "))
    return re.sub(r"%{2,}|%(?=<)", lambda run: "%%%" * len(run[0]), text)
