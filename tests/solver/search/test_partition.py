from itertools import combinations

import pytest

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import Options
from tandem_solver.search.paper.partition_runs import Runs
from tandem_solver.search.search import Search
from tests.plants import instance_of, load, plant_of, scattered
from tests.solver.brute_force import codes, solved, stop_after


def runs_of(data):
    instance = instance_of(data)
    options = resolve_options(instance, Options(algorithm="partition"))
    maker = Runs(Search(Plant(instance), options, 2, 0.0, Clock(), lambda *_: None))
    return maker.grow(list(maker.orders()), limit=0.7)


def test_runs_along_a_line_are_its_stretches_and_those_that_wrap_round_a_tour():
    runs = runs_of(plant_of({f"S{n}": (n, 0) for n in range(4)}))
    found = ["".join(map(str, run.stations)) for run in runs]
    stretches = ["0", "1", "2", "3", "01", "12", "23", "012", "123", "0123"]
    assert sorted(found) == sorted([*stretches, "03", "013", "023"])


@pytest.mark.parametrize("singletons", [0, 1])
@pytest.mark.parametrize("seed", range(4))
def test_it_picks_the_best_cover_of_its_runs(seed, singletons):
    data = scattered(seed, 7, rate=0.5)
    covers = [
        [run.workload for run in cover]
        for cover in combinations(runs_of(data), 3)
        if sum(len(run.stations) for run in cover) == 7
        and len({station for run in cover for station in run.stations}) == 7
        and sum(len(run.stations) == 1 for run in cover) <= singletons
    ]
    scenario = solved(data, 3, algorithm="partition", max_singletons=singletons)
    workloads = [loop.workload for loop in scenario.loops]
    assert (max(workloads), sum(workloads)) == pytest.approx(min((max(c), sum(c)) for c in covers))


def test_overlaps_are_reported_and_not_avoided():
    # A and B share a spot, and each has a heavy flow with another station.
    positions = {"A": (20, 0), "B": (20, 0), "C": (0, 0), "D": (40, 0)}
    scenario = solved(plant_of(positions, [("A", "C", 9), ("B", "D", 9)]), 2, algorithm="partition")
    assert codes(scenario) == {"overlap"}


def test_where_no_runs_cover_the_plant_it_shows_the_overload():
    scenario = solved(load("random-30-0.5-1"), 5, algorithm="partition")
    assert "overloaded" in codes(scenario)
    assert len(scenario.loops) == 5


@pytest.mark.parametrize("calls", [0, 10, 80, 140])
def test_a_stopped_search_has_a_design(calls):
    scenario = solved(load("random-30-0.25-1"), 7, stop_after(calls), algorithm="partition")
    assert scenario.status == "cancelled"
    assert len(scenario.loops) == 7
