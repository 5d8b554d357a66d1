"""Aisles as straight pieces in arrays, and which piece may follow which."""

from collections import defaultdict
from collections.abc import Hashable
from math import nan

import numpy as np
from numpy.typing import NDArray

from tandem_solver.errors import InputError, Problem
from tandem_solver.simulation.motion.arcs import CORNER, Arc

Numbers = NDArray[np.intp]

_MOST_PAIRS = 10_000_000  # about a gigabyte while they are sorted out


class Pieces:
    """Pieces and places go by their numbers. The first places are the stops, which must all differ."""

    def __init__(self, stops: list[Hashable], arcs: list[Arc]) -> None:
        self.arcs = [piece for arc in arcs for piece in arc.straight_pieces()]
        drawn = [arc.heading is not None for arc in self.arcs]
        self.arcs += _copies_with_headings(self.arcs)
        self._keeps_heading = ~np.array(drawn + [False] * (len(self.arcs) - len(drawn)), dtype=bool)
        numbers = {place: number for number, place in enumerate(stops)}
        self.start = np.array([numbers.setdefault(arc.start, len(numbers)) for arc in self.arcs], np.intp)
        self.end = np.array([numbers.setdefault(arc.end, len(numbers)) for arc in self.arcs], np.intp)
        self.places = len(numbers)
        self.metres = np.array([arc.metres for arc in self.arcs])
        self.steady = np.array([arc.steady for arc in self.arcs])

        first, second, angles = self._pairs()
        sharp = angles > CORNER
        # Each as the piece before and the piece after, in order of the former.
        self.bends = first[~sharp], second[~sharp]
        self.corners, self.angles = (first[sharp], second[sharp]), angles[sharp]
        # A vehicle has no reason to stand anywhere but at a stop or a corner.
        self.starts_run, self.ends_run = self.start < len(stops), self.end < len(stops)
        self.starts_run[second[sharp]] = self.ends_run[first[sharp]] = True

    def _pairs(self) -> tuple[Numbers, Numbers, NDArray[np.float64]]:
        """Each piece with each that can follow it, and the degrees between them."""
        by_start = np.argsort(self.start, kind="stable")
        if not (found := matches(self.end, self.start[by_start], _MOST_PAIRS)):
            detail = "Too many aisles meet in single nodes to simulate the turns between them."
            raise InputError(Problem("", detail))
        first, second = found[0], by_start[found[1]]
        heading = np.array([nan if arc.heading is None else arc.heading for arc in self.arcs])
        angles = np.abs((heading[second] - heading[first] + 180) % 360 - 180)
        same = (angles == 0) | (np.isnan(heading[first]) & np.isnan(heading[second]))
        # Going back the way that it came never helps a vehicle.
        wanted = (self.end[second] != self.start[first]) & (same | ~self._keeps_heading[second])
        return first[wanted], second[wanted], np.nan_to_num(angles[wanted])


def matches(keys: Numbers, ordered: Numbers, most: int) -> tuple[Numbers, Numbers] | None:
    """The positions of all equal pairs from the two arrays, or None if there are over `most`."""
    firsts = np.searchsorted(ordered, keys)
    counts = np.searchsorted(ordered, keys, side="right") - firsts
    if counts.sum() > most:
        return None
    left = np.repeat(np.arange(len(keys)), counts)
    return left, np.arange(len(left)) + (firsts - np.cumsum(counts) + counts)[left]


def _copies_with_headings(pieces: list[Arc]) -> list[Arc]:
    """Of each piece between two nodes at one spot, one for each heading with which a vehicle comes to it.

    The vehicle keeps its heading there, or such a pair of nodes would hide a corner.
    """
    on_the_spot: defaultdict[Hashable, list[Arc]] = defaultdict(list)
    for piece in pieces:
        if piece.heading is None:
            on_the_spot[piece.start].append(piece)
    found = list(pieces)
    seen: set[tuple[Hashable, float]] = set()
    for piece in found:  # the list grows, as copies lead to further copies
        if piece.heading is not None and piece.end in on_the_spot and (piece.end, piece.heading) not in seen:
            seen.add((piece.end, piece.heading))
            found += [onward._replace(heading=piece.heading) for onward in on_the_spot[piece.end]]
    return found[len(pieces) :]
