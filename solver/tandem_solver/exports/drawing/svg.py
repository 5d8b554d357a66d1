"""SVG elements with presentation attributes only, so that a page with a strict policy can inline them."""

import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from tandem_solver.exports.drawing.colours import INK
from tandem_solver.exports.geometry import Point

Value = str | float

# Widths in ems that neither Arial exceeds nor the wider DejaVu Sans, which Linux may show in its place.
_WIDTHS = {
    **dict.fromkeys(" ',./:;Iijl|·", 0.33),
    **dict.fromkeys("!()[]-frt", 0.4),
    **dict.fromkeys("csz_JL", 0.56),
    **dict.fromkeys("aekovxy", 0.61),
    **dict.fromkeys("0123456789bdghnpquFT", 0.64),
    **dict.fromkeys("ABEKPSVXYZ", 0.69),
    **dict.fromkeys("CDGHNOQRUw", 0.8),
    **dict.fromkeys("%@MWm…", 1.0),
}


def document(label: str) -> Element:
    """An empty picture, which `markup` gives its size."""
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg"})
    root.attrib |= _attributes(
        role="img",
        aria_label=label,
        font_family="Arial, Helvetica, 'Liberation Sans', sans-serif",
        # Otherwise small text is rounded to whole pixels, and grows past the room that it was given.
        text_rendering="geometricPrecision",
        fill=INK,
    )
    return root


def markup(root: Element, width: float, height: float) -> str:
    root.attrib |= _attributes(viewBox=f"0 0 {number(width)} {number(height)}", width=width, height=height)
    return tostring(root, encoding="unicode")


def add(parent: Element, tag: str, text: str | None = None, **attributes: Value) -> Element:
    """A new child. An underscore in an attribute's name stands for a hyphen."""
    element = SubElement(parent, tag, _attributes(**attributes))
    element.text = text
    return element


def add_pin(parent: Element, spot: Point, **attributes: Value) -> Element:
    return add(parent, "g", None, data_pin=pin(spot), **attributes)


def pin(spot: Point) -> str:
    """The `data-pin` of a mark that a page keeps at its size while zooming, by scaling it around the spot."""
    return f"{number(spot[0])} {number(spot[1])}"


def add_line(parent: Element, p: Point, q: Point, **attributes: Value) -> None:
    add(parent, "line", None, x1=p[0], y1=p[1], x2=q[0], y2=q[1], **attributes)


def points(corners: Iterable[Point]) -> str:
    return " ".join(f"{number(x)},{number(y)}" for x, y in corners)


def path(lines: Iterable[Iterable[Point]]) -> str:
    return "".join(f"M{points(line)}" for line in lines)


def number(value: float) -> str:
    return f"{value:.2f}".rstrip("0").rstrip(".")


def text_width(text: str, size: float) -> float:
    """An estimate on the wide side, as the reader's font is not known."""
    return size * sum(
        _WIDTHS.get(c) or (1.0 if unicodedata.east_asian_width(c) in "WF" else 0.72) for c in text
    )


def _attributes(**attributes: Value) -> dict[str, str]:
    return {
        name.replace("_", "-"): value if isinstance(value, str) else number(value)
        for name, value in attributes.items()
    }
