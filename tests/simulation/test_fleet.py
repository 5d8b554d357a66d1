"""One shared fleet in place of the loops."""

import pytest

from tandem_solver import InputError, Options, SimulationOptions, simulate
from tandem_solver.simulation.settings import with_defaults_of
from tests.plants import AISLE_EXAMPLE, on_aisles
from tests.simulation.scenarios import one_loop, scaled, worked_example

SQUARE = {"a": (0, 0), "b": (30, 0), "c": (30, 30), "d": (0, 30)}
EVENLY = {"hours": 20, "replications": 2, "arrivals": "even"}


def square(edges, flows):
    edges = [{"from": a, "to": b, "one_way": True} for a, b in edges]
    return one_loop(on_aisles(SQUARE, edges, {name.upper(): name for name in SQUARE}, flows))


def test_a_fleet_obeys_one_way_rules_and_is_slowed_by_the_traffic_factor():
    plant = square(["ab", "bc", "cd", "da"], [("B", "A", 10)])
    simulation = simulate(*plant, EVENLY | {"shared_fleet": 1, "traffic_factor": 0.5})
    # Loaded it goes the long way round, 90 s and 30 s of handling. Back to B takes 30 s.
    assert simulation.lead_time.mean == pytest.approx((120 + 30) / 0.5)
    fleet = simulation.fleet
    assert (fleet.loaded.mean, fleet.empty.mean) == pytest.approx((1200 / 3600, 300 / 3600))
    assert fleet.workload.mean == pytest.approx(1500 / 3600 / 0.5)


def test_the_nearest_vehicle_is_sent():
    # Two shuttles that never meet each keep their own vehicle, and then neither drives far empty.
    nodes = {"a": (0, 0), "b": (10, 0), "c": (500, 0), "d": (510, 0)}
    stations, flows = {name.upper(): name for name in nodes}, [("A", "B", 10), ("C", "D", 10)]
    plant = one_loop(on_aisles(nodes, ["ab", "bc", "cd"], stations, flows))
    assert simulate(*plant, EVENLY | {"shared_fleet": 2}).fleet.empty.mean == pytest.approx(200 / 3600)


def test_only_stations_with_flows_must_be_reachable():
    edges = ["ab", "ba", "bc", "cd"]
    assert simulate(*square(edges, [("A", "B", 5)]), EVENLY | {"shared_fleet": 2}).verdict == "keeps_up"
    with pytest.raises(InputError, match="/shared_fleet: A shared fleet cannot drive from 'C' to 'A'"):
        simulate(*square(edges, [("A", "C", 5)]), {"shared_fleet": 2})


@pytest.mark.parametrize(("size", "verdict"), [(2, "falls_behind"), (4, "keeps_up")])
def test_a_fleet_that_is_too_small_falls_behind(size, verdict):
    # The loaded work alone is 1.74 vehicles, and the traffic factor makes that 2.05.
    simulation = simulate(*worked_example(scaled(AISLE_EXAMPLE, 5)), {"hours": 20, "shared_fleet": size})
    assert simulation.verdict == verdict
    assert simulation.summary.startswith(f"A shared fleet of {size} vehicles {verdict.replace('_', ' ')}")
    assert ([loop.id for loop in simulation.loops], simulation.transfers) == (["Fleet"], [])


def test_a_load_waits_for_a_fleet_that_is_pausing_and_no_longer():
    data = on_aisles({"a": (0, 0)}, [], dict.fromkeys("ABC", "a"), [("A", "B", 0.1)])
    plant = one_loop(scaled(data, availability=0.5))
    alone, in_turns = (simulate(*plant, {"hours": 6000, "shared_fleet": size}) for size in (1, 2))
    assert alone.loops[0].wait.mean == pytest.approx(150, rel=0.08)
    assert in_turns.loops[0].wait.mean < 1


def test_the_traffic_factor_is_the_results_unless_it_is_given_and_needs_a_fleet():
    solved = Options(traffic_factor=0.6)
    assert with_defaults_of(solved, SimulationOptions(shared_fleet=2)).traffic_factor == 0.6
    assert with_defaults_of(solved, SimulationOptions(shared_fleet=2, traffic_factor=1)).traffic_factor == 1
    assert simulate(*worked_example(), {"hours": 1, "shared_fleet": 2}).options.traffic_factor == 0.85
    with pytest.raises(InputError, match="/traffic_factor: A loop's vehicle meets no traffic"):
        simulate(*worked_example(), {"traffic_factor": 0.9})
