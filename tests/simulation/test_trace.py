"""The trace that a page plays."""

import re
from itertools import pairwise
from math import dist
from xml.etree import ElementTree

import numpy as np
import pytest
from shapely import LineString, MultiLineString, Point

from tandem_solver import draw, evaluate, simulate
from tandem_solver.simulation.tracing.recorder import MAX_KEYFRAMES
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, instance_of
from tests.simulation.scenarios import by_id, scaled, steps, worked_example

# Both replications measure just the traced half hour.
TRACED = {"hours": 0.5, "warmup_hours": 1, "replications": 2, "trace_minutes": 30, "pause_minutes": 2}
BENT = AISLE_EXAMPLE["aisles"] | {
    "edges": [
        *({"from": a, "to": b} for a, b in ("ab", "bc", "de", "bf")),
        {"from": "d", "to": "c", "points": [[60, -6], [40, -6]]},
    ]
}


@pytest.mark.parametrize("availability", [1, 0.7])
@pytest.mark.parametrize(("fleet", "speed"), [({}, 1), ({"shared_fleet": 3, "traffic_factor": 0.8}, 0.8)])
def test_vehicles_keep_to_the_aisles_at_their_speed_or_stand(fleet, speed, availability):
    instance, scenario = worked_example(
        scaled(AISLE_EXAMPLE | {"aisles": BENT}, 1.5, availability=availability)
    )
    aisles = MultiLineString([way.line for way in instance.aisles.ways(1)])
    trace = simulate(instance, scenario, TRACED | fleet).trace
    assert [vehicle.loop for vehicle in trace.vehicles] == ([None] * 3 if fleet else ["L1", "L2"])
    for vehicle in trace.vehicles:
        assert (vehicle.times[0], vehicle.times[-1], trace.seconds) == (0, 1800, 1800)
        for state, seconds, p, q in steps(vehicle):
            assert seconds > 0
            assert dist(p, q) == pytest.approx(speed * seconds * (state in ("empty", "loaded")), abs=0.01)
            assert aisles.distance(LineString([p, q]).centroid if p != q else Point(p)) < 0.01
        paused = sum(seconds for state, seconds, _, _ in steps(vehicle) if state == "paused")
        assert paused / 1800 == pytest.approx(1 - availability, abs=0.07)


def test_loads_leave_a_buffer_just_when_a_pickup_ends_there():
    trace = simulate(*worked_example(scaled(AISLE_EXAMPLE, 2)), TRACED).trace
    for vehicle in trace.vehicles:
        frames = list(zip(vehicle.times, vehicle.x, vehicle.y, vehicle.states, strict=True))
        pickups = {after[:3] for before, after in pairwise(frames) if before[3] == "pickup" != after[3]}
        departures = {
            (time, buffer.x, buffer.y)
            for buffer in trace.buffers
            for time, (before, after) in zip(buffer.times[1:], pairwise(buffer.loads), strict=True)
            if buffer.loop == vehicle.loop and after < before
        }
        assert pickups == departures != set()
    assert all(buffer.times[0] == 0 for buffer in trace.buffers)


def drawn_loop(drawing, loop):
    """The loop's polygon, in metres."""
    across, _, _, down, *origin = map(float, drawing.find(".//*[@data-floor]").get("data-floor").split())
    points = drawing.find(f".//*[@data-loop='{loop}']//{{*}}polygon").get("points")
    corners = (np.array(re.split("[ ,]", points), dtype=float).reshape(-1, 2) - origin) / (across, down)
    return LineString([*corners, corners[0]])


@pytest.mark.parametrize("flows_reversed", [False, True])
def test_on_the_open_floor_laps_follow_the_drawn_loop(flows_reversed):
    ends = ("to", "from") if flows_reversed else ("from", "to")
    flows = [{"from": f[ends[0]], "to": f[ends[1]], "rate": 2 * f["rate"]} for f in EXAMPLE["flows"]]
    instance = instance_of(EXAMPLE | {"flows": flows})
    result = evaluate(instance, EXAMPLE_DESIGN)
    drawing = ElementTree.fromstring(draw(instance, result))
    for vehicle in simulate(instance, result.scenario(), TRACED).trace.vehicles:
        drawn = drawn_loop(drawing, vehicle.loop)
        moves = np.diff(vehicle.laps) * drawn.length
        for (state, seconds, p, _), laps, metres in zip(steps(vehicle), vehicle.laps, moves, strict=False):
            if state in ("pickup", "dropoff"):
                assert drawn.interpolate(laps % 1, normalized=True).distance(Point(p)) < 0.1
            else:
                assert (metres if state == "empty" else abs(metres)) == pytest.approx(seconds, abs=0.1)


@pytest.mark.parametrize("availability", [1, 0.7])
def test_round_a_ring_a_vehicle_starts_and_stops_gently_and_never_jumps(availability):
    instance = instance_of(
        scaled(EXAMPLE, 1.5, acceleration=0.25, deceleration=0.5, availability=availability)
    )
    scenario = evaluate(instance, EXAMPLE_DESIGN).scenario()
    vehicles = simulate(instance, scenario, TRACED).trace.vehicles
    for vehicle, loop in zip(vehicles, scenario.loops, strict=True):
        speeds = np.abs(np.diff(vehicle.laps)) * loop.length / np.diff(vehicle.times)
        assert speeds.max() == pytest.approx(1, abs=0.05)
        handles = np.isin(vehicle.states[:-1], ["pickup", "dropoff"])
        assert speeds[handles].max() == 0
        assert 0 < max(speeds[1:][handles[:-1]].max(), speeds[:-1][handles[1:]].max()) < 0.2


def test_tracing_changes_no_figure():
    plant = worked_example(scaled(AISLE_EXAMPLE, availability=0.9))
    plain, traced = (simulate(*plant, {"hours": 3} | more) for more in ({}, {"trace_minutes": 5}))
    assert traced.model_copy(update={"trace": None, "options": plain.options}) == plain
    assert "trace" not in plain.model_dump()


def test_a_trace_ends_at_the_limit_on_keyframes_and_says_so():
    simulation = simulate(*worked_example(scaled(AISLE_EXAMPLE, speed=1000)), TRACED)
    trace = simulation.trace
    assert (
        0.95 * MAX_KEYFRAMES < sum(len(one.times) for one in trace.vehicles + trace.buffers) <= MAX_KEYFRAMES
    )
    assert by_id(trace.vehicles)["L1"].times[-1] == trace.seconds < 1800
    assert [warning.code for warning in simulation.warnings] == ["short_trace"]


def test_a_trace_ends_with_the_run():
    simulation = simulate(*worked_example(), {"hours": 0.1, "warmup_hours": 0, "trace_minutes": 10})
    assert simulation.trace.seconds == 360
    assert simulation.warnings[0].message == "The trace ends after 360 s: the run ends there."
