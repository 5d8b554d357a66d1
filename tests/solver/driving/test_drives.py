"""The times of single drives."""

import json
import math
import random
from itertools import pairwise, product

import numpy as np
import pytest

from tandem_solver import evaluate
from tandem_solver.driving import quickest
from tandem_solver.driving.drives import Drives
from tandem_solver.driving.motion import Motion
from tandem_solver.driving.track import Lane, Track
from tandem_solver.kernels.aisles.drives import drive_all
from tandem_solver.schema.aisles.graph import Edge, Way, length_of
from tandem_solver.schema.plant.vehicle import Vehicle
from tests.plants import DATA, on_aisles
from tests.reference import motion as reference

NO_HANDLING = {"pickup_time": 0, "dropoff_time": 0}
# Timed by Open-RMF's rmf_traffic (d5de7f3), at unlimited angular acceleration.
DRIVES = json.loads((DATA / "drives.json").read_text())


@pytest.mark.parametrize("bends", ["nodes", "points"])
def test_every_drive_takes_as_long_as_open_rmf_says(bends):
    assert len(DRIVES) == 24
    for drive in DRIVES:
        line, last = drive["line"], f"n{len(drive['line']) - 1}"
        nodes = {f"n{number}": point for number, point in enumerate(line)}
        edges = (
            list(pairwise(nodes)) if bends == "nodes" else [{"from": "n0", "to": last, "points": line[1:-1]}]
        )
        plant = on_aisles(nodes, edges, {"A": "n0", "B": last, "C": last}, [("A", "B", 1)])
        plant["vehicle"] = drive["vehicle"] | NO_HANDLING
        result = evaluate(
            plant, {"loops": [["A", "B", "C"]], "nodes": [list(nodes if bends == "nodes" else ["n0", last])]}
        )

        time, plain = result.scenario().network.loops[0].time, length_of(line) / drive["vehicle"]["speed"]
        figures = [time.loaded_driving, time.empty_driving, result.shared_fleet.loaded]
        assert figures == pytest.approx([drive["seconds"] / 3600] * 3, rel=1e-3)
        assert time.starts_and_turns == pytest.approx(2 * (time.loaded_driving - plain / 3600))


def lane_of(start, end, line, limit=None, length=None, one_way=False):
    edge = Edge.model_validate({"from": "a", "to": "b", "speed": limit})
    return Lane(start, end, Way(edge, line, length or length_of(line), 0.0), one_way=one_way)


def crooked_lanes(rng):
    """A bent grid with diagonals, limits, stated lengths, one-way lanes, and two nodes at one spot."""
    cells = list(product(range(4), repeat=2))
    spots = [(4 * x + rng.uniform(-1, 1), 3 * y + rng.uniform(-1, 1)) for x, y in cells]
    spots[6], limits = spots[5], rng.choice([[None], [None, None, 0.3, 0.9]])
    for (a, (x, y)), step in product(enumerate(cells), [(0, 1), (1, 0), (1, 1)]):
        if (there := (x + step[0], y + step[1])) in cells and rng.random() < 0.7:
            p, q = spots[a], spots[cells.index(there)]
            between = [((p[0] + q[0]) / 2 + rng.uniform(-1, 1), (p[1] + q[1]) / 2)] * (
                rng.random() < 0.3 and p != q
            )
            measures = rng.choice(limits), rng.choice([None, None, 7]), rng.random() < 0.1
            yield lane_of(a, cells.index(there), [p, *between, q], *measures)


@pytest.mark.parametrize("seed", range(24))
def test_the_times_are_the_least_over_all_runs(seed):
    rng = random.Random(seed)
    vehicle = {"speed": rng.choice([1.0, 2.5]), "acceleration": rng.choice([None, 0.2, 0.2, 1])}
    vehicle |= {"turn_rate": rng.choice([None, 20, 200, 200]), **NO_HANDLING}
    lanes, lines = list(crooked_lanes(rng)), reference.Lines()
    for start, end, way, *_, one_way in lanes:
        lines.add(start, end, way.line, way.length, way.edge.speed or math.inf, both_ways=not one_way)
    times = [lines.times_from(start, reference.Motion(vehicle, False)) for start in range(16)]
    expected = np.array([[row.get(end, math.inf) for end in range(16)] for row in times])

    motion = Motion.of(Vehicle(**vehicle), loaded=False)
    drives = Drives(Track.of(16, lanes), motion, drive_all if seed % 8 else quickest.drive_all)
    assert drives.table(np.arange(16)) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("limit", [None, 0.4])
def test_a_dense_grid_needs_only_a_few_labels_for_each_arc(limit):
    side, rooms = 40, []
    lanes = [
        lane_of(
            x * side + y, (x + dx) * side + y + dy, [(x, y), (x + dx, y + dy)], limit if x % 7 == 3 else None
        )
        for x, y, (dx, dy) in product(range(side), range(side), [(0, 1), (1, 0)])
        if max(x + dx, y + dy) < side
    ]

    def watched(course, room, *rest):
        rooms.append(room.labels.size / course.arcs.size)
        return drive_all(course, room, *rest)

    drives = Drives(Track.of(side**2, lanes), Motion(2.0, 5.0, math.radians(90)), watched)
    (seconds,) = drives.between([0], [side**2 - 1]).seconds
    assert max(rooms) < 9
    assert limit or seconds == pytest.approx(2 * (39 / 2 + 5) + 1)
