"""Tells which station a cell names."""

import re
import unicodedata
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence

from tandem_solver.errors import did_you_mean
from tandem_solver.readers.cells.numbers import looks_numeric
from tandem_solver.readers.cells.sheets import Cell, formula_fault, quoted, text, tidy
from tandem_solver.readers.findings import Report

_WHOLE_NUMBER = re.compile(r"0*(\d+)(?:[.,]0+)?")
_ALIKE = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212\u2019", "------'")


def loosely(name: str) -> str:
    """Alike for spellings that differ in case, spaces or the kind of dash."""
    return unicodedata.normalize("NFKC", tidy(name)).casefold().translate(_ALIKE).replace(" ", "")


def _as_number(name: str) -> str:
    """Alike for 0010, 10 and 10.0, which spreadsheets turn into each other."""
    whole = _WHOLE_NUMBER.fullmatch(name)
    return whole[1] if whole else name


def product_key(name: str) -> str:
    """Products are matched across rows and tables as leniently as stations are."""
    return _as_number(loosely(name).rstrip("."))


class Names:
    """One way to name the stations, such as by code. A near spelling counts only where it fits one name."""

    def __init__(self, names: Sequence[str], hubs: Mapping[str, str]) -> None:
        self.names, self._hubs = names, hubs
        self._found: dict[Cell, int | None] = {"": None}
        self._spellings: list[dict[str, dict[str, int]]] = [{}, {}, {}]
        for station, name in enumerate(names):
            for spellings, key in zip(self._spellings, _keys(name), strict=True):
                spellings.setdefault(key, {}).setdefault(name, station)

    def find(self, cell: Cell) -> int | None:
        if cell not in self._found:
            fits = self._fits(cell)
            self._found[cell] = next(iter(fits.values())) if len(fits) == 1 else None
        return self._found[cell]

    def refuse(self, cell: Cell, place: str, report: Report) -> None:
        """Say why the cell names no station."""
        if cell == "":
            report.refuse(place, "The station is missing. Name it in every row.")
        elif fits := self._fits(cell):
            report.refuse(place, f"{quoted(cell)} could be {' or '.join(map(repr, fits))}. Spell it exactly.")
        elif hub := self._hubs.get(loosely(text(cell))):
            report.refuse(place, f"{quoted(cell)} is a dock. Name its hub, {hub!r}.")
        elif fault := formula_fault(cell):
            report.refuse(place, fault)
        else:
            report.refuse(
                place,
                f"Unknown station {quoted(cell)}.",
                lambda: (
                    did_you_mean(text(cell)[:80], self.names)
                    or " List it with an x and a y, or correct the name."
                ),
            )

    def _fits(self, cell: Cell) -> dict[str, int]:
        for spellings, key in zip(self._spellings, _keys(text(cell)), strict=True):
            if key in spellings:
                return spellings[key]
        return {}


def _keys(name: str) -> tuple[str, str, str]:
    loose = loosely(name)
    return name, loose, _as_number(loose)


class Directory:
    """The stations under each of their namings. The naming that the flows use most gives the ids."""

    def __init__(self, namings: Iterable[Sequence[str]], hubs: Mapping[str, str]) -> None:
        """`hubs` has each dock's hub."""
        self.namings = [Names(names, {loosely(dock): hub for dock, hub in hubs.items()}) for names in namings]
        self._found: dict[Cell, int | None] = {}
        self._uses: Counter[int] = Counter()

    def find(self, cell: Cell) -> int | None:
        if cell not in self._found:
            stations = (names.find(cell) for names in self.namings)
            self._found[cell] = next((station for station in stations if station is not None), None)
        return self._found[cell]

    def knows(self, cell: Cell) -> bool:
        return self.find(cell) is not None

    def knows_by_word(self, cell: Cell) -> bool:
        """A number may name a station by chance. A word does not."""
        return not looks_numeric(cell) and self.knows(cell)

    def naming_of(self, cells: Iterable[Cell]) -> Names:
        """The one naming that these cells follow, so that a mistyped code cannot pass as a row number."""
        distinct = set(cells)
        hits = [sum(names.find(cell) is not None for cell in distinct) for names in self.namings]
        best = hits.index(max(hits))
        self._uses[best] += hits[best]
        return self.namings[best]

    def used(self) -> list[int]:
        """The namings in use, the one for the ids first."""
        return sorted(self._uses, key=lambda naming: (-self._uses[naming], naming)) or [0]
