"""Transfers that hold few loads."""

import random

import numpy as np
import pytest

from tandem_solver import SimulationOptions, simulate
from tandem_solver.simulation.engine.events import advance
from tandem_solver.simulation.engine.log import new_log
from tandem_solver.simulation.engine.setup import Setup
from tandem_solver.simulation.engine.shop import CARRYING, FREE, NONE
from tandem_solver.simulation.plan.plan import Plan
from tandem_solver.simulation.settings import resolve_simulation
from tests.plants import AISLE_EXAMPLE, on_aisles
from tests.simulation.scenarios import by_id, laid_out, one_loop, scaled, worked_example
from tests.simulation.test_simulation import at_peak, three_in_a_row
from tests.simulation.test_traffic import grid


def triangle(rate):
    """Three loops, and each sends its loads to the one before it by way of the one after it."""
    nodes = {"a": (0, 0), "b": (40, 0), "c": (20, 30)}
    stands = {"T1": ("ab", 20), "T2": ("bc", 20), "T3": ("ca", 20)}
    loops = {"L1": ("a", ["A", "T1", "T3"]), "L2": ("b", ["B", "T2", "T1"]), "L3": ("c", ["C", "T3", "T2"])}
    routes = [("A", "C", rate, ["T1", "T2"]), ("B", "A", rate, ["T2", "T3"]), ("C", "B", rate, ["T3", "T1"])]
    data = on_aisles(nodes, ["ab", "bc", "ca"], {"A": "a", "B": "b", "C": "c"}, [one[:3] for one in routes])
    return laid_out(data, loops, stands, routes)


@pytest.mark.parametrize("dispatch", ["polling", "nearest", "oldest"])
def test_full_stands_that_wait_for_each_other_in_a_circle_are_found_and_named(dispatch):
    locked, roomy = (simulate(*triangle(6), {"dispatch": dispatch, "stand_places": n}) for n in (1, 50))
    (warning,) = locked.warnings
    assert (locked.verdict, warning.code, warning.loops) == ("falls_behind", "gridlock", ["L1", "L2", "L3"])
    assert all(name in warning.message for name in ("T1", "T2", "T3"))
    assert (roomy.verdict, [one.code for one in roomy.warnings]) == ("keeps_up", ["gridlock_possible"])


def test_a_stand_never_holds_more_than_its_places_and_ample_places_change_nothing():
    plant = worked_example(scaled(AISLE_EXAMPLE, 2))
    free, ample, tight = (
        simulate(*plant, {"hours": 50} | n) for n in ({}, {"stand_places": 99}, {"stand_places": 1})
    )
    assert (
        max(end.most_places for end in free.transfers) > max(end.most_places for end in tight.transfers) == 1
    )
    assert ample.lead_time.mean == pytest.approx(free.lead_time.mean)
    assert tight.warnings == free.warnings


def test_an_overloaded_loop_behind_a_full_stand_is_not_said_to_keep_up():
    # L2 has 1,000 m to drive, so the loads pile up in L1 while L2's own queue stays short.
    nodes = {"a": (0, 0), "b": (10, 0), "c": (1000, 0)}
    data = on_aisles(nodes, ["ab", "bc"], {"A": "a", "B": "b", "C": "c"}, [("A", "C", 3)])
    loops = {"L1": ("a", ["A", "T1"]), "L2": ("bc", ["T1", "B", "C"])}
    simulation = simulate(
        *laid_out(data, loops, {"T1": ("ab", 5)}, [("A", "C", 3, ["T1"])]), {"stand_places": 1}
    )
    assert simulation.verdict == "falls_behind"
    assert by_id(simulation.loops)["L2"].verdict != "keeps_up"


@pytest.mark.parametrize("seed", range(12))
def test_no_load_is_lost_or_made(seed):
    draw = random.Random(seed)
    settings = {"dispatch": draw.choice(["nearest", "oldest"]), "hours": 10}
    if seed % 3:
        instance, scenario = at_peak(draw.uniform(0.5, 1.2), *three_in_a_row(seed))
        settings |= {
            "dispatch": ["polling", "nearest", "oldest"][seed // 3 % 3],
            "stand_places": draw.choice([1, 2, None]),
        }
    else:
        instance, scenario = one_loop(scaled(grid(seed), availability=0.9))
        settings |= {"shared_fleet": draw.randint(2, 8), "traffic": ["factor", "lanes"][seed % 2]}
    options = resolve_simulation(scenario, SimulationOptions(**settings))
    shop, _ = Setup(Plan.of(instance, scenario, options), options).shop(
        np.random.default_rng(seed), new_log()
    )

    def chain(first, length=None):
        while first != NONE and length != 0:
            yield first
            first, length = shop.loads["behind"][first], length and length - 1

    for until in np.linspace(100, 36_000, 40):
        assert advance(shop, until, 10**9)
        queued = [load for queue in shop.queues for load in chain(queue["first"], queue["length"])]
        riding = [load for site in shop.sites for load in chain(site["first_riding"])]
        busy = shop.vehicles[shop.vehicles["phase"] != FREE]
        everywhere = [*queued, *riding, *busy["load"], *np.flatnonzero(shop.loads["delivered"] < np.inf)]
        assert sorted(everywhere) == list(range(np.count_nonzero(shop.loads["appeared"] < until)))
        assert shop.sites["in_use"].sum() == len(queued) + np.count_nonzero(busy["phase"] != CARRYING)
        assert shop.sites["claimed"].max() <= (options.stand_places or 0)
