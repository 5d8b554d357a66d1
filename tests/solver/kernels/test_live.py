"""The search's running figures, held against a full recount."""

import json
import os
import subprocess
import sys

import numpy as np
import pytest

from tandem_solver import Options, solve
from tandem_solver.floors.floor import Sketch
from tandem_solver.kernels.annealing.energy import COST, PEAK, new_goal
from tandem_solver.kernels.routing.polling import SCRATCH_ROWS, improve_order
from tandem_solver.kernels.routing.rerouting import do_without
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.live_network import LiveFlows, LiveNetwork
from tandem_solver.routing.routed import Routed
from tandem_solver.runtime.clock import Clock
from tandem_solver.search.auto.aisle_starts import AisleStarts
from tandem_solver.search.auto.annealer import NO_OWNERS, Annealer
from tandem_solver.search.params import Schedule
from tandem_solver.search.search import Search
from tests.plants import instance_of, scattered, tangled_aisles, with_features
from tests.solver.networks import cut_up

HOT = Schedule(0.8, 0.1, focus=0.1)
FEATURES = [(), ("periods",), ("docks", "availability"), ("costs",), ("costs", "periods", "docks")]
FEATURES += [("handling", "docks")]


def search_of(data, loops, seed):
    instance = instance_of(data)
    options = resolve_options(instance, Options(loops=loops, seed=seed, max_singletons=loops))
    return Search(Plant(instance), options, loops, 0.0, Clock(), lambda *_: None)


def cut_at_random(search, seed):
    home = np.zeros(search.plant.size, np.int64)
    for loop, stations in enumerate(cut_up(search.plant.instance.model_dump(), search.loop_count, seed)):
        home[search.plant.numbered(stations)] = loop
    return Sketch(home, NO_OWNERS)


@pytest.mark.parametrize("features", FEATURES, ids="+".join)
@pytest.mark.parametrize(("seed", "floor"), [(0, "open"), (1, "grid"), (0, "aisles"), (2, "aisles")])
def test_the_score_after_thousands_of_changes_equals_a_full_recount(seed, floor, features):
    plant = (
        tangled_aisles(seed, 6, 20)
        if floor == "aisles"
        else scattered(seed, 22, 7 if floor == "grid" else None)
    )
    search = search_of(with_features(plant, features, seed), 4 + seed, seed)
    start = AisleStarts(search).grown() if floor == "aisles" else cut_at_random(search, seed)
    aim = COST if "costs" in features else PEAK
    found = Annealer(search).with_transit(start, new_goal(aim, 9.0), HOT, 3e7)
    assert not found.faults
    assert not np.array_equal(found.home, start.home)

    layout, routes = found.shortlist[0].read(search.floor)
    recounted = Routed.along(layout, routes).without_unused()
    if aim == COST:
        expected = recounted.cost.total - recounted.cost.vehicles, recounted.peak
    else:
        expected = recounted.peak, recounted.all_workloads.sum()
    assert (found.value, found.total) == pytest.approx(expected, rel=1e-9)


@pytest.mark.parametrize("floor", ["open", "aisles"])
@pytest.mark.parametrize("seed", range(3))
def test_the_score_with_motion_equals_a_full_recount_where_ways_leave_no_choice(seed, floor):
    plant = tangled_aisles(seed, 6, 20, keep=0.5) if floor == "aisles" else scattered(seed, 22)
    for number, edge in enumerate(plant["aisles"]["edges"] if floor == "aisles" else []):
        edge.pop("speed", None)
        edge["points"] = [[7.0 * number, 3.0]] * (number % 5 == 0)
    search = search_of(with_features(plant, ("motion", "handling", "availability"), seed), 4, seed)
    start = AisleStarts(search).grown() if floor == "aisles" else cut_at_random(search, seed)
    found = Annealer(search).with_transit(start, new_goal(PEAK, 9.0), HOT, 1e7)
    recounted = Routed.along(*found.shortlist[0].read(search.floor)).without_unused()
    assert (found.value, found.total) == pytest.approx((recounted.peak, recounted.all_workloads.sum()))


@pytest.mark.parametrize("seed", range(4))
def test_the_rough_estimate_of_a_design_does_not_depend_on_the_walk_to_it(seed):
    search = search_of(scattered(seed, 24), 5, seed)
    start, goal = cut_at_random(search, seed), new_goal(PEAK)
    found = Annealer(search).with_transit(start, goal, HOT, 2e7, rough=True)
    again = Annealer(search).with_transit(found.sketch, goal, HOT, 0, rough=True)
    assert not np.array_equal(found.home, start.home)
    assert (again.value, again.total) == pytest.approx((found.value, found.total), rel=1e-9)


def with_detours(layout, routes):
    """Each path first goes into a neighbouring loop and comes back, as a careful routing's may."""
    ends = np.flatnonzero(layout.built.repeat(2))
    own = layout.pairs.ravel()[ends]
    out = np.array([ends[own == loop][0] for loop in layout.home[routes.source]])
    exits = np.insert(routes.exits, routes.begin.repeat(2), np.column_stack([out, out ^ 1]).ravel())
    added = 2 * np.arange(out.size)
    return routes._replace(begin=routes.begin + added, stop=routes.stop + added + 2, exits=exits)


@pytest.mark.parametrize("seed", range(5))
def test_a_loop_knows_its_flows_though_they_come_back_to_it(seed):
    search = search_of(scattered(seed, 24), 7, seed)
    layout = search.floor.lay_out(cut_at_random(search, seed).home)
    routes = [with_detours(layout, search.router.afresh(layout, careful=False).routes[0])]
    network = LiveNetwork.of_layout(layout, LiveFlows.of_routes(routes), False, routes)
    live, count = network.live, routes[0].rate.size

    for transfer in range(len(layout.pairs)):
        do_without(live, network.ways, network.first_end + 2 * transfer, 99.0, 0)

        for flow in range(count):
            passed = set(live.stops["loop"][live.paths[flow, : live.flows["length"][flow]]])
            assert set(np.flatnonzero(live.passing[:7, flow // 64] >> (flow % 64) & 1)) == passed
    assert network.workloads == pytest.approx(Routed.along(layout, network.routes()).workloads, abs=1e-9)


@pytest.mark.parametrize("seed", range(20))
def test_a_better_polling_order_never_has_more_empty_travel_and_a_longer_lap(seed):
    random = np.random.default_rng(seed)
    spots, surplus = random.integers(5, size=(8, 2)), random.integers(-4, 5, 8).astype(float)
    hours, surplus[0] = np.abs(spots[:, None] - spots).sum(axis=2).astype(float), -surplus[1:].sum()

    def empty_and_lap(order):
        gaps, levels = hours[order, np.roll(order, -1)], surplus[order].cumsum()
        forward, backward = levels - levels[gaps > 0].min(), levels[gaps > 0].max() - levels
        return min(forward @ gaps, backward @ gaps), gaps.sum()

    order = np.arange(8)
    before = empty_and_lap(order)
    assert improve_order(hours, surplus, order, 8, np.zeros((SCRATCH_ROWS, 8)))
    assert sorted(order) == list(range(8))
    assert empty_and_lap(order) < before


UNCOMPILED = """
import json, sys
from tandem_solver.solving import sweep
sweep.compile_kernels = lambda: None
print(json.dumps([sweep.solve(*case).scenarios[0].value for case in json.load(sys.stdin)]))
"""


def test_the_kernels_give_the_same_uncompiled_where_numpy_checks_every_index():
    features = ("costs", "periods", "docks")
    cases = [
        (scattered(0, 7), {"loops": 2, "algorithm": "ots", "max_workload": 1}),
        (scattered(0, 6), {"loops": 2, "algorithm": "exact"}),
        (scattered(1, 8), {"loops": 3, "effort": 0.002}),
        (with_features(scattered(2, 9, rate=0.3), features), {"loops": 3, "effort": 0.002}),
        (with_features(tangled_aisles(0), features), {"loops": 3, "effort": 0.002}),
        (with_features(tangled_aisles(1), ("motion", "handling")), {"loops": 3, "effort": 0.002}),
    ]
    command, settings = [sys.executable, "-W", "error", "-c", UNCOMPILED], {"NUMBA_DISABLE_JIT": "1"}
    printed = subprocess.check_output(command, input=json.dumps(cases), text=True, env=os.environ | settings)
    assert json.loads(printed) == pytest.approx([solve(*case).scenarios[0].value for case in cases], rel=0.02)
