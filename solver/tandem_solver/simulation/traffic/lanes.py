"""Lays spots and links on the aisles, and works out what the search for a way needs to know of them."""

import heapq
import math
from collections import defaultdict
from collections.abc import Hashable
from itertools import product

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.errors import InputError, Problem
from tandem_solver.kernels.arrays import Ints, Record, Records
from tandem_solver.schema.aisles.graph import Edge, Point
from tandem_solver.simulation.motion.arcs import CORNER, Arc, run_along
from tandem_solver.simulation.motion.kinematics import Motion
from tandem_solver.simulation.motion.paths import Path
from tandem_solver.simulation.motion.pieces import matches
from tandem_solver.simulation.traffic.state import Lanes, new_links, new_motion, new_near, new_stops
from tandem_solver.simulation.traffic.stretches import Stretch, joined_nodes, stretches

DEFAULT_LENGTH = 1.5  # metres, of a vehicle that gives none
SPARE_METRES = 1.0  # between two vehicles
MAX_SPOTS = 40_000
MAX_STOPS_TIMES_SPOTS = 5_000_000
_MOST_NEAR = _MOST_TURNS = 2_000_000


class LaneMap:
    """`arrays` is for the kernels, and the rest for drawing what they did."""

    def __init__(
        self,
        ways: list[tuple[Arc, Edge]],
        stops: list[tuple[str, Point]],
        length: float | None,
        empty: Motion,
        loaded: Motion,
    ) -> None:
        self._motions, self._gap = (empty, loaded), (length or DEFAULT_LENGTH) + SPARE_METRES
        metres = sum(arc.metres * edge.lanes for arc, edge in ways)
        _check_size(metres / self._gap, len(stops))
        same = joined_nodes(ways)
        places: list[Hashable] = [same.get(node, node) for node, _ in stops]
        self.positions: list[Point] = []
        self._spots: dict[tuple[Hashable, int | None], int] = {}
        stop_spots = [self._spot(place, None, at) for place, (_, at) in zip(places, stops, strict=True)]
        # On a link of a whole gap, two vehicles could swap places without either finding a spot taken.
        self._lay_links(list(stretches(ways, same, set(places), 0.999 * self._gap)), set(places))
        _check_size(len(self.positions), len(stops))

        links, spots = self._link_rows(), np.arange(len(self.positions) + 1)
        near, motion = self._near(), self._motion_row(links)
        stop_rows, around = _stop_rows(stop_spots, links, near)
        near_rows = new_near(sum(map(len, near)))
        near_rows["spot"] = [spot for one in near for spot in one]
        near_rows["reach"] = [self._gap - metres for one in near for metres in one.values()]
        self.arrays = Lanes(
            motion,
            links,
            first_link=np.searchsorted(links["tail"], spots),
            near=near_rows,
            first_near=np.cumsum([0, *map(len, near)]),
            stops=stop_rows,
            around=np.concatenate(around),
            first_around=np.cumsum([0, *map(len, around)]),
            remaining=np.array(
                [_remaining(links, motion, stage, stop_spots) for stage in (0, 1)], np.float32
            ),
        )

    def run(self, links: list[int], *, loaded: bool) -> Path:
        motion = self._motions[loaded]
        pieces = (piece for link in links for piece in self._links[link][2].pieces)
        return run_along([piece.at_speed(motion.speed) for piece in pieces], motion)

    def _spot(self, place: Hashable, lane: int | None, at: Point) -> int:
        if (place, lane) not in self._spots:
            self._spots[place, lane] = len(self.positions)
            self.positions.append(at)
        return self._spots[place, lane]

    def _lay_links(self, parts: list[Stretch], stops: set[Hashable]) -> None:
        """Where two lanes run through a place, each has its own spot. A stop has one more, across both."""
        meeting: defaultdict[Hashable, list[int]] = defaultdict(list)
        for number, part in enumerate(parts):
            meeting[part.start].append(number)
            meeting[part.end].append(number)
        self._across: dict[int, set[int]] = defaultdict(set)

        def spots_at(place: Hashable, at: Point, number: int, *, arriving: bool) -> list[int]:
            met = meeting[place]
            if len(set(met)) != 2 or len(met) != 2 or not all(parts[one].has_two_lanes for one in met):
                return [self._spot(place, None, at)]
            in_lane = self._spot(place, met.index(number) ^ arriving, at)
            if place not in stops:
                return [in_lane]
            self._across[self._spots[place, None]].add(in_lane)
            return [in_lane, self._spots[place, None]]

        self._links: list[tuple[int, int, Stretch]] = []
        for number, part in enumerate(parts):
            for one in [part] * part.forward + ([part.turned()] if part.backward else []):
                tails = spots_at(one.start, one.pieces[0].line[0], number, arriving=False)
                heads = spots_at(one.end, one.pieces[-1].line[-1], number, arriving=True)
                self._links += [(tail, head, one) for tail, head in product(tails, heads)]
        self._links.sort(key=lambda link: link[:2])

    def _link_rows(self) -> Records:
        links, top = new_links(len(self._links)), max(motion.speed for motion in self._motions)
        rows = [
            (tail, head, one.metres, *one.headings, one.pieces[0].limit) for tail, head, one in self._links
        ]
        *columns, limits = np.array(rows, float).reshape(-1, 6).T
        for name, column in zip(("tail", "head", "metres", "leaves", "arrives"), columns, strict=True):
            links[name] = column
        for stage, motion in enumerate(self._motions):
            links["steady"][:, stage] = links["metres"] / np.minimum(limits, motion.speed)
            links["slack"][:, stage] = links["steady"][:, stage] - links["metres"] / top
        return links

    def _motion_row(self, links: Records) -> Record:
        row, motion = new_motion(), self._motions[0]
        row["ramp"] = ramp = motion.ramp_metres(1.0)
        row["rising"] = 1 / (2 * motion.acceleration) / ramp if ramp else 0.0
        row["turn_seconds"], row["corner"] = 1 / (motion.turn_rate or math.inf), CORNER
        row["most_loss"] = [one.speed * ramp for one in self._motions]
        row["slowest"] = (links["metres"][:, None] / links["steady"]).min(initial=motion.speed)
        return row

    def _near(self) -> list[dict[int, float]]:
        """For each spot, the metres along the lanes to those that are less than a gap away."""
        beside: list[dict[int, float]] = [{} for _ in self.positions]
        for tail, head, one in self._links:
            if tail not in self._across and head not in self._across:
                beside[tail][head] = beside[head][tail] = min(one.metres, beside[tail].get(head, math.inf))
        stop_across = {lane: stop for stop, lanes in self._across.items() for lane in lanes}
        near, listed = [], 0
        for spot in range(len(self.positions)):
            found: dict[int, float] = {}
            waiting = [(0.0, start) for start in sorted(self._across.get(spot, [spot]))]
            while waiting:
                metres, here = heapq.heappop(waiting)
                if here not in found and metres < self._gap - 1e-9:
                    found[here] = metres
                    found.setdefault(stop_across.get(here, here), metres)
                    for other, further in beside[here].items():
                        heapq.heappush(waiting, (metres + further, other))
            near.append(found)
            if (listed := listed + len(found)) > _MOST_NEAR:
                raise _too_large("The junctions of these aisles lie too close together")
        return near


def _stop_rows(spots: list[int], links: Records, near: list[dict[int, float]]) -> tuple[Records, list[Ints]]:
    rows, around = new_stops(len(spots)), []
    for row, spot in zip(rows, spots, strict=True):
        within = np.zeros(len(near), bool)
        within[list(near[spot])] = True
        touching = links[within[links["tail"]] | within[links["head"]]]
        row["spot"], row["notice"] = spot, touching["steady"].max(initial=0.0) + 0.01
        around.append(np.union1d(touching["tail"], touching["head"]))
    return rows, around


def _remaining(links: Records, motion: Record, stage: int, stops: list[int]) -> NDArray[np.float64]:
    """By stop and link. After a corner it counts the start and stop of the shortest run that there can be."""
    if not (found := matches(links["head"], links["tail"], _MOST_TURNS)):
        raise _too_large("Too many aisles meet in single nodes")
    before, after = found
    angles = np.abs(links["leaves"][after] - links["arrives"][before])
    angles, costs = np.minimum(angles, 360 - angles), links["steady"][after, stage]
    if motion["turn_seconds"]:
        metres, ramp = links["metres"][after], motion["ramp"]
        speed = np.minimum(motion["slowest"], np.sqrt(metres / (ramp or 1)))
        costs = costs + np.where(angles > CORNER, angles * motion["turn_seconds"] + speed * ramp, 0.0)
    # Backwards, from a further state for each stop.
    arriving, stop = np.nonzero(links["head"][:, None] == np.array(stops))
    ends = np.append(after, links.size + stop).astype(np.int32), np.append(before, arriving).astype(np.int32)
    graph = csr_array((np.append(costs, np.zeros(stop.size)), ends), shape=(links.size + len(stops),) * 2)
    return np.asarray(dijkstra(graph, indices=links.size + np.arange(len(stops)))[:, : links.size])


def _check_size(spots: float, stops: int) -> None:
    if spots > (most := min(MAX_SPOTS, MAX_STOPS_TIMES_SPOTS // stops)):
        raise _too_large(
            f"These aisles have about {spots:,.0f} places for a vehicle, and the limit is {most:,}"
        )


def _too_large(why: str) -> InputError:
    detail = f"{why}, so their traffic cannot be simulated. Use the traffic factor instead."
    return InputError(Problem("/traffic", detail))
