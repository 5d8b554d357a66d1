"""SVG elements with presentation attributes only, so that a page with a strict policy can inline them."""

import unicodedata
from collections.abc import Iterable
from xml.etree.ElementTree import Element, SubElement, tostring

from tandem_solver.exports.drawing.colours import INK
from tandem_solver.exports.drawing.staircase import Point

Value = str | float

# Widths in ems that Arial and its look-alikes do not exceed.
_WIDTHS = {
    **dict.fromkeys(" !',./:;I[]fijlt|()-r·", 0.34),
    **dict.fromkeys("0123456789abdeghnopqucksvxyzJL_", 0.56),
    **dict.fromkeys("CDGHNOQRUw", 0.78),
    **dict.fromkeys("ABEFKPSTVXYZ", 0.67),
    **dict.fromkeys("%@MWm…", 1.0),
}


def document(label: str) -> Element:
    """An empty picture, which `markup` gives its size."""
    root = Element("svg", {"xmlns": "http://www.w3.org/2000/svg"})
    root.attrib |= _attributes(
        role="img", aria_label=label, font_family="Arial, Helvetica, 'Liberation Sans', sans-serif", fill=INK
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


def add_line(parent: Element, p: Point, q: Point, **attributes: Value) -> None:
    add(parent, "line", None, x1=p[0], y1=p[1], x2=q[0], y2=q[1], **attributes)


def points(corners: Iterable[Point]) -> str:
    return " ".join(f"{number(x)},{number(y)}" for x, y in corners)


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
