import json
import random
from dataclasses import replace

import numpy as np
import pytest

from tandem_solver import Options, evaluate, solve
from tandem_solver.kernels.annealing.energy import MAD, MSE, PEAK, new_goal
from tandem_solver.kernels.open.pool import count_faults, design_of
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.search.auto.annealer import Annealer
from tandem_solver.search.auto.by_zones import by_zones
from tandem_solver.search.auto.recombination import recombined
from tandem_solver.search.exact.exact import exact
from tandem_solver.search.paper.tabu import ots
from tandem_solver.search.params import PARAMS, Schedule
from tandem_solver.search.search import Search
from tandem_solver.selection.objectives import balance
from tests.plants import DATA, instance_of, load, scattered
from tests.reference import faults

BEST_KNOWN = json.loads((DATA / "best_known.json").read_text())
QUICK = {"transit": False, "effort": 0.1}


def search_of(data, loop_count, **options):
    instance = instance_of(data)
    resolved = resolve_options(instance, Options(transit=False, loops=loop_count, **options))
    return Search(Plant(instance), resolved, loop_count, 0.0, Clock(), lambda *_: None)


def recount(search, home):
    pool = search.plant.new_pool(search.options, capacity=0)
    design = design_of(pool, home)
    assert (count_faults(pool, design), len(design)) == (0, search.loop_count)
    return pool.loops["workload"][design]


def test_the_best_known_designs_score_as_recorded():
    for case in BEST_KNOWN:
        if (DATA / "instances" / f"{case['instance']}.json").exists():
            result = evaluate(load(case["instance"]), {"loops": case["routes"]}, {"transit": False})
            assert result.scenario().value == pytest.approx(case["peak"], rel=1e-7)


def test_every_proven_optimum_is_hit_and_proven():
    for case in (case for case in BEST_KNOWN if case["proven"]):
        scenario = solve(load(case["instance"]), {"loops": case["loop_count"], "transit": False}).scenario()
        assert scenario.optimal
        assert scenario.value == scenario.lower_bound == pytest.approx(case["peak"], rel=1e-7)


@pytest.mark.parametrize(("aim", "objective"), [(PEAK, "peak"), (MSE, "mse"), (MAD, "mad")])
@pytest.mark.parametrize("grid", [None, 7])
def test_the_annealers_figures_match_a_recount_though_its_pool_overflows(grid, aim, objective, monkeypatch):
    search = search_of(scattered(aim, 30, grid), 7)
    monkeypatch.setattr("tandem_solver.floors.open.floor.POOL_CAPACITY", 300)
    found = Annealer(search).by_zones(ots(search).loop_of, new_goal(aim), Schedule(1, 0.1), 6e6)
    workloads = recount(search, found.home)
    assert (found.value, found.total) == pytest.approx((balance(workloads)[objective], workloads.sum()))


@pytest.mark.parametrize("seed", range(4))
def test_annealing_and_recombining_reach_the_proven_peak_and_total(seed):
    search = search_of(scattered(seed, 14, 6 if seed % 2 else None, rate=0.4), 3 + seed, effort=0.3)
    found = recount(search, by_zones(search, Annealer(search), [ots(search).loop_of]).loop_of)
    proven = recount(search, exact(search).loop_of)
    assert (found.max(), found.sum()) == pytest.approx((proven.max(), proven.sum()))


def test_recombining_joins_the_better_parts_of_designs():
    search = search_of(load("random-30-0.5-1"), 10)
    pool = search.plant.new_pool(search.options)
    seeded = (replace(search, options=search.options.model_copy(update={"seed": seed})) for seed in range(12))
    homes = [ots(each).loop_of for each in seeded]
    designs = [design_of(pool, home) for home in homes]
    least = min(pool.loops["workload"][design].sum() for design in designs)
    assert recount(search, recombined(pool, homes[0], 0, np.inf, np.asarray, PARAMS.zones)).sum() < least


@pytest.mark.parametrize("seed", range(3))
def test_auto_is_never_worse_than_ots(seed):
    data, options = (
        load("random-30-0.5-1"),
        {"seed": seed, "effort": 0.01, "loops": {"min": 5 + 3 * seed, "max": 6 + 3 * seed}},
    )
    ours, papers = solve(data, options | {"transit": False}), solve(data, options | {"algorithm": "ots"})
    assert all(a.peak <= b.peak + 1e-9 for a, b in zip(ours.scenarios, papers.scenarios, strict=True))


@pytest.mark.parametrize("objective", ["mse", "mad"])
def test_balance_is_sought_only_within_the_peak_slack(objective):
    data, options = load("random-20-0.25-1"), {"loops": 6, "transit": False, "effort": 0.3}
    lowest = solve(data, options).scenario()
    tight, loose = (
        solve(data, options | {"objective": objective, "peak_slack": s}).scenario() for s in (0.1, 2)
    )
    assert tight.peak <= 1.1 * lowest.peak < loose.peak <= 0.7
    assert loose.value < tight.value <= getattr(lowest, objective)


@pytest.mark.parametrize("transit", [False, True])
def test_progress_rises_and_reports_the_best_value_so_far(transit):
    reports, options = [], {"loops": 9, "effort": 0.3, "transit": transit}
    result = solve(load("shop-48-1"), options, on_progress=reports.append)
    fractions, values = [r.fraction for r in reports], [r.best_value for r in reports]
    assert len(reports) > 2
    assert fractions == sorted(fractions)
    assert values == sorted(values, reverse=True)
    assert values[-1] >= result.scenario().value * (1 - 1e-9)


@pytest.mark.parametrize("transit", [False, True])
@pytest.mark.parametrize("seed", range(3))
def test_constraints_that_some_design_meets_are_met(seed, transit):
    rng, data = random.Random(seed), scattered(seed, 26, rate=0.1)
    rules = {"clearance": rng.choice([0, 3]), "max_singletons": seed % 2, "loops": 5}
    witness = [loop.stations for loop in solve(data, QUICK | rules | {"seed": 9}).scenario().loops]
    plural = [loop for loop in witness if len(loop) > 1]
    rules["together"] = [rng.sample(loop, 2) for loop in rng.sample(plural, 3)]
    rules["apart"] = [[rng.choice(loop) for loop in rng.sample(witness, size)] for size in (2, 2, 4)]
    result = solve(data, rules | {"transit": transit, "effort": 0.03})
    assert result.scenario().feasible
    assert not list(faults(data, result.model_dump()))


def test_constraints_that_no_design_meets_show_as_violations():
    data = scattered(0, 20, rate=0.1)
    data["stations"] = [station | {"x": 5 * k, "y": 0} for k, station in enumerate(data["stations"])]
    result = solve(data, QUICK | {"loops": 3, "together": [["S0", "S9"]], "apart": [["S0", "S5"]]})
    assert not result.scenario().feasible
    assert not list(faults(data, result.model_dump()))
