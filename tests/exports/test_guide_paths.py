"""Guide paths, held against shapely."""

import json
from itertools import accumulate, combinations, pairwise
from math import dist

import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st

from tandem_solver.exports.floors.open.guide_paths import guide_paths
from tandem_solver.exports.frame import Frame
from tests.exports.floors import laid_out, shape_of, tangled_routes
from tests.exports.results import evaluated
from tests.plants import DATA, load

BEST_KNOWN = json.loads((DATA / "best_known.json").read_text())

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def sound_paths(routes, metric="rectilinear"):
    return checked_paths(*laid_out(routes, metric))


def checked_paths(floor, loops, transfers):
    """Each loop's corners and stops, once all that is promised of any valid design has been checked."""
    paths = guide_paths(floor, loops, transfers, 0)
    close = {"abs": 100 * floor.eps}
    areas = {}
    for loop in loops:
        points = [stop.point for stop in paths[loop.id]]
        runs = list(pairwise(points + points[:1]))
        assert not floor.rectilinear or all(p[0] == q[0] or p[1] == q[1] for p, q in runs)
        *offsets, lap = accumulate((dist(*run) for run in runs), initial=0)
        assert lap == pytest.approx(loop.length, **close)

        stops = list(zip(paths[loop.id], offsets, strict=True))
        served = [(name, stop.point, offset) for stop, offset in stops for name in stop.stations]
        assert served == [
            (name, floor.at[name], pytest.approx(offset % (lap or 1), **close))
            for name, offset in zip(loop.stations, loop.offsets, strict=True)
        ]
        met = {name: (*stop.point, offset) for stop, offset in stops for name in stop.transfers}
        assert met == {
            t.id: pytest.approx((end.x, end.y, end.offset), **close)
            for t in transfers
            for end in t.ends
            if end.loop == loop.id
        }
        track = shapely.LineString([*points, points[0]]) if lap else shapely.Point(points[0])
        areas[loop.id] = shapely.union_all([track, *shapely.polygonize([shapely.node(track)]).geoms])

    assert not [pair for pair in combinations(areas, 2) if areas[pair[0]].intersects(areas[pair[1]])]
    for transfer in transfers:
        conveyor = shapely.LineString([(end.x, end.y) for end in transfer.ends])
        others = areas.keys() - {end.loop for end in transfer.ends}
        assert not [name for name in others if areas[name].intersects(conveyor)]
    return [[stop.point for stop in paths[loop.id]] for loop in loops]


@seeded
@given(seed=st.integers(0, 10**6), stations=st.integers(4, 30), grid=st.sampled_from([None, 4, 7, 12]))
def test_paths_keep_their_length_and_touch_no_other_loop_or_its_conveyors(seed, stations, grid):
    sound_paths(tangled_routes(seed, stations, grid))


@seeded
@given(seed=st.integers(0, 10**6), stations=st.integers(4, 25))
def test_a_loop_with_room_inside_does_not_touch_itself(seed, stations):
    routes = tangled_routes(seed, stations, grid=8)
    for route, path in zip(routes, sound_paths(routes), strict=True):
        assert shape_of(route).area == 0 or shapely.LinearRing(path).is_simple


@settings(seeded, max_examples=6)
@given(seed=st.integers(0, 10**6))
def test_paths_hold_in_survey_coordinates(seed):
    sound_paths([[(x + 512_000, y + 5_403_000) for x, y in route] for route in tangled_routes(seed, 16)])


@pytest.mark.parametrize("case", BEST_KNOWN[::4], ids=lambda case: f"{case['instance']}-{case['loop_count']}")
def test_paths_hold_for_the_best_known_designs_with_their_real_transfers(case):
    instance, result = evaluated(load(case["instance"]), {"loops": case["routes"]}, transit=False)
    (scenario,) = result.scenarios
    assert checked_paths(Frame(instance), scenario.loops, scenario.network.transfers)


def test_under_the_euclidean_metric_legs_are_straight():
    routes = [[(0, 0), (40, 0), (30, 30)], [(70, 10), (90, 40)]]
    assert sound_paths(routes, "euclidean") == routes


def test_with_room_each_leg_takes_one_corner_outside_its_loop():
    assert sound_paths([[(0, 0), (40, 0), (30, 30)], [(70, -10), (90, -40)]]) == [
        [(0, 0), (40, 0), (40, 30), (30, 30), (0, 30)],
        [(70, -10), (90, -10), (90, -40), (70, -40)],
    ]


def test_a_leg_takes_steps_where_both_corners_are_taken():
    diagonal = [(0, 0), (40, 40)]
    path, *_ = sound_paths([diagonal, [(0, 40)], [(40, 0)]])
    assert 4 < len(path) <= 12


@pytest.mark.parametrize("gap", [1, 1e-2, 1e-4, 1e-6])
@pytest.mark.parametrize(
    "routes",
    [
        lambda gap: [[(0, 0), (60, 0), (60, 40)], [(0, gap), (60, 40 + gap), (0, 40)]],
        lambda gap: [[(0, 0), (60, 40)], [(0, gap), (60, 40 + gap)]],
        lambda gap: [
            [(0, 0), (30, 20), (60, 40)],
            [(10, 30), (20, 40 / 3 + gap), (25, 40)],
            [(45, 30 - gap)],
        ],
        lambda gap: [[(0, 0), (60, 40), (30, 20 + gap)], [(0, 30), (33, 22 + 2 * gap)]],
    ],
    ids=["parallel legs", "parallel lines", "points on both sides", "sliver"],
)
def test_loops_that_nearly_touch_stay_apart_without_a_flood_of_steps(routes, gap):
    assert max(map(len, sound_paths(routes(gap)))) < 150


def test_a_line_wedged_between_two_others_takes_fine_steps():
    middle, *_ = sound_paths([[(0, y), (60, 40 + y)] for y in (0.5, 0, 1)])
    assert len(middle) > 100


def test_a_line_wedged_too_tightly_for_steps_still_has_its_length():
    floor, loops, transfers = laid_out([[(0, y), (60, 40 + y)] for y in (1e-5, 0, 2e-5)])
    for path in guide_paths(floor, loops, transfers, 0).values():
        assert shapely.LinearRing([stop.point for stop in path]).length == pytest.approx(200)


@pytest.mark.parametrize("clearance", [0, 10])
def test_a_corner_that_would_eat_the_clearance_is_not_taken(clearance):
    neighbour = [(x, 44) for x in (-7, -6, -5, -4)]
    floor, loops, _ = laid_out([[(0, 0), (40, 0), (40, 40)], neighbour])
    path = [stop.point for stop in guide_paths(floor, loops, [], clearance)["L0"]]
    assert ((0, 40) in path) == (clearance == 0)
    assert shapely.LinearRing(path).distance(shapely.LineString(neighbour)) >= clearance
