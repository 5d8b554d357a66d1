"""Splits a routing that is written in one cell, such as "Saw > Lathe > Mill"."""

import re
from collections.abc import Callable

from tandem_solver.readers.cells.sheets import Cell, text

_ARROW = r"[-=\u2013\u2014]*>+|[→⇒➔➜⟶»►▶]"
_SEPARATORS = [_ARROW, ";", r"\|", ",", r" [-\u2013\u2014] ", "/", r"[-\u2013\u2014]", " "]
_RARE_SEPARATORS = [" then | to ", r"[+:_\\]"]
_STEP_TIME = re.compile(r" ?[(\[]\d[\d.,]* ?\w{0,4}[)\]]")
_GAP = re.compile(rf"((?:{_ARROW}|[-\u2013\u2014;|,/ ])+)")
_MOST_PIECES = 8  # of one name
_LONGEST_MIXED = 2_000  # characters


def split_path(cell: Cell, knows: Callable[[Cell], bool]) -> list[Cell]:
    """The steps. Names may hold separators themselves, so the split that gives known stations is taken.

    Where none does, it is the split that leaves the fewest unknown names, for the error to show. Where no
    name at all is known, it is the first step alone.
    """
    if not isinstance(cell, str) or knows(cell):
        return [cell]
    if cell[:1] + cell[-1:] in ("[]", "()"):
        cell = re.sub(r"""(^|, ?)['"]|['"](?=,|$)""", r"\1", cell[1:-1])
    splits: list[list[Cell]] = []
    for separator in _SEPARATORS + _RARE_SEPARATORS:
        steps: list[Cell] = [step for part in re.split(separator, cell) if (step := part.strip())]
        steps = [step if knows(step) else _STEP_TIME.sub("", str(step)) or step for step in steps]
        if steps and all(map(knows, steps)):
            return steps
        splits.append(steps)
    if len(cell) <= _LONGEST_MIXED and len(ways := _segmentations(cell, knows)) == 1:
        return ways[0]
    partial = [steps for steps in splits if any(map(knows, steps)) and not all(map(knows, steps))]
    unknown = split_unknown_path(cell)[:1]
    return max(partial, key=lambda steps: sum(map(knows, steps)) / len(steps), default=unknown)


def split_unknown_path(cell: Cell) -> list[Cell]:
    """With no names to go by. A space, or a single slash or dash, may well be part of a name."""
    for rank, separator in enumerate(_SEPARATORS[:-1]):
        steps: list[Cell] = [step for part in re.split(separator, text(cell)) if (step := part.strip())]
        if len(steps) > (1 if rank < _SEPARATORS.index("/") else 2):
            return steps
    return [cell]


def _segmentations(cell: str, knows: Callable[[Cell], bool]) -> list[list[Cell]]:
    """Up to two ways to read "WC-10-WC-20" or "Goods in Saw" as known names."""
    pieces = _GAP.split(cell)  # words at even places, gaps between them
    ways: dict[int, list[list[Cell]]] = {0: [[]]}
    for start in range(0, len(pieces), 2):
        for stop in range(start + 1, min(start + 2 * _MOST_PIECES, len(pieces) + 1), 2):
            if start in ways and knows(name := "".join(pieces[start:stop])):
                ways[stop + 1] = (ways.get(stop + 1, []) + [[*way, name] for way in ways[start]])[:2]
    return ways.get(len(pieces) + 1, [])
