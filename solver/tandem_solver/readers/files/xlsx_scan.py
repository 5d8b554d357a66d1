"""Looks over the XML of a workbook for what calamine does not tell.

calamine gives an error cell, and a formula without a saved result, as empty: in a chart that would be a zero.
It also fills a rectangle up to the farthest cell, so the extent must be known before it runs.
"""

import posixpath
import re
from dataclasses import dataclass, field
from functools import cache
from xml.etree.ElementTree import Element, XMLParser, fromstring
from zipfile import ZipFile

from tandem_solver.readers.cells.sheets import NO_VALUE

Position = tuple[int, int]

_MOST_FAULTS = 10_000  # of one repeated cell
# A formula, an error, or a cell that is written in another way than by its address.
_NOT_PLAIN = re.compile(rb"""<f[\s/>]|:[cf][\s/>]|<c(?! r="[A-Z]{1,3}\d{1,7}")[\s/>]|=\s*["']e["']""")


@dataclass
class Survey:
    """One sheet's extent, and the cells to show in place of calamine's."""

    height: int = 0
    width: int = 0
    faults: dict[Position, str] = field(default_factory=dict)
    merges: list[tuple[Position, Position]] = field(default_factory=list)

    def reach(self, row: int, column: int) -> None:
        if row >= self.height:
            self.height = row + 1
        if column >= self.width:
            self.width = column + 1


def survey_xlsx(archive: ZipFile) -> dict[str, Survey]:
    members = {name.replace("\\", "/").lower(): name for name in archive.namelist()}

    def elements(part: str, tag: str) -> list[Element]:
        return fromstring(archive.read(members[part])).findall(f".//{{*}}{tag}")

    targets = {link.get("Id"): link.get("Target", "") for link in elements("xl/_rels/workbook.xml.rels", "*")}
    scans = {}
    for sheet in elements("xl/workbook.xml", "sheet"):
        link = next(value for key, value in sheet.items() if key.endswith("}id"))
        part = posixpath.normpath(posixpath.join("/xl", targets[link])).lstrip("/").lower()
        scans[sheet.attrib["name"]] = scan = _XlsxScan()
        if plain := _plain_survey(archive.read(members[part])):
            scan.survey = plain
        else:
            _feed(archive, members[part], scan)
    # Libraries that cannot calculate save 0 as every result, and ask for a calculation on opening.
    settings = elements("xl/workbook.xml", "calcPr")
    asks = any(setting.get("fullCalcOnLoad") in ("1", "true") for setting in settings)
    if asks and not any(scan.calculated for scan in scans.values()):
        for scan in scans.values():
            scan.survey.faults.update(dict.fromkeys(scan.zeros, NO_VALUE))
    return {name: scan.survey for name, scan in scans.items()}


def _plain_survey(sheet: bytes) -> Survey | None:
    """A well-filled sheet without formulas or errors needs only its extent, which a pattern finds quickly."""
    addresses = re.findall(rb'<c r="([A-Z]{1,3})(\d{1,7})"', sheet)
    if not addresses or _NOT_PLAIN.search(sheet):
        return None
    columns, rows = map(set, zip(*addresses, strict=True))
    survey = Survey(max(map(int, rows)), max(_column(letters.decode()) for letters in columns) + 1)
    # Cells that hold only a format count here, so a sparse sheet would seem larger than it is.
    return survey if survey.height * survey.width <= 2 * len(addresses) else None


def survey_ods(archive: ZipFile) -> dict[str, Survey]:
    _feed(archive, "content.xml", scan := _OdsScan())
    return scan.surveys


def _feed(archive: ZipFile, member: str, scan: object) -> None:
    parser = XMLParser(target=scan)
    with archive.open(member) as stream:
        while chunk := stream.read(2**16):
            parser.feed(chunk)
    parser.close()


@cache
def _local(tag: str) -> str:
    return tag.rpartition("}")[2]


@cache
def _column(letters: str) -> int:
    if not re.fullmatch("[A-Za-z]{1,3}", letters):
        raise ValueError(f"no column is called {letters[:20]}")
    return sum((ord(letter) - 64) * 26**power for power, letter in enumerate(letters.upper()[::-1])) - 1


class _XlsxScan:
    def __init__(self) -> None:
        self.survey = Survey()
        self.zeros: list[Position] = []
        self.calculated = False
        self._row = self._column = -1
        self._kind, self._value = "", ""
        self._formula = self._in_value = self._has_value = False

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name = _local(tag)
        if name == "c":
            self._column += 1
            if address := attributes.get("r"):
                letters = address.rstrip("0123456789")
                self._row, self._column = int(address[len(letters) :]) - 1, _column(letters)
            self._kind, self._value = attributes.get("t", "n"), ""
            self._formula = self._has_value = False
        elif name == "v" or name == "is":
            self._in_value = self._has_value = True
        elif name == "f":
            self._formula = True
        elif name == "row":
            self._row, self._column = int(attributes.get("r", self._row + 2)) - 1, -1

    def data(self, value: str) -> None:
        if self._in_value:
            self._value += value

    def end(self, tag: str) -> None:
        if _local(tag) != "c":
            return
        self._in_value = False
        here, value = (self._row, self._column), self._value.strip()
        if self._has_value or self._formula:
            self.survey.reach(*here)
        if self._kind == "e":
            self.survey.faults[here] = value or "#N/A"
        elif not self._formula:
            return
        elif not value and self._kind != "str":
            self.survey.faults[here] = NO_VALUE
        elif value == "0":
            self.zeros.append(here)
        else:
            self.calculated = True


class _OdsScan:
    def __init__(self) -> None:
        self.surveys: dict[str, Survey] = {}
        self._survey = Survey()
        self._rows = self._columns = range(0)
        self._cell: dict[str, str] = {}
        self._failed, self._shown = False, ""

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        name, known = _local(tag), {_local(key): value for key, value in attributes.items()}
        if name == "table":
            self._survey, self._rows = self.surveys.setdefault(known.get("name", ""), Survey()), range(0)
        elif name == "table-row":
            self._rows, self._columns = _next(self._rows, known.get("number-rows-repeated")), range(0)
        elif name in ("table-cell", "covered-table-cell"):
            self._columns = _next(self._columns, known.get("number-columns-repeated"))
            self._cell, self._shown = known, ""
            self._failed = any(_local(k) == "value-type" and v == "error" for k, v in attributes.items())
        elif name == "p":
            self._shown += " "

    def data(self, value: str) -> None:
        self._shown = (self._shown + value)[:40]

    def end(self, tag: str) -> None:
        if _local(tag) not in ("table-cell", "covered-table-cell"):
            return
        cell, shown, top, left = self._cell, self._shown.strip(), self._rows.start, self._columns.start
        if "value-type" in cell or "formula" in cell:
            self._survey.reach(self._rows.stop - 1, self._columns.stop - 1)
        if (spanned := int(cell.get("number-rows-spanned", 1))) > 1:
            self._survey.merges.append(((top, left), (top + spanned - 1, left)))
        if self._failed or ("formula" in cell and shown.startswith(("#", "Err:"))):
            fault = shown or "#N/A"
        elif "formula" in cell and "value-type" not in cell and not self._shown:
            fault = NO_VALUE
        else:
            return
        for row in self._rows[: max(_MOST_FAULTS // len(self._columns), 1)]:
            self._survey.faults.update({(row, column): fault for column in self._columns[:_MOST_FAULTS]})


def _next(previous: range, repeats: str | None) -> range:
    return range(previous.stop, previous.stop + max(int(repeats or 1), 1))
