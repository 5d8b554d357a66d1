"""Tells the kinds of layout file apart, by what they hold."""

import json
import re
from typing import Any, Literal, NamedTuple

from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import NO_LAYER, Choice
from tandem_solver.readers.layouts.lif.document import lif_choices
from tandem_solver.schema.files.reading import ReadOptions

_DXF = re.compile(rb"\AAutoCAD Binary DXF|0[ \t]*[\r\n]+ *SECTION[ \t]*[\r\n]+ *2[ \t]*[\r\n]")
_OPENTCS = re.compile(r"(?s)\s*<(?:[?!].*<)?model\b")
_RMF = re.compile(r"""(?<![^\r\n])["']?levels["']?: *(?:[{#\r\n]|$)""")
_OPENING_LENGTH = 20_000


class LayoutFile(NamedTuple):
    name: str
    kind: Literal["lif", "dxf", "opentcs", "rmf"]
    content: Any  # LIF as its JSON, DXF as bytes, the others as text

    def has_aisles(self, options: ReadOptions) -> bool:
        """Whether they are to be read. A drawing may be there only as a backdrop."""
        if self.kind == "dxf":
            return _dxf_layer(options) != NO_LAYER
        return options.read_aisles or self.kind != "lif"


def is_dxf(data: bytes) -> bool:
    return bool(_DXF.search(data[:_OPENING_LENGTH]))


def text_layout(name: str, content: str) -> LayoutFile | None:
    if _OPENTCS.match(content[:_OPENING_LENGTH]):
        return LayoutFile(name, "opentcs", content)
    return LayoutFile(name, "rmf", content) if "levels" in content and _RMF.search(content) else None


def json_layout(name: str, document: dict[str, Any]) -> LayoutFile | None:
    if {"layouts", "origins", "metaInformation"} & document.keys():
        return LayoutFile(name, "lif", document)
    is_rmf = isinstance(document.get("levels"), dict) and "nodes" not in document
    return LayoutFile(name, "rmf", json.dumps(document, ensure_ascii=False)) if is_rmf else None


def choices_in(file: LayoutFile, options: ReadOptions, report: Report) -> list[Choice]:
    """Each reader is imported when it is needed, since their libraries take a second to load."""
    match file.kind:
        case "lif":
            return lif_choices(file.name, file.content, options.read_aisles, options.layer)
        case "dxf":
            from tandem_solver.readers.layouts.dxf.drawing import dxf_choices

            return dxf_choices(file.name, file.content, _dxf_layer(options), options, report)
        case "opentcs":
            from tandem_solver.readers.layouts.opentcs import opentcs_choices

            return opentcs_choices(file.name, file.content, options.layout)
        case "rmf":
            from tandem_solver.readers.layouts.rmf.building import rmf_choices

            return rmf_choices(file.name, file.content)


def _dxf_layer(options: ReadOptions) -> str | None:
    if options.layer is None:
        return NO_LAYER if options.draw_aisles else None
    return NO_LAYER if options.layer.strip().casefold() == NO_LAYER else options.layer
