"""An installed design on the open floor. A loop follows its stations, and a conveyor its two loops."""

from dataclasses import replace

import numpy as np
import shapely

from tandem_solver.floors.floor import in_order_of_stations
from tandem_solver.floors.keeping import LOOPS_TRIED, NEW, Doubt, Mended
from tandem_solver.floors.open.floor import OpenFloor
from tandem_solver.floors.open.layout import OpenLayout
from tandem_solver.floors.open.validity import shapes_of
from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.plant.reach import cut_off
from tandem_solver.schema.aisles.graph import SAME_SPOT
from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.job.design import Design


class OpenMender:
    def __init__(self, floor: OpenFloor, installed: Design) -> None:
        self._floor, self._plant, self._installed = floor, floor.plant, installed
        self._norm = 2 if floor.plant.arrays.euclidean else 1

    def doubts(self, home: Ints, ids: list[str], movable: Flags) -> list[Doubt]:
        points, stretch = self._plant.points, self._stretch_of_legs()
        moved = [
            one for one in np.argsort(-stretch, kind="stable") if stretch[one] > SAME_SPOT and movable[one]
        ]
        found = []
        for station in [*np.flatnonzero(home == NEW), *moved]:
            by_distance = home[np.argsort(np.hypot(*(points - points[station]).T), kind="stable")]
            loops = [
                loop for loop in dict.fromkeys([int(home[station]), *by_distance.tolist()]) if loop != NEW
            ]
            found.append(Doubt(np.array([station]), loops[: LOOPS_TRIED + 1]))
        return found

    def _stretch_of_legs(self) -> Floats:
        """By station: by how many metres its two legs differ from the installed ones."""
        plant, stretch = self._plant, np.zeros(self._plant.size)
        for loop in self._installed.loops:
            if loop.length is None or not loop.offsets or len(loop.offsets) != len(loop.stations):
                continue
            legs = np.diff([*loop.offsets, loop.length])
            for a, b, leg in zip(loop.stations, [*loop.stations[1:], loop.stations[0]], legs, strict=True):
                if a in plant.numbers and b in plant.numbers:
                    ends = plant.numbered((a, b))
                    stretch[ends] += abs(np.linalg.norm(np.subtract(*plant.points[ends]), self._norm) - leg)
        return stretch

    def mended(self, home: Ints, ids: list[str], reassigned: int) -> Mended:
        ids = [ids[place] for place in np.argsort(in_order_of_stations(home))]
        bare = self._floor.lay_out(home, transfers=False)
        if faults := bare.violations(ids, self._floor.options):
            return Mended(bare, {}, 1 + len(faults), (reassigned, bare.laps.sum()))
        layout, given = self._floor.lay_out(home), self._installed.transfers_on("open")
        number_of = {
            frozenset(ids[loop] for loop in layout.pairs[number]): number
            for number in np.flatnonzero(layout.built).tolist()
        }
        numbers, changed = {}, len(given or [])
        for transfer in given or []:
            if (number := number_of.pop(frozenset(end.loop for end in transfer.ends), None)) is not None:
                numbers[transfer.id] = number
                points = [transfer.points.get(ids[loop]) for loop in layout.pairs[number]]
                if transfer.points and (staying := self._with_conveyor_at(layout, number, np.array(points))):
                    layout, changed = staying, changed - 1
        if given is not None:
            built = self._joining_all(layout, np.isin(np.arange(len(layout.pairs)), list(numbers.values())))
            layout, changed = replace(layout, built=built, is_kept=True), changed + built.sum() - len(numbers)
        is_cut = cut_off(self._plant, layout.home, layout.pairs[layout.built]).size > 0
        # A station changes loop only where that mends a fault, however many conveyors must move for it.
        work = reassigned + changed / (len(layout.pairs) + len(given or []) + 1)
        return Mended(layout, numbers, int(is_cut), (work, layout.laps.sum()))

    def _with_conveyor_at(self, layout: OpenLayout, number: int, points: Floats) -> OpenLayout | None:
        """None unless it may stay there. Between parallel legs, many places are as good as the usual one."""
        plant, points = self._plant, points - self._plant.corner
        if np.abs(points - layout.ends[number, :, :2]).max() <= 1000 * plant.arrays.eps:
            return layout
        pair, length = layout.pairs[number], np.hypot(*(points[0] - points[1]))
        offsets = [self._offset_of(layout, loop, point) for loop, point in zip(pair, points, strict=True)]
        if None in offsets or abs(length - layout.lengths[number]) > plant.arrays.eps:
            return None
        middle, reach = shapely.Point(points.mean(axis=0)), (length + plant.arrays.eps) / 2
        if not np.isin(shapes_of(plant, layout.routes).query(middle, "dwithin", reach), pair).all():
            return None
        ends, turns = layout.ends.copy(), layout.turns.copy()
        ends[number] = np.column_stack([points, np.array(offsets)])
        turns[0, plant.size :] = ends[:, :, 2].ravel()
        return replace(layout, ends=ends, turns=turns)

    def _offset_of(self, layout: OpenLayout, loop: int, point: Floats) -> float | None:
        """Where the loop's route first passes the point."""
        route, points = layout.routes[loop], self._plant.points
        for here, there in zip(route, np.roll(route, -1), strict=True):
            leg = shapely.LineString(points[[here, there]])
            if leg.distance(shapely.Point(point)) <= self._plant.arrays.eps:
                return float(layout.turns[0, here] + np.linalg.norm(point - points[here], self._norm))
        return None

    def _joining_all(self, layout: OpenLayout, built: Flags) -> Flags:
        """With the shortest further conveyors that give every flow a way."""
        while (lost := cut_off(self._plant, layout.home, layout.pairs[built])).size:
            piece = pieces(layout.loop_count, layout.pairs[built])
            sides = piece[layout.pairs]
            joins = layout.built & (sides[:, 0] != sides[:, 1]) & np.isin(sides, piece[lost]).any(axis=1)
            if not joins.any():
                # With every conveyor that is allowed, the violation names the loops that are to blame.
                return layout.built
            built[np.where(joins, layout.lengths, np.inf).argmin()] = True
        return built
