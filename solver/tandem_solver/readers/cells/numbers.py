"""Numbers as people and programs write them."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from tandem_solver.readers.cells.sheets import Cell, Exact, formula_fault, quoted

_DASHES = "-\u2010\u2011\u2012\u2013\u2014\u2015\u2212"
_FULL_WIDTH = {chr(ord(char) + 0xFEE0): char for char in "0123456789.,-"}
_PLAIN = str.maketrans(dict.fromkeys(_DASHES, "-") | {"\u2019": "'"} | _FULL_WIDTH)
_NUMBER = re.compile(
    r"(?P<sign>[-+]?) ?(?P<digits>[.,]?\d(?:[\d.,' ]*\d)?[.,]?)(?P<power>[eE][-+]?\d{1,3})?(?P<minus>-?)"
    r" ?(?P<suffix>(?u:[^\W\d_][\w ./]*)|/[\w .]+|['\"])?",
    re.ASCII,
)
_DATE = re.compile(
    r"\d{1,4}([-./])\d{1,2}\1\d{1,4}\b.*|\d{1,2}[-. ]+[^\W\d]{3,4}\.?|[^\W\d]{3}[-. ]\d\d|\d+:\d\d.*"
)
_OTHER = {".": ",", ",": "."}


def _grammar(mark: str) -> re.Pattern[str]:
    # Groups of three, or the Indian groups of two before the last three.
    grouped = rf"[1-9]\d{{0,2}}([ '{_OTHER[mark]}])(?:(?:\d{{3}}\1)*|(?:\d\d\1)*)\d{{3}}"
    return re.compile(rf"(?:{grouped}|\d*)(?:[{mark}]\d*)?")


_GRAMMARS = {mark: _grammar(mark) for mark in ".,"}


class Numeral(NamedTuple):
    """A written number's value with a decimal point and with a decimal comma, where it has one."""

    point: float | None
    comma: float | None
    suffix: str = ""

    @property
    def is_ambiguous(self) -> bool:
        return self.point is not None and self.comma is not None and self.point != self.comma

    def value(self, mark: str | None) -> float:
        first, second = (self.comma, self.point) if mark == "," else (self.point, self.comma)
        return (second if first is None else first) or 0.0


@lru_cache(maxsize=2**16)
def numeral(cell: Cell) -> Numeral | None:
    if not isinstance(cell, str):
        return Numeral(cell, cell)
    if len(cell) > 60:
        return None
    if cell.startswith("(") and cell.endswith(")"):
        cell = "-" + cell[1:-1]
    found = _NUMBER.fullmatch(cell.translate(_PLAIN))
    if not found or (found["sign"] and found["minus"]):
        return None
    digits = found["digits"]
    # "12,5-" is negative in ERP exports, but "12,-" is a whole twelve.
    sign = "-" if found["minus"] and digits[-1] not in ".," else found["sign"]
    point, comma = (
        float(sign + re.sub(f"[ '{_OTHER[mark]}]", "", digits).replace(",", ".") + (found["power"] or ""))
        if grammar.fullmatch(digits)
        else None
        for mark, grammar in _GRAMMARS.items()
    )
    return None if point is None and comma is None else Numeral(point, comma, found["suffix"] or "")


def looks_numeric(cell: Cell) -> bool:
    """A number without a unit."""
    if not isinstance(cell, str) or cell.isdecimal():
        return True
    return cell != "" and not cell[0].isalpha() and (found := numeral(cell)) is not None and not found.suffix


def is_nothing(cell: Cell) -> bool:
    """A blank, or a dash or dot that stands for one."""
    return isinstance(cell, str) and not cell.strip(_DASHES + "._·•/\\ ") and not isinstance(cell, Exact)


def marks_in(cells: Iterable[Cell]) -> set[str]:
    """The decimal marks that these cells prove: 3,5 and 1.234.567 prove a comma, but 1,250 nothing."""
    written = (numeral(cell) for cell in cells if isinstance(cell, str) and ("." in cell or "," in cell))
    return {"." if n.comma is None else "," for n in written if n and (n.point is None or n.comma is None)}


def why_no_number(cell: Cell) -> str:
    shown = str(cell)
    if fault := formula_fault(cell):
        return fault
    if shown.startswith("="):
        return f"{quoted(cell)} is a formula, not a number. Save its result instead."
    if _DATE.fullmatch(shown):
        return f"{quoted(cell)} is a date or a time, not a number. Format the cell as a number and retype it."
    if re.fullmatch("(?i)n/?an?|null|none", shown):
        return f"{quoted(cell)} is not a number. Write the missing figure, or 0 if there is none."
    if len(inside := re.findall(r"-?\d+(?:[.,]\d+)?", shown[:60])) == 1 and "%" not in shown:
        return f"{quoted(cell)} is not a number. If you mean {inside[0]}, write only that."
    return f"{quoted(cell)} is not a number. Write one plain number, such as 2.5."
