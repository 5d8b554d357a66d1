"""Pieces of aisle, and the drive along a row of them."""

from collections.abc import Hashable, Iterable, Iterator
from itertools import pairwise
from math import atan2, degrees, dist, fsum, inf, remainder
from typing import NamedTuple

from tandem_solver.schema.aisles.graph import Point
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import Path, along, joined

CORNER = 35.0  # degrees. A vehicle drives through a gentler bend, and stops to turn at a sharper one
_NO_LENGTH = 1e-9  # metres. The direction of a shorter line is only a rounding error


class Arc(NamedTuple):
    """A piece of aisle, driven from its line's first point to its last."""

    start: Hashable
    end: Hashable
    line: list[Point]
    metres: float
    steady: float  # seconds
    limit: float = inf
    heading: float | None = None  # known once it is cut into straight pieces, unless its ends are at one spot

    def both_ways(self) -> tuple["Arc", "Arc"]:
        return self, Arc(self.end, self.start, self.line[::-1], self.metres, self.steady, self.limit)

    def at_speed(self, speed: float) -> "Arc":
        return self._replace(steady=self.metres / min(speed, self.limit))

    def straight_pieces(self) -> Iterator["Arc"]:
        """A stated length is spread evenly over them."""
        legs = [(p, q, drawn) for p, q in pairwise(self.line) if (drawn := dist(p, q)) > _NO_LENGTH]
        if not legs:
            yield self
            return
        whole = sum(drawn for _, _, drawn in legs)
        places = [self.start, *(object() for _ in legs[1:]), self.end]
        for (start, end), (p, q, drawn) in zip(pairwise(places), legs, strict=True):
            share, heading = drawn / whole, degrees(atan2(q[1] - p[1], q[0] - p[0]))
            yield Arc(start, end, [p, q], share * self.metres, share * self.steady, self.limit, heading)


def turn_seconds(heading: float | None, arc: Arc, motion: Motion) -> float:
    """On the spot, before a vehicle with this heading can drive the arc. 0 where it drives through."""
    if heading is None or arc.heading is None or not motion.turn_rate:
        return 0.0
    angle = abs(remainder(arc.heading - heading, 360))
    return angle / motion.turn_rate if angle > CORNER else 0.0


class Underway(NamedTuple):
    """A drive so far: the seconds until its present run began, and that run's metres and steady seconds."""

    before: float = 0.0
    metres: float = 0.0
    steady: float = 0.0
    heading: float | None = None

    def along(self, arc: Arc, motion: Motion) -> "Underway":
        if turn := turn_seconds(self.heading, arc, motion):
            return Underway(self.until_rest(motion) + turn, arc.metres, arc.steady, arc.heading)
        return Underway(self.before, self.metres + arc.metres, self.steady + arc.steady, arc.heading)

    def until_rest(self, motion: Motion) -> float:
        return self.before + motion.run(self.metres, self.steady)


def path_along(arcs: Iterable[Arc], motion: Motion) -> Path:
    """A run up to each corner, a turn on the spot there, and a last run."""
    paths: list[Path] = []
    run: list[Arc] = []
    for arc in arcs:
        if run and (turn := turn_seconds(run[-1].heading, arc, motion)):
            paths += [run_along(run, motion), along([arc.line[0]] * 2, turn)]
            run = []
        run.append(arc)
    return joined([*paths, run_along(run, motion)]) if paths else run_along(run, motion)


def run_along(arcs: list[Arc], motion: Motion) -> Path:
    """From rest to rest."""
    steady = joined(along(arc.line, arc.steady) for arc in arcs)
    return motion.eased(steady, motion.run(fsum(arc.metres for arc in arcs), steady.seconds))
