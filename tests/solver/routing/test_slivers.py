"""No route that Tandem chooses has under 5% of its flow."""

from collections import Counter

import numpy as np
import pytest

from tandem_solver import evaluate, solve
from tandem_solver.readers.layouts.drawn.aisles import drawn_aisles
from tandem_solver.routing import careful, slivers
from tandem_solver.routing.assignment import Assignment, select
from tandem_solver.routing.routed import graphs_of
from tests import reference
from tests.plants import instance_of, plant_of, scattered
from tests.solver.networks import Built, cut_up
from tests.solver.routing.test_routing import DIAMOND, DIAMOND_LOOPS, diamond


def least_share(network, hubs=None):
    hubs, totals = hubs or {}, Counter()
    flows = [(hubs.get(one.source, one.source), hubs.get(one.target, one.target)) for one in network.routes]
    for flow, route in zip(flows, network.routes, strict=True):
        totals[flow] += route.rate
    return min(route.rate / totals[flow] for flow, route in zip(flows, network.routes, strict=True))


def allow_slivers(monkeypatch):
    monkeypatch.setattr(slivers, "LEAST_SHARE", 0.0)


@pytest.mark.parametrize(("best", "long_way"), [(0.9, [1.0]), (0.1, [])])
def test_a_sliver_is_widened_or_closed_whichever_gives_the_lower_peak(best, long_way):
    # A load takes 130 s in the loop of B and 150 s in that of C, whose own loads leave room for the best.
    own_loads = ((20 - best) * 130 - best * 150) / 150
    network = diamond(("A", "D", 20), ("C1", "C2", own_loads)).network()
    rates = sorted(route.rate for route in network.routes if route.source == "A")
    assert rates[:-1] == pytest.approx(long_way, rel=1e-4)


@pytest.mark.parametrize("seed", range(4))
def test_the_other_flows_make_up_for_the_slivers(monkeypatch, seed):
    data = scattered(seed, 30)
    built = Built(data, cut_up(data, 10, seed))
    network = built.network()
    assert least_share(network) >= 0.05
    assert built.faults(network) == []
    allow_slivers(monkeypatch)
    assert network.peak <= built.network().peak * 1.001


def test_slivers_go_even_when_no_work_is_left_for_them(monkeypatch):
    data = scattered(0, 30)
    built = Built(data, cut_up(data, 10))
    monkeypatch.setattr(careful, "ROUNDING_SHARE", 0.0)
    network = built.network()
    assert least_share(network) >= 0.05
    assert built.faults(network) == []
    allow_slivers(monkeypatch)
    assert least_share(built.network()) < 0.05


def test_thin_parts_that_take_one_way_are_one_route():
    built = diamond(("A", "D", 28))
    (graph,), routed = graphs_of(built.layout), built.router().afresh(built.layout, careful=True)
    both = routed.assignments[0].paths
    for rates, expected in ([94, 3, 3], [94, 6]), ([96, 2, 2], [100]):
        parts = select(both, np.array([0, 1, 1]))._replace(rate=np.array(rates, float))
        kept = slivers.without_slivers(graph.arrays, Assignment.of(graph.arrays, parts))
        assert kept.paths.rate.tolist() == expected


@pytest.mark.parametrize("on_aisles", [False, True])
def test_no_period_of_a_solved_or_evaluated_design_has_one(on_aisles):
    plant = scattered(1, 16)
    periods = {"day": plant.pop("flows"), "night": scattered(10, 16)["flows"]}
    plant["periods"] = [{"name": name, "flows": flows} for name, flows in periods.items()]
    plant["stations"][0] |= {"id": "North", "dock_of": "S0"}
    plant["stations"].append({"id": "South", "x": 101, "y": -1, "dock_of": "S0"})
    instance = drawn_aisles(instance_of(plant)) if on_aisles else instance_of(plant)
    solved = solve(instance, {"loops": 6, "effort": 0.02, "max_workload": 1})
    loops = [loop.stations for loop in solved.scenarios[0].loops]
    for result in solved, evaluate(instance, {"loops": loops}):
        assert list(reference.faults(instance.model_dump(), result.model_dump())) == []
        shares = [
            least_share(one.network, {"North": "S0", "South": "S0"}) for one in result.scenarios[0].periods
        ]
        assert 0.05 <= min(shares) < 1


def test_a_sliver_that_the_user_gave_stays(monkeypatch):
    plant, options = plant_of(DIAMOND, [("A", "D", 20), ("C1", "C2", 16.4)]), {"max_singletons": 2}
    with monkeypatch.context() as patch:
        allow_slivers(patch)
        (given,) = evaluate(plant, {"loops": DIAMOND_LOOPS}, options).scenarios
    (again,) = evaluate(plant, given, options).scenarios
    assert least_share(again.network) == pytest.approx(least_share(given.network))
    assert least_share(again.network) < 0.05
