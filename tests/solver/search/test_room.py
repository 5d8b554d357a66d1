"""The search on aisles keeps the rules on room, however finely the floor is cut."""

import random

import numpy as np
import pytest

from tandem_solver import Instance, Options, evaluate, solve
from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.plant.plant import Plant
from tandem_solver.search.auto.finalists import Finalists
from tests.plants import gridded_hall, on_aisles, tangled_aisles
from tests.reference import faults

QUICK = {"effort": 0.02, "max_workload": 1}


def contraction_of(data, **options):
    return AisleFloor(Plant(Instance.model_validate(data)), Options(**options)).contraction


def feasible(data, result):
    assert not list(faults(data, result.model_dump()))
    assert result.scenario().feasible
    return result.scenario()


@pytest.mark.parametrize(("kind", "steps"), [("grid", 4), ("divided", 12)])
def test_a_fine_floor_is_searched_on_the_junctions_of_the_coarse_one(kind, steps):
    found = [contraction_of(gridded_hall(*floor, 1, 5, 14)) for floor in (("grid", 1), (kind, steps))]
    coarse, fine = (one.graph.points[one.junctions] for one in found)
    assert fine == pytest.approx(coarse)


def test_a_station_in_a_corner_brings_no_line_beside_the_walls():
    assert contraction_of(gridded_hall("grid", 4, 3, 5, 25)).junctions.size == 25


def test_a_thinned_floor_keeps_the_door_that_no_station_is_in_line_with():
    data = gridded_hall("grid", 4, 1, 5, 10)
    walled = [{f"n9-{j}", f"n10-{j}"} for j in range(17) if j != 7]
    data["aisles"]["edges"] = [e for e in data["aisles"]["edges"] if {e["from"], e["to"]} not in walled]
    contraction = contraction_of(data)
    assert contraction.junctions.size < 100
    assert contraction.graph.numbers["n9-7"] in np.concatenate(contraction.nodes)


@pytest.mark.parametrize(("kind", "steps"), [("grid", 5), ("divided", 14)])
def test_a_real_vehicle_gets_a_design_on_a_fine_floor(kind, steps):
    data = gridded_hall(kind, steps, 2, 4, 10)
    data["vehicle"] |= {"length": 1.5, "width": 1}
    assert feasible(data, solve(data, QUICK | {"loops": 2})).network.transfers


@pytest.mark.parametrize("seed", range(4))
def test_the_walk_alone_keeps_the_rules_among_crossing_lanes(seed, monkeypatch):
    monkeypatch.setattr(Finalists, "_has_room", lambda *_, **__: True)
    data, rng = tangled_aisles(seed, keep=1.2), random.Random(seed)
    for x, y in rng.sample([(x, y) for x in range(3) for y in range(3)], 4):
        data["aisles"]["edges"] += [
            {"from": f"n{x}.{y + up}", "to": f"n{x + 1}.{y + 1 - up}"} for up in (0, 1)
        ]
    room = {"clearance": seed, "stand_room": seed, "loops": 3, "effort": 0.1}
    feasible(data, solve(data, QUICK | room))


@pytest.mark.parametrize("given", [{}, {"nodes": [["a", "b"], ["c", "d"]]}])
def test_a_stand_moves_towards_the_busier_loop_only_as_far_as_its_room_allows(given):
    nodes = {"a": (0, 0), "b": (40, 0), "c": (60, 0), "d": (65, 0)}
    data = on_aisles(
        nodes, ["ab", "bc", "cd"], {name.upper(): name for name in nodes}, [("A", "B", 20), ("B", "C", 1)]
    )
    design = {"loops": [list("AB"), list("CD")]} | given
    (stand,) = feasible(data, evaluate(data, design, {"stand_room": 3})).network.transfers
    assert (stand.edge, stand.at) == (["b", "c"], pytest.approx(3))


def test_too_much_stand_room_is_named_as_the_reason():
    nodes = {name: (4 * place, 0) for place, name in enumerate("abcdefgh")}
    edges = ["ab", "bc", "cd", "de", "ef", "fg", "gh"]
    data = on_aisles(nodes, edges, {name.upper(): name for name in nodes}, [("A", "H", 2)])
    scenario = solve(data, QUICK | {"loops": 2, "stand_room": 3}).scenarios[0]
    assert [(one.code, one.passes_at) for one in scenario.violations] == [("stand_room", 2)]
