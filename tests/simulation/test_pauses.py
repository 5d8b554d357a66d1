"""Availability: vehicles that charge or are down for a share of the time."""

import random

import pytest

from tandem_solver import simulate
from tandem_solver.simulation.engine.uptime import Uptime, spells, time_of, worked_by
from tests.plants import AISLE_EXAMPLE, on_aisles
from tests.simulation.scenarios import by_id, loaded_shares, one_loop, scaled, worked_example


@pytest.mark.parametrize("pause_minutes", [0.1, 10, 60])
def test_loaded_shares_are_divided_by_the_availability(pause_minutes):
    plant = worked_example(scaled(AISLE_EXAMPLE, availability=0.6))
    settings = {"hours": 50, "replications": 2, "arrivals": "even", "pause_minutes": pause_minutes}
    simulation = simulate(*plant, settings)
    assert loaded_shares(simulation) == pytest.approx({"L1": 905 / 2160, "L2": 530 / 2160}, rel=0.02)
    assert [loop.paused.mean for loop in simulation.loops] == pytest.approx([0.4, 0.4], abs=0.005)


def test_longer_pauses_need_more_buffer_places():
    plant = worked_example(scaled(AISLE_EXAMPLE, availability=0.8))
    runs = [simulate(*plant, {"hours": 60, "pause_minutes": minutes}) for minutes in (1, 30, 120)]
    short, medium, long = (by_id(simulation.stations)["A"].places for simulation in runs)
    assert short < medium < long


@pytest.mark.parametrize(("workload", "verdict"), [(0.88, "keeps_up"), (1.12, "falls_behind")])
def test_pauses_alone_can_make_a_loop_fall_behind(workload, verdict):
    plant = worked_example(scaled(AISLE_EXAMPLE, 1.5, availability=1.5 * 1230 / 3600 / workload))
    assert simulate(*plant, {"hours": 80}).verdict == verdict


def test_a_run_that_is_shorter_than_the_time_between_pauses_does_not_say_that_it_keeps_up():
    plant = worked_example(scaled(AISLE_EXAMPLE, 2.5, availability=0.8))
    settings = {"hours": 10, "replications": 2, "pause_minutes": 1440}
    assert "keeps_up" not in {simulate(*plant, settings | {"seed": seed}).verdict for seed in range(5)}


def test_a_rare_load_waits_for_the_rest_of_the_pause():
    data = on_aisles({"a": (0, 0)}, [], dict.fromkeys("ABC", "a"), [("A", "B", 0.1)])
    simulation = simulate(*one_loop(scaled(data, availability=0.5)), {"hours": 8000})
    # Half of the loads meet a pause of 600 s, and on average its middle.
    assert simulation.loops[0].wait.mean == pytest.approx(150, rel=0.06)


def test_the_two_clocks_agree():
    draw = random.Random(1)
    for _ in range(200):
        uptime, time = (
            Uptime.of(draw.uniform(0.01, 0.99), draw.uniform(6, 900), draw.random()),
            draw.uniform(0, 1e4),
        )
        worked = worked_by(uptime, time)
        assert worked == pytest.approx(sum(end - start for start, end in spells(uptime, 0, time)), abs=1e-6)
        assert time_of(uptime, worked) >= time - 1e-6
        assert worked_by(uptime, time_of(uptime, worked)) == pytest.approx(worked, abs=1e-6)
