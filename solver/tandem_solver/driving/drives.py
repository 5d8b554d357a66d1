"""The exact times of one vehicle's drives over a track."""

import math
from collections.abc import Callable

import numpy as np
from numpy.typing import ArrayLike, NDArray

from tandem_solver.driving.motion import Motion
from tandem_solver.driving.quickest import ARC, LABEL, NONE, Course, Found, Room, drive_all
from tandem_solver.driving.runs import NO_HEADING
from tandem_solver.driving.track import Track


class Drives:
    """It belongs to one thread. `drive` may be the compiled `drive_all`."""

    def __init__(self, track: Track, motion: Motion, drive: Callable[..., bool] = drive_all) -> None:
        self._count, self._drive, self._course = track.count, drive, _course(track, motion)
        self._room = self._new_room(self._course.arcs.size + 1)

    def between(self, starts: ArrayLike, ends: ArrayLike, *, marking: bool = False) -> Found:
        """From each start to its end. Drives in a row with one start cost little more than one."""
        starts, ends = np.array(starts, np.int64), np.array(ends, np.int64)
        found = Found(np.zeros(starts.size), np.zeros(starts.size), np.zeros(self._count * marking, bool))
        while not self._drive(self._course, self._room, starts, ends, found):
            self._room = self._new_room(2 * self._room.labels.size)
        return found

    def table(self, points: NDArray[np.int64]) -> NDArray[np.float64]:
        """The seconds from each of these points to each."""
        found = self.between(np.repeat(points, points.size), np.tile(points, points.size))
        return found.seconds.reshape(points.size, points.size)

    def _new_room(self, labels: int) -> Room:
        places = max(self._count, self._course.arcs.size)
        return Room(
            np.zeros(labels, LABEL),
            np.zeros(labels, np.int64),
            np.full(places, NONE),
            np.full(self._count, NONE),
        )


def _course(track: Track, motion: Motion) -> Course:
    back = track.pieces[~track.pieces["one_way"]]
    back["start"], back["end"] = back["end"].copy(), back["start"].copy()
    turned = back["heading"] - np.where(back["heading"] > 0, math.pi, -math.pi)
    back["heading"] = np.where(back["heading"] == NO_HEADING, NO_HEADING, turned)
    pieces = np.concatenate([track.pieces, back])
    pieces = pieces[np.argsort(pieces["start"], kind="stable")]

    speeds, arcs = np.minimum(pieces["limit"], motion.speed), np.zeros(pieces.size, ARC)
    arcs["end"], arcs["metres"], arcs["heading"] = pieces["end"], pieces["metres"], pieces["heading"]
    arcs["plain"] = pieces["metres"] / speeds
    first = np.searchsorted(pieces["start"], np.arange(track.count + 1))
    slowest, fastest = float(speeds.min(initial=motion.speed)), float(speeds.max(initial=0))
    return Course(first, arcs, motion.ramps, motion.turn_rate, slowest, fastest)
