import pytest

from tandem_solver.errors import InputError
from tandem_solver.kernels.open.pool import design_of
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import Options
from tandem_solver.search.paper import tabu_design
from tandem_solver.search.paper.tabu import tabu_search
from tandem_solver.search.paper.tabu_design import Workbench
from tandem_solver.search.paper.tabu_repair import relieve_overloads
from tandem_solver.search.search import Search
from tandem_solver.search.starts import load_start, load_tiles
from tests.plants import instance_of, load, plant_of, scattered
from tests.solver.brute_force import BEST_KNOWN, brute_force, codes, small_instance, solved, stop_after

ALGORITHMS = ["ots", "msets", "madts"]
LINE = {f"S{number}": (10 * number, 5 * number) for number in range(9)}
AWKWARD = {
    "three stations": (plant_of({"A": (0, 0), "B": (9, 0), "C": (4, 7)}, [("A", "C", 2)]), 2),
    "in line": (plant_of(LINE, [("S0", "S8", 3), ("S4", "S2", 1)]), 4),
    "no flow": (plant_of(LINE), 3),
    "two spots": (plant_of({f"S{n}": (n % 2, 0) for n in range(8)}, [("S0", "S1", 1)]), 2),
    "one busy station": (plant_of(LINE, [("S4", other, 1) for other in LINE]), 3),
    "crowded grid": (scattered(1, 30, grid=4, rate=0.1), 8),
    "grid of pairs": (plant_of({f"S{n}": (n % 6, n // 6) for n in range(30)}, [("S0", "S29", 1)]), 15),
}


def bench_of(data, loop_count, **options):
    instance = instance_of(data)
    resolved = resolve_options(instance, Options(algorithm="ots", **options))
    bench = Workbench(Search(Plant(instance), resolved, loop_count, 0.0, Clock(), lambda *_: None))
    bench.allow(10**9)
    return bench


def recorded_moves(bench, monkeypatch):
    moves, make = [], bench.make
    monkeypatch.setattr(
        bench, "make", lambda move: (moves.append((move.copy(), bench.workloads)), make(move))
    )
    return moves


@pytest.mark.parametrize("algorithm", ALGORITHMS)
@pytest.mark.parametrize("name", AWKWARD)
def test_an_awkward_plant_gets_a_feasible_design(name, algorithm):
    assert solved(*AWKWARD[name], algorithm=algorithm).feasible


@pytest.mark.parametrize("seed", range(8))
def test_a_valid_design_is_found_wherever_one_exists(seed):
    for loop_count, singletons in ((2, 0), (3, 0), (3, 1), (4, 1), (5, 3), (7, 7)):
        exists = any(brute_force(seed).designs(loop_count, max_singletons=singletons))
        try:
            scenario = solved(small_instance(seed), loop_count, algorithm="ots", max_singletons=singletons)
        except InputError:
            assert not exists
        else:
            assert codes(scenario) - {"overloaded"} == (set() if exists else {"no_design"})


@pytest.mark.parametrize("stations", [9, 40, 41])
def test_tiles_are_valid_for_every_loop_count(stations):
    data = scattered(stations, stations)
    for loop_count in range(2, stations // 2 + 1):
        bench = bench_of(data, loop_count, max_singletons=0)
        assert load_tiles(bench)
        assert len(bench.sizes) == loop_count
        assert bench.sizes.min() >= 2


def test_a_start_is_relieved_of_its_overloads():
    bench = bench_of(load("random-50-0.25-1"), 11)
    assert load_start(bench, bench.search.random())
    before = bench.workloads.max()
    relieve_overloads(bench)
    assert bench.workloads.max() < 1 < before
    assert not bench.overlaps


def test_moves_leave_the_busiest_loop_and_return_only_when_that_beats_the_best(monkeypatch):
    bench = bench_of(load("random-30-0.25-1"), 7, max_singletons=7, tabu_tenure=4)
    load_tiles(bench)
    moves, restarts, load_design = recorded_moves(bench, monkeypatch), [], bench.load
    monkeypatch.setattr(bench, "load", lambda home: (restarts.append(len(moves)), load_design(home)))
    improving = {len(moves) - 1 for _ in tabu_search(bench, "peak", patience=40)}

    assert len(moves) > 30
    for step, (move, workloads) in enumerate(moves):
        assert move["origin"] == workloads.argmax()
        since = max([step - 4, 0, *(restart for restart in restarts if restart <= step)])
        left = {(earlier["station"], earlier["origin"]) for earlier, _ in moves[since:step]}
        assert (move["station"], move["destination"]) not in left or step in improving


def test_the_neighbourhood_is_restricted_as_the_options_say():
    bench = bench_of(load("random-50-0.25-1"), 10, tabu_stations=2, tabu_loops=3)
    load_tiles(bench)
    moves = [bench.candidate_moves(origin) for origin in range(10)]
    assert max(len(set(each["station"])) for each in moves) == 2
    assert max(len(set(each["destination"])) for each in moves) == 3


def test_workloads_kept_through_a_crowded_pool_equal_a_recount(monkeypatch):
    new_pool, cleared, clear = Plant.new_pool, [], tabu_design.clear
    monkeypatch.setattr(Plant, "new_pool", lambda plant, options, capacity: new_pool(plant, options, 64))
    monkeypatch.setattr(tabu_design, "clear", lambda pool: (cleared.append(True), clear(pool)))
    bench = bench_of(load("random-40-0.25-1"), 9)
    load_tiles(bench)
    list(tabu_search(bench, "mse", patience=40))

    fresh = new_pool(bench.plant, bench.options)
    design = design_of(fresh, bench.home)
    assert cleared
    assert bench.workloads.tolist() == fresh.loops["workload"][design].tolist()


def test_ots_comes_near_the_best_known_peaks():
    cases = [case for case in BEST_KNOWN if case["instance"].startswith("random-20")]
    gaps = sorted(
        solved(load(c["instance"]), c["loop_count"], algorithm="ots").peak / c["peak"] for c in cases
    )
    assert gaps[len(gaps) // 2] < 1.05


@pytest.mark.parametrize("algorithm", ALGORITHMS)
def test_progress_ends_at_the_value_and_more_effort_never_hurts(algorithm):
    data, seen = load("random-30-0.25-1"), []
    scenario = solved(data, 8, on_progress=seen.append, algorithm=algorithm)
    assert seen[0].best_value > seen[-1].best_value == pytest.approx(scenario.value)
    assert [p.fraction for p in seen] == sorted(p.fraction for p in seen)
    assert solved(data, 8, algorithm=algorithm).loops == scenario.loops
    assert solved(data, 8, algorithm=algorithm, effort=3).value <= scenario.value


@pytest.mark.parametrize("calls", [0, 1, 5, 50])
def test_a_stopped_search_keeps_a_valid_design(calls):
    scenario = solved(load("random-40-0.25-1"), 20, stop_after(calls), algorithm="msets")
    assert scenario.status == "cancelled"
    assert scenario.feasible
