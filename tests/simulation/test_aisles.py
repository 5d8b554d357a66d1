"""The simulation on aisles, against times worked out on paper."""

import pytest

from tandem_solver import InputError, simulate
from tests.plants import AISLE_EXAMPLE, EXAMPLE, instance_of, on_aisles
from tests.simulation.scenarios import by_id, laid_out, loaded_shares, one_loop, worked_example

EVENLY = {"hours": 20, "replications": 2, "arrivals": "even"}


def seconds_loaded(plant):
    """In each hour, by loop."""
    return {name: 3600 * share for name, share in loaded_shares(simulate(*plant, EVENLY)).items()}


@pytest.mark.parametrize(("at", "seconds"), [(10, {"L1": 905, "L2": 530}), (2, {"L1": 857, "L2": 578})])
def test_the_worked_example_is_loaded_as_the_manual_says_and_the_stand_shifts_the_work(at, seconds):
    assert seconds_loaded(worked_example(at=at)) == pytest.approx(seconds, rel=0.01)


def test_inspection_intervals_follow_from_the_polling_order():
    simulation = simulate(*worked_example(), {"hours": 200, "replications": 3})
    # L1's lap is 130 s, with gaps of 35, 35, 10 and 50 s. Driving each stop's surplus of vehicles on to A
    # takes 3 * 95 - 1 * 60 + 2 * 50 = 325 s an hour, and 6 loads an hour start there.
    expected = 130 / (1 - (905 + 325 - 6 * 130) / 3600)
    assert by_id(simulation.stations)["A"].inspection_interval.mean == pytest.approx(expected, rel=0.02)


def test_a_loop_keeps_to_its_own_nodes_and_each_of_two_stands_to_one_neighbour_has_its_loads():
    # L1 is a U. Its two tips are 4 m apart over L2's only node, and 64 m apart for L1's vehicle.
    nodes = {"a": (0, 30), "b": (0, 0), "c": (4, 0), "d": (4, 30), "m": (2, 30)}
    flows = [("A", "D", 5), ("A", "M", 10), ("M", "D", 20)]
    data = on_aisles(nodes, ["ab", "bc", "cd", "am", "md"], {"A": "a", "D": "d", "M": "m"}, flows)
    loops = {"L1": ("abcd", ["A", "T1", "D", "T2"]), "L2": ("m", ["T2", "M", "T1"])}
    routes = [("A", "D", 5, []), ("A", "M", 10, ["T1"]), ("M", "D", 20, ["T2"])]
    plant = laid_out(data, loops, {"T1": ("am", 1), "T2": ("md", 1)}, routes)
    assert seconds_loaded(plant) == pytest.approx({"L1": 5 * 94 + 30 * 31, "L2": 30 * 31}, rel=0.01)
    waiting = {(end.id, end.loop): end.loads for end in simulate(*plant, EVENLY).transfers if end.loads}
    assert waiting == pytest.approx({("T1", "L2"): 400, ("T2", "L1"): 800}, abs=3)


@pytest.mark.parametrize(
    ("edges", "drive"),
    [
        ([{}], 30),
        ([{"one_way": True}], 30),
        ([{"speed": 0.5}], 60),
        ([{"speed": 3}], 30),
        ([{"length": 45}], 45),
        ([{"points": [[0, 40]]}], 90),
        ([{"speed": 0.1}, {"length": 50}, {"length": 70}], 50),
    ],
)
def test_one_loop_drives_the_quickest_edge_at_its_limit_and_in_both_directions(edges, drive):
    edges = [{"from": "a", "to": "b"} | edge for edge in edges]
    data = on_aisles({"a": (0, 0), "b": (30, 0)}, edges, {"A": "a", "B": "b", "C": "b"}, [("B", "A", 10)])
    assert seconds_loaded(one_loop(data)) == pytest.approx({"L1": 10 * (drive + 30)}, rel=0.01)


def test_stops_with_no_time_between_them_are_looked_at_together_even_round_the_end_of_the_order():
    nodes = {"a": (0, 0), "twin": (0, 0), "b": (30, 0)}
    stations = {"A": "a", "B": "b", "C": "twin"}
    data = on_aisles(nodes, [("a", "twin"), ("twin", "b")], stations, [("A", "C", 10), ("C", "B", 10)])
    simulation = simulate(*one_loop(data), EVENLY)
    at = by_id(simulation.stations)
    assert at["A"].inspection_interval == at["C"].inspection_interval != at["B"].inspection_interval
    assert simulation.loops[0].loaded.mean == pytest.approx(900 / 3600, rel=0.01)


def test_a_loop_of_one_node_serves_its_stations_on_the_spot():
    data = on_aisles({"a": (0, 0)}, [], dict.fromkeys("ABC", "a"), [("A", "B", 10)])
    simulation = simulate(*one_loop(data), EVENLY)
    assert (simulation.verdict, simulation.lead_time.mean) == ("keeps_up", pytest.approx(30))


@pytest.mark.parametrize(
    ("edges", "words"),
    [
        (["ab", "bc", "de", "bf", "fe"], "The stand of transfer 'T1' is on no edge"),
        (["ab", "bc", "cd", "de", "fe"], "The nodes of loop 'L1' do not join all its stops"),
    ],
)
def test_a_scenario_of_other_aisles_is_refused(edges, words):
    aisles = AISLE_EXAMPLE["aisles"] | {"edges": [{"from": a, "to": b} for a, b in edges]}
    with pytest.raises(InputError, match=words):
        simulate(*worked_example(AISLE_EXAMPLE | {"aisles": aisles}))


def test_a_scenario_on_aisles_needs_a_plant_with_aisles_and_a_whole_polling_order():
    instance, scenario = worked_example()
    with pytest.raises(InputError, match="the instance has none"):
        simulate(instance_of(EXAMPLE), scenario)
    scenario.network.loops[1].stops.pop()
    with pytest.raises(InputError, match="Loop 'L2' does not poll each of its stations and transfers once"):
        simulate(instance, scenario)
