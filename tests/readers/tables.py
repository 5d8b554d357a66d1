"""The small plant of tests/data/inputs in many spellings, and ways to save it."""

import csv
import io
import json
import zipfile
from pathlib import Path
from xml.sax.saxutils import escape

import openpyxl
import pytest

from tandem_solver.errors import InputError
from tandem_solver.readers.reading import read_files
from tandem_solver.schema.files.reading import ReadOptions

INPUTS = Path(__file__).parent.parent / "data" / "inputs"
_EXPECTED = json.loads((INPUTS / "expected.json").read_text(encoding="utf-8"))
STATIONS = [(s["id"], s["x"], s["y"]) for s in _EXPECTED["stations"]]
FLOWS = [(f["from"], f["to"], f["rate"]) for f in _EXPECTED["flows"]]
IDS = [name for name, _, _ in STATIONS]
RATES = {(source, target): rate for source, target, rate in FLOWS}
ROUTINGS = [
    ("Shaft", 2.5, ["Goods in", "Säge", "Lathe", "Mill", "Dispatch"]),
    ("Cover", 1, ["Goods in", "Säge", "Mill", "Paint", "Dispatch"]),
    ("Hub", 0.5, ["Goods in", "Lathe", "Mill", "Lathe", "Paint", "Dispatch"]),
]
STEPS = [(p, 10 * n, station, rate) for p, rate, way in ROUTINGS for n, station in enumerate(way, 1)]


def stations(header="id,x,y", scale=1):
    return [header.split(","), *([name, x * scale, y * scale] for name, x, y in STATIONS)]


def flows(header="from,to,rate", scale=1):
    return [header.split(","), *([source, target, rate * scale] for source, target, rate in FLOWS)]


def chart(corner="", zero="", scale=1, rates=RATES, ids=IDS):
    return [[corner, *ids], *([a, *(rates.get((a, b), 0) * scale or zero for b in ids)] for a in ids)]


def reversed_chart(corner=""):
    return chart(corner, rates={(b, a): rate for (a, b), rate in RATES.items()})


def distances(corner=""):
    return chart(
        corner, 0, rates={(a, b): abs(x - u) + abs(y - v) for a, x, y in STATIONS for b, u, v in STATIONS}
    )


def table(header, rows):
    return [header.split(","), *map(list, rows)]


def in_a_cell(separator, header="product,route,rate"):
    return table(header, ((product, separator.join(way), rate) for product, rate, way in ROUTINGS))


def in_columns(header):
    return table(header, ((product, rate, *way) for product, rate, way in ROUTINGS))


def with_totals(rows, label):
    rows = [[*row, sum(cell or 0 for cell in row[1:]) if n else label] for n, row in enumerate(rows)]
    return [*rows, [label, *(sum(row[c] or 0 for row in rows[1:]) for c in range(1, len(rows[0])))]]


def beside(left, right, gap=1):
    width, height = max(map(len, left)) + gap, max(len(left), len(right))
    left, right = (list(rows) + [[]] * (height - len(rows)) for rows in (left, right))
    return [[*a, *[""] * (width - len(a)), *b] for a, b in zip(left, right, strict=True)]


def changed(rows, cells):
    """A copy with other values at these (row, column) places, counted from 0."""
    return [[cells.get((r, c), cell) for c, cell in enumerate(row)] for r, row in enumerate(rows)]


def as_csv(rows, delimiter=",", number=lambda value: f"{value:.15g}", encoding="utf-8"):
    text = io.StringIO()
    cells = ([cell if isinstance(cell, str) else number(cell) for cell in row] for row in rows)
    csv.writer(text, delimiter=delimiter).writerows(cells)
    return text.getvalue().encode(encoding)


def as_german_csv(rows):
    return as_csv(rows, ";", lambda value: f"{value:.15g}".replace(".", ","), "cp1252")


def as_xlsx(sheets, edit=lambda book: None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append([None if cell == "" else cell for cell in row])
    edit(book)
    book.save(data := io.BytesIO())
    return data.getvalue()


def as_ods(sheets):
    """A cell that begins with <table: is written as it is."""

    def cell(value):
        if not isinstance(value, str):
            return f'<table:table-cell office:value-type="float" office:value="{value}"/>'
        if value.startswith("<table:"):
            return value
        words = f"<text:p>{escape(value)}</text:p>"
        shown = f'<table:table-cell office:value-type="string">{words}</table:table-cell>'
        return shown if value else "<table:table-cell/>"

    # Spreadsheet programs pad each sheet to its full size.
    padding = '<table:table-cell table:number-columns-repeated="1000"/></table:table-row>'
    tables = "".join(
        f'<table:table table:name="{title}">'
        + "".join(f"<table:table-row>{''.join(map(cell, row))}{padding}" for row in rows)
        + f'<table:table-row table:number-rows-repeated="1048000">{padding}</table:table>'
        for title, rows in sheets.items()
    )
    spaces = " ".join(
        f'xmlns:{prefix}="urn:oasis:names:tc:opendocument:xmlns:{prefix}:1.0"'
        for prefix in ("office", "table", "text", "manifest")
    )
    body = f"<office:body><office:spreadsheet>{tables}</office:spreadsheet></office:body>"
    return zipped(
        {
            "mimetype": "application/vnd.oasis.opendocument.spreadsheet",
            "META-INF/manifest.xml": f"<manifest:manifest {spaces}></manifest:manifest>",
            "content.xml": f"<office:document-content {spaces}>{body}</office:document-content>",
        }
    )


def zipped(members):
    with zipfile.ZipFile(data := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return data.getvalue()


def reading(*files, **options):
    """Each file is rows for a CSV file, bytes, or a name and bytes."""
    named = [
        file
        if isinstance(file, tuple)
        else (f"{name}.csv", file if isinstance(file, bytes) else as_csv(file))
        for name, file in zip("abcdefgh", files, strict=False)
    ]
    return read_files(named, ReadOptions(**options))


def refusal(*files, **options):
    with pytest.raises(InputError) as caught:
        reading(*files, **options)
    return str(caught.value)


def by_period(found):
    return {period.name: found.instance.rates(period.name) for period in found.instance.periods}


def codes(found):
    """Without `assumed_unit`, which most of the short headers here bring, and which has its own tests."""
    return sorted({warning.code for warning in found.warnings} - {"assumed_unit"})


def assert_is_the_plant(found, warnings=(), rename=str):
    positions = {station.id: (station.x, station.y) for station in found.instance.stations}
    assert positions == {rename(name): pytest.approx((x, y)) for name, x, y in STATIONS}
    assert found.instance.rates() == pytest.approx({(rename(a), rename(b)): rate for a, b, rate in FLOWS})
    assert codes(found) == sorted(warnings), found.warnings
