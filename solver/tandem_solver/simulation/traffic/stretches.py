"""Cuts the aisles into short stretches, however finely or coarsely their nodes divide them."""

import math
from collections import defaultdict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from tandem_solver.schema.aisles.graph import Edge, pieces_of
from tandem_solver.simulation.motion.arcs import CORNER, Arc

_NO_LENGTH = 1e-9  # metres


class Stretch(NamedTuple):
    """Straight pieces that follow each other without a corner, from `start` to `end`."""

    start: Hashable
    end: Hashable
    pieces: list[Arc]
    forward: bool  # whether it may be driven from its start to its end
    backward: bool
    has_two_lanes: bool

    def turned(self) -> "Stretch":
        pieces = [piece.both_ways()[1] for piece in reversed(self.pieces)]
        return Stretch(self.end, self.start, pieces, self.backward, self.forward, self.has_two_lanes)

    @property
    def metres(self) -> float:
        return math.fsum(piece.metres for piece in self.pieces)

    @property
    def headings(self) -> tuple[float, float]:
        """In degrees, at its start and at its end. A lift has none, and NaN makes no corner."""
        return _heading(self.pieces[0]), _heading(self.pieces[-1])


def joined_nodes(ways: list[tuple[Arc, Edge]]) -> dict[str, str]:
    """For the nodes that edges of no length join, the one that stands for them."""
    joins = [(edge.source, edge.target) for arc, edge in ways if arc.metres <= _NO_LENGTH]
    return pieces_of({node for join in joins for node in join}, joins)


def stretches(
    ways: list[tuple[Arc, Edge]], same: dict[str, str], stops: set[Hashable], longest: float
) -> Iterator[Stretch]:
    """They end at every stop, junction, corner and change of the rules, and are evenly long between those."""
    leaving: defaultdict[Hashable, list[tuple[int, Stretch]]] = defaultdict(list)
    parts = (
        Stretch(piece.start, piece.end, [piece], True, not edge.one_way, edge.lanes == 2 and not edge.one_way)
        for arc, edge in ways
        if arc.metres > _NO_LENGTH
        for piece in arc._replace(
            start=same.get(edge.source, edge.source), end=same.get(edge.target, edge.target)
        ).straight_pieces()
    )
    for number, part in enumerate(parts):
        leaving[part.start].append((number, part))
        leaving[part.end].append((number, part.turned()))
    passed = {place for place, out in leaving.items() if place not in stops and _runs_through(out)}
    walked: set[int] = set()
    for place, out in leaving.items():
        for number, first in out if place not in passed else []:
            if number not in walked:
                yield from _cut(_whole(number, first, leaving, passed, walked), longest)


def _whole(
    number: int,
    first: Stretch,
    leaving: dict[Hashable, list[tuple[int, Stretch]]],
    passed: set[Hashable],
    walked: set[int],
) -> Stretch:
    pieces, last = [*first.pieces], first
    walked.add(number)
    while last.end in passed:
        number, last = next(one for one in leaving[last.end] if one[0] != number)
        walked.add(number)
        pieces += last.pieces
    return first._replace(end=last.end, pieces=pieces)


def _runs_through(leaving: list[tuple[int, Stretch]]) -> bool:
    if len(leaving) != 2:
        return False
    before, after = leaving[0][1].turned(), leaving[1][1]
    bend = abs(after.headings[0] - before.headings[1])
    same_rules = before[3:] == after[3:] and before.pieces[0].limit == after.pieces[0].limit
    return same_rules and min(bend, 360 - bend) <= CORNER


def _heading(piece: Arc) -> float:
    (x, y), (to_x, to_y) = piece.line[0], piece.line[-1]
    return (
        math.degrees(math.atan2(to_y - y, to_x - x))
        if math.hypot(to_x - x, to_y - y) > _NO_LENGTH
        else math.nan
    )


def _cut(whole: Stretch, longest: float) -> Iterator[Stretch]:
    count = math.ceil(whole.metres / longest)
    each, start, waiting = whole.metres / count, whole.start, whole.pieces[::-1]
    for _ in range(count - 1):
        pieces, lacking = [], each
        while lacking > _NO_LENGTH:
            piece = waiting.pop()
            if piece.metres > lacking + _NO_LENGTH:
                piece, rest = _split(piece, lacking / piece.metres)
                waiting.append(rest)
            pieces.append(piece)
            lacking -= piece.metres
        yield (part := whole._replace(start=start, end=object(), pieces=pieces))
        start = part.end
    yield whole._replace(start=start, pieces=waiting[::-1])


def _split(piece: Arc, share: float) -> tuple[Arc, Arc]:
    (x, y), (to_x, to_y) = piece.line[0], piece.line[-1]
    cut = x + share * (to_x - x), y + share * (to_y - y)
    return (
        piece._replace(line=[(x, y), cut], metres=share * piece.metres, steady=share * piece.steady),
        piece._replace(
            line=[cut, (to_x, to_y)], metres=(1 - share) * piece.metres, steady=(1 - share) * piece.steady
        ),
    )
