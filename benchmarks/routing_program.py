"""The least peak of a design, from a linear program written out arc by arc.

It takes the places of the transfers from the product, and nothing else. Each source station's loads are one
commodity. Empty vehicles are flows round each loop, and branching forbids one of their two directions.
"""

from collections import defaultdict
from itertools import pairwise

import highspy
import numpy as np
from scipy.sparse import coo_array

from tandem_solver.floors.open.layout import OpenLayout
from tests.reference import Floor, Loop

Place = tuple[int, float]  # a loop and an offset on it
TOLERANCE = 5e-4


class ArcProgram:
    def __init__(self, instance: dict, routes: list[list[str]], transfers: list[tuple[Place, Place]]) -> None:
        self.floor = Floor(instance)
        self.loops = [Loop(self.floor, route) for route in routes]
        self.places = {s: (n, loop.offset[s]) for n, loop in enumerate(self.loops) for s in loop.route}
        self.ends = [end for pair in transfers for end in pair]  # end ^ 1 is across the conveyor
        self.points: list[list[float]] = [[] for _ in routes]
        for loop, offset in sorted({*self.places.values(), *self.ends}):
            if not self.points[loop] or offset - self.points[loop][-1] > self.floor.eps:
                self.points[loop].append(offset)

        self.columns: list[list[tuple[object, float]]] = [[(("load", n), -1.0) for n in range(len(routes))]]
        self.demands: dict[object, float] = defaultdict(float)
        for source in {a for a, _ in self.floor.flows} & self.places.keys():
            self._add_commodity(source)
        self.empties = [[self._add_empties(n, turn) for turn in (1, -1)] for n in range(len(routes))]
        self.highs = self._model()

    def _point(self, place: Place) -> tuple[str, int, float]:
        return "vehicles", place[0], min(self.points[place[0]], key=lambda offset: abs(offset - place[1]))

    def _add_trip(self, start: Place, end: Place, leaves: object, reaches: object) -> None:
        way = abs(start[1] - end[1])
        seconds = min(way, self.loops[start[0]].lap - way) / self.floor.speed + self.floor.handling
        vehicles = [(self._point(start), -1.0), (self._point(end), 1.0)]
        self.columns.append([(("load", start[0]), seconds / 3600), *vehicles, (leaves, -1.0), (reaches, 1.0)])

    def _add_commodity(self, source: str) -> None:
        starts = [(self.places[source], (source, source))]
        starts += [(place, (source, end)) for end, place in enumerate(self.ends)]
        stops = [(place, (source, end ^ 1)) for end, place in enumerate(self.ends)]
        for (a, b), rate in self.floor.flows.items():
            if a == source:
                stops.append((self.places[b], (source, b)))
                self.demands[source, b] += rate
                self.demands[source, source] -= rate
        for start, leaves in starts:
            for stop, reaches in stops:
                if start[0] == stop[0]:
                    self._add_trip(start, stop, leaves, reaches)

    def _add_empties(self, loop: int, turn: int) -> np.ndarray:
        first, points, lap = len(self.columns), self.points[loop], self.loops[loop].lap
        for a, b in pairwise([*points, points[0]]):
            share = ((b - a) % lap if lap else 0) / self.floor.speed / 3600
            self.columns.append(
                [(("load", loop), share), (("vehicles", loop, a), -turn), (("vehicles", loop, b), turn)]
            )
        return np.arange(first, len(self.columns), dtype=np.int32)

    def _model(self) -> highspy.Highs:
        rows: dict[object, int] = {("load", n): n for n in range(len(self.loops))}
        entries = [
            (value, rows.setdefault(row, len(rows)), n)
            for n, column in enumerate(self.columns)
            for row, value in column
        ]
        values, row_numbers, column_numbers = zip(*entries, strict=True)
        matrix = coo_array((values, (row_numbers, column_numbers))).tocsc()
        matrix.eliminate_zeros()
        upper = np.array([self.demands[row] for row in rows])
        lower = np.where(np.arange(len(rows)) < len(self.loops), -np.inf, upper)
        highs, count = highspy.Highs(), len(self.columns)
        highs.setOptionValue("output_flag", False)
        highs.setOptionValue("threads", 1)
        highs.addRows(len(rows), lower, upper, 0, [], [], [])
        costs = np.append(1.0, np.zeros(count - 1))
        highs.addCols(
            count,
            costs,
            np.zeros(count),
            np.full(count, np.inf),
            matrix.nnz,
            matrix.indptr[:-1],
            matrix.indices,
            matrix.data,
        )
        return highs

    def _allow(self, columns: np.ndarray, upper: float) -> None:
        self.highs.changeColsBounds(
            columns.size, columns, np.zeros(columns.size), np.full(columns.size, upper)
        )

    def least_peak(self, known: float) -> float:
        """The least peak over all directions, or `known` if none is lower by more than the tolerance."""
        self.highs.run()
        peak = self.highs.getInfo().objective_function_value
        if peak >= known * (1 - TOLERANCE):
            return known
        solution = self.highs.getSolution()
        rates, prices = np.array(solution.col_value), np.abs(solution.row_dual[: len(self.loops)])
        shares = np.array(
            [[sum(self.columns[n][0][1] * rates[n] for n in way) for way in both] for both in self.empties]
        )
        mixed = shares.min(axis=1)
        if mixed.max() < 1e-9:
            return peak
        loop = int(np.argmax(mixed * (prices + 1e-6)))
        for forbidden in np.argsort(shares[loop]):
            self._allow(self.empties[loop][forbidden], 0.0)
            known = self.least_peak(known)
            self._allow(self.empties[loop][forbidden], np.inf)
        return known


def least_peak(instance: dict, layout: OpenLayout, known: float = np.inf) -> float:
    ends = zip(layout.pairs.tolist(), layout.ends[:, :, 2].tolist(), strict=True)
    transfers = [tuple(zip(loops, offsets, strict=True)) for loops, offsets in ends]
    return ArcProgram(instance, [layout.plant.named(route) for route in layout.routes], transfers).least_peak(
        known
    )
