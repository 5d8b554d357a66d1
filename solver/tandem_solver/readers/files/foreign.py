"""Files that are not read are refused as what they are, and not as a table without stations."""

import re
from typing import Any, NoReturn

from tandem_solver.errors import InputError, Problem

KINDS = (
    "Give CSV, TSV, xlsx, xls, ods, JSON, GeoJSON, LIF, DXF, an openTCS model, "
    "or an Open-RMF building or fleet."
)
_AS_TABLE = "Give the stations as a table with the columns id, x and y."
_AS_DXF = f"Export its floor plan as DXF. Or: {_AS_TABLE[0].lower()}{_AS_TABLE[1:]}"

_SIGNATURES = [
    (rb"%PDF", "a PDF document, not a table", KINDS),
    (rb"\x89PNG|\xff\xd8\xff|GIF8[79]a|II\*\x00|MM\x00\*", "a picture, not a table", KINDS),
    (rb"\x1f\x8b|7z\xbc\xaf|Rar!\x1a", "an archive, not a table", "Unpack it."),
    (rb"AC10\d\d[\x00-\x08]", "a DWG drawing", "Save it as DXF."),
    (rb"P[25]\s+(?:#.*\s+)*\d+\s+\d+\s+\d+\s", "a robot's occupancy map (PGM)", _AS_TABLE),
    (rb"SQLite format 3\x00|PAR1\x15", "a database file", "Export its tables as CSV."),
]
_OPENINGS = [
    (r"(?s)\s*ISO-10303-21;.*FILE_SCHEMA\s*\(\s*\(\s*'IFC", "an IFC building model", _AS_DXF),
    (r"\s*ISO-10303-21;", "a STEP model", _AS_DXF),
    (r"(?s)\s*<(?:[?!].*<)?svg\b", "an SVG drawing", _AS_DXF),
    (r"(?s)\s*<(?:[?!].*<)?CAEXFile\b", "an AutomationML model", _AS_DXF),
    (r"\s*<(?:\?xml|!--|[\w:]+(?:\s+[\w:]+=|>\s*<))", "XML of a kind that is not known", KINDS),
    (r"(?ms)(?=.*^image: ).*^resolution: ", "the description of a robot's occupancy map", _AS_TABLE),
    (
        r"(?:(?:#.*|---)?\r?\n)*(?:\w+:.*\n)*\w+:\s*\n(?: *- | +)\w+:\s",
        "YAML of a kind that is not known",
        KINDS,
    ),
]
_OPENING_LENGTH = 4_000


def refuse_foreign_bytes(name: str, data: bytes) -> None:
    for signature, kind, mend in _SIGNATURES:
        if re.match(signature, data[:200]):
            _refuse(name, kind, mend)


def refuse_foreign_text(name: str, content: str) -> None:
    for opening, kind, mend in _OPENINGS:
        if re.match(opening, content[:_OPENING_LENGTH]):
            _refuse(name, kind, mend)


def refuse_foreign_json(name: str, document: dict[str, Any]) -> None:
    if {"orderId", "nodes", "edges"} <= document.keys():
        _refuse(name, "a VDA 5050 order, not a layout", "Export the layout as LIF.")
    if {"advancedPointList", "normalPosList"} & document.keys():
        _refuse(name, "a robot's map (smap)", _AS_TABLE)


def _refuse(name: str, kind: str, mend: str) -> NoReturn:
    raise InputError(Problem(name, f"This is {kind}. Such a file cannot be read. {mend}"))
