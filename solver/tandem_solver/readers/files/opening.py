"""Opens each file by what it holds, whatever it is called."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import Sheet
from tandem_solver.readers.files.decoding import decode
from tandem_solver.readers.files.delimited import text_sheet
from tandem_solver.readers.files.foreign import (
    KINDS,
    refuse_foreign_bytes,
    refuse_foreign_json,
    refuse_foreign_text,
)
from tandem_solver.readers.files.html_tables import html_sheet
from tandem_solver.readers.files.json_records import records_sheet
from tandem_solver.readers.files.json_text import parse_json
from tandem_solver.readers.files.workbooks import is_workbook, workbook_sheets
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.fleets import RMF_FLEET, rmf_fleet
from tandem_solver.readers.layouts.formats import LayoutFile, is_dxf, json_layout, text_layout
from tandem_solver.readers.layouts.graphs.documents import graph_sheets
from tandem_solver.readers.layouts.graphs.geojson import geojson_sheets
from tandem_solver.readers.layouts.graphs.records import flat_record
from tandem_solver.readers.layouts.layout import Fleet
from tandem_solver.readers.limits import MAX_BYTES, MAX_CELLS, MAX_FILES

_JSON = re.compile(r'\s*(?:\{\s*["}]|\[\s*[\[{]|(?:\[\s*\]|\{)\s*$)')
_YAML_GRAPH = re.compile(r"(?<![^\r\n])(?:nodes|vertices|waypoints|edges): *(?:[\[{]|[\r\n]\s*(?:- |\S+: ))")
_HTML = re.compile(r"(?is)\s*(?:<|mime-version).*?<table\b")


@dataclass
class Contents:
    sheets: list[Sheet] = field(default_factory=list)
    documents: list[tuple[str, dict[str, Any]]] = field(default_factory=list)  # instances, whole or in part
    layouts: list[LayoutFile] = field(default_factory=list)
    fleet: Fleet | None = None


def check_sizes(sizes: Sequence[tuple[str, int]]) -> None:
    if not 0 < len(sizes) <= MAX_FILES:
        raise InputError(Problem("", f"Give between 1 and {MAX_FILES} files; got {len(sizes):,}."))
    if sum(size for _, size in sizes) > MAX_BYTES:
        largest = max(sizes, key=lambda file: file[1])[0]
        raise InputError(
            Problem(largest, f"The files are too large. The limit is {MAX_BYTES // 2**20} MB in all.")
        )


def printable(name: str) -> str:
    return "".join(char if char.isprintable() else "?" for char in name)


def open_files(files: Sequence[tuple[str, bytes]], encoding: str | None, report: Report) -> Contents:
    """In the order of their names, so that the order in which they were given changes nothing."""
    check_sizes([(name, len(data)) for name, data in files])
    contents = Contents()
    for name, data in sorted(files):
        name = printable(name)
        try:
            if is_workbook(data):
                contents.sheets += workbook_sheets(name, data, report)
            elif is_dxf(data):
                contents.layouts.append(LayoutFile(name, "dxf", data))
            else:
                _open_text(name, data, encoding, contents, report)
        except InputError as error:
            report.include(error)
        if sum(sum(map(len, sheet.rows)) for sheet in contents.sheets) > MAX_CELLS:
            raise InputError(Problem(name, f"The files have too many cells. The limit is {MAX_CELLS:,}."))
    report.raise_problems()
    return contents


def _open_text(name: str, data: bytes, encoding: str | None, contents: Contents, report: Report) -> None:
    refuse_foreign_bytes(name, data)
    content, guessed = decode(name, data, encoding)
    if "\x00" in content and re.search("[\x01-\x08]", content):
        raise InputError(Problem(name, f"This is neither text nor a workbook. {KINDS}"))
    content = content.replace("\x00", "")  # the padding of fixed-width exports
    if not content.strip():
        raise InputError(Problem(name, "The file is empty."))
    if guessed:
        report.note(
            name, f"not Unicode, so read in the code page {guessed}. If names look wrong, pass --encoding."
        )
    if _JSON.match(content) or (name.lower().endswith((".json", ".lif")) and content.lstrip()[0] in "{[/"):
        _open_json(name, parse_json(name, content), contents, report)
    elif "urn:schemas-microsoft-com:office:spreadsheet" in content[:2000] and "<Workbook" in content[:2000]:
        raise InputError(
            Problem(name, "This is an XML spreadsheet of Excel 2003. Open it and save it as xlsx.")
        )
    elif not (is_fleet := RMF_FLEET.search(content)) and (layout := text_layout(name, content)):
        contents.layouts.append(layout)
    elif is_fleet or _YAML_GRAPH.search(content[:2000]):
        from tandem_solver.readers.files.yaml_text import parse_yaml  # few files need its library

        _open_json(name, parse_yaml(name, content), contents, report)
    elif _HTML.match(content):
        contents.sheets.append(html_sheet(name, content))
    else:
        refuse_foreign_text(name, content)
        contents.sheets.append(text_sheet(name, content))


def _open_json(name: str, document: object, contents: Contents, report: Report) -> None:
    if isinstance(document, list) and document and all(isinstance(record, dict) for record in document):
        contents.sheets.append(records_sheet(name, None, [*map(flat_record, document)]))
    elif not isinstance(document, dict):
        raise InputError(
            Problem(name, "The JSON should be an object with 'stations' and 'flows' or 'routings'.")
        )
    elif "rmf_fleet" in document:
        if contents.fleet:
            raise InputError(
                Problem(contents.fleet.place, f"This file and {name} are both fleets. Keep one.")
            )
        contents.fleet = rmf_fleet(name, document)
    elif layout := json_layout(name, document):
        contents.layouts.append(layout)
    elif document.get("type") in ("FeatureCollection", "Feature"):
        contents.sheets += geojson_sheets(name, document, report)
    else:
        refuse_foreign_json(name, document)
        sheets, rest = graph_sheets(name, document, report)
        contents.sheets += sheets
        contents.documents += [(name, rest)] if rest or not sheets else []
