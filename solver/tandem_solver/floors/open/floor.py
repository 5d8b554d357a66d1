"""The open floor: a loop is the polygon of its stations' shortest tour, and conveyors join neighbours."""

import math
from dataclasses import replace

import numpy as np
from scipy.spatial import KDTree
from scipy.spatial.distance import cdist

from tandem_solver.driving.runs import run_time
from tandem_solver.floors.floor import (
    NO_TRANSFER,
    Layout,
    LayoutArrays,
    Sketch,
    in_order_of_stations,
    transfer_prices,
)
from tandem_solver.floors.open.layout import OpenLayout
from tandem_solver.kernels.annealing.floors import FloorArrays
from tandem_solver.kernels.arrays import Floats, Ints, Records
from tandem_solver.kernels.open.conveyors import find_all_links, new_conveyors
from tandem_solver.kernels.open.floor import OpenArrays
from tandem_solver.kernels.open.pool import count_faults, design_of, routes_of
from tandem_solver.kernels.plant import SECONDS_PER_HOUR
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options, ResolvedOptions

NEIGHBOURS = 24
POOL_CAPACITY = 1 << 19
LARGE_PLANT = 500  # stations. Past that, a walk with transit seldom comes back to an old loop


class OpenFloor:
    is_fixed_by_stations = True

    def __init__(self, plant: Plant, options: ResolvedOptions) -> None:
        self.plant, self.options = plant, options
        self.starts = plant.timing.open_floor_starts
        self.longest = (options.max_conveyor_length or math.inf) + plant.arrays.eps

    def least_hours(self) -> Floats:
        arrays = self.plant.arrays
        return self._metres() / (max(arrays.speed, arrays.loaded_speed) * SECONDS_PER_HOUR)

    def fleet_hours(self, *, loaded: bool) -> Floats:
        """Each drive is one run."""
        arrays, timing, metres = self.plant.arrays, self.plant.timing, self._metres()
        hours = metres / ((arrays.loaded_speed if loaded else arrays.speed) * SECONDS_PER_HOUR)
        ramps = timing.empty.ramps / timing.hour**2
        return np.vectorize(run_time)(metres, hours, ramps) if ramps else hours

    def _metres(self) -> Floats:
        plant = self.plant
        metres = cdist(plant.points, plant.points, "euclidean" if plant.arrays.euclidean else "cityblock")
        # Offsets within eps are one point, so the shortest ways may cost nothing.
        metres[metres <= 4 * plant.arrays.eps] = 0
        return np.asarray(metres)

    def lay_out(self, home: Ints, design: Design | None = None, *, transfers: bool = True) -> OpenLayout:
        plant, home = self.plant, in_order_of_stations(home)[home]
        pool = plant.new_pool(Options(), capacity=0)
        loops = design_of(pool, home)
        conveyors = new_conveyors(len(loops) if transfers else 0, memory=1)
        links = conveyors.links[: find_all_links(pool, loops, home, conveyors) if transfers else 0]
        links = links[np.lexsort((-links["loops"][:, 1], links["ends"][:, 0, 2], links["loops"][:, 0]))]
        ends = np.array(links["ends"])
        lengths = np.hypot(*(ends[:, 0, :2] - ends[:, 1, :2]).T)

        routes, offsets, laps = routes_of(pool, loops), np.zeros(plant.size), np.zeros(len(loops))
        following = np.empty(plant.size, np.int64)
        following[np.concatenate(routes)] = [there for route in routes for there in (*route[1:], route[0])]
        legs = np.linalg.norm(
            plant.points[following] - plant.points, 2 if plant.arrays.euclidean else 1, axis=1
        )
        for loop, route in enumerate(routes):
            reached = legs[route].cumsum()
            offsets[route[1:]], laps[loop] = reached[:-1], reached[-1]
        turns = np.append(offsets, ends[:, :, 2])[None]
        return OpenLayout(
            plant, home, np.array(links["loops"]), lengths, lengths <= self.longest, turns, routes, laps, ends
        )

    def restored(self, arrays: LayoutArrays) -> OpenLayout:
        return OpenLayout(self.plant, **arrays)  # type: ignore[arg-type]

    def match(self, layout: Layout, design: Design) -> tuple[Layout, dict[str, int]]:
        assert design.network
        loops = {
            name: layout.home[self.plant.numbers[stations[0]]]
            for name, stations in design.named_loops().items()
        }
        allowed = {
            frozenset(layout.pairs[number].tolist()): int(number) for number in np.flatnonzero(layout.built)
        }
        given = {
            one.id: frozenset(loops.get(end.loop) for end in one.ends) for one in design.network.transfers
        }
        return layout, {name: allowed[pair] for name, pair in given.items() if pair in allowed}

    def annealing_arrays(self, sketch: Sketch, previous: FloorArrays | None) -> tuple[FloorArrays, int]:
        plant, loops = self.plant, int(sketch.home.max()) + 1
        if not isinstance(previous, OpenArrays):
            conveyors = new_conveyors(
                loops if self.options.transit else 0, 512, self.longest, *transfer_prices(plant, self.options)
            )
            near = plant.once("neighbours", self._neighbours)
            capacity = POOL_CAPACITY // (8 if self.options.transit and plant.size > LARGE_PLANT else 1)
            previous = OpenArrays(plant.new_pool(self.options, capacity), near[0], near[0], near, conveyors)
        pool = previous.pool
        design = design_of(pool, sketch.home)
        surplus = max(int((pool.loops["size"][design] == 1).sum()) - self.options.max_singletons, 0)
        return replace(previous, design=design, trial=design.copy()), count_faults(pool, design) - surplus

    def read(self, sketch: Sketch, ends: Records, turns: Ints) -> tuple[Layout, Ints]:
        layout, count = self.lay_out(sketch.home), int(sketch.home.max()) + 1
        numbers = np.full((count, count), NO_TRANSFER)
        allowed = np.flatnonzero(layout.built)
        one, other = layout.pairs[allowed].T
        numbers[one, other], numbers[other, one] = 2 * allowed, 2 * allowed + 1
        loops = in_order_of_stations(sketch.home)[ends["loop"]]
        return layout, numbers[loops, loops[np.arange(loops.size) ^ 1]]

    def _neighbours(self) -> Ints:
        points = self.plant.points
        return np.ascontiguousarray(
            KDTree(points).query(points, min(NEIGHBOURS + 1, len(points)))[1][:, 1:], np.int64
        )
