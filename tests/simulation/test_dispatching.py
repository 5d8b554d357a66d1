"""The rules by which a free vehicle chooses, and the share of loads that arrive in time."""

import math

import pytest

from tandem_solver import evaluate, simulate
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, on_aisles
from tests.simulation.scenarios import by_id, one_loop, scaled, steps, worked_example

REAL = {"acceleration": 0.4, "turn_rate": 45, "loaded_speed": 0.8, "availability": 0.9}
AISLE_DESIGN = {"loops": [["A", "B", "C"], ["D", "E"]]}


@pytest.mark.parametrize("motion", [{}, REAL])
@pytest.mark.parametrize(("plant", "design"), [(EXAMPLE, EXAMPLE_DESIGN), (AISLE_EXAMPLE, AISLE_DESIGN)])
def test_oldest_first_is_as_busy_as_its_closed_form_and_nearest_first_no_busier(plant, design, motion):
    plant = scaled(plant, **motion)
    scenario = evaluate(plant, design).scenario()
    oldest, nearest = (
        simulate(plant, scenario, {"dispatch": rule, "hours": 800}) for rule in ("oldest", "nearest")
    )
    for loop, by_age, by_way in zip(scenario.network.loops, oldest.loops, nearest.loops, strict=True):
        assert by_age.busy.mean == pytest.approx(loop.oldest_first, rel=0.03)
        assert by_age.loaded.mean == pytest.approx(loop.own + loop.transit, rel=0.02)
        assert by_way.loaded.mean < by_way.busy.mean <= by_age.busy.mean * 1.001


def test_a_result_warns_where_oldest_first_would_fall_behind():
    def warnings(factor):
        result = evaluate(scaled(AISLE_EXAMPLE, factor), AISLE_DESIGN, {"max_workload": 1})
        peak = max(loop.oldest_first for loop in result.scenario().network.loops)
        return peak, [one for one in result.warnings if one.code == "oldest_first"]

    peak, none = warnings(1)
    (warning,) = warnings(1.04 / peak)[1]
    assert (none, warning.loops) == ([], ["L1"])
    assert "L1 (104" in warning.message


def shuttle(rate):
    return one_loop(
        on_aisles({"a": (0, 0), "b": (20, 0)}, ["ab"], {"A": "a", "B": "b", "C": "b"}, [("A", "B", rate)])
    )


@pytest.mark.parametrize("dispatch", ["nearest", "oldest"])
def test_a_lone_loop_is_an_m_d_1_queue(dispatch):
    # Each load takes 20 s empty, 20 s loaded and 30 s of handling.
    rate, service = 30 / 3600, 70
    simulation = simulate(*shuttle(30), {"dispatch": dispatch, "hours": 3000, "within_minutes": 2})
    busy = rate * service
    assert simulation.loops[0].busy.mean == pytest.approx(busy, rel=0.01)
    # Pollaczek and Khinchine's mean wait, and Erlang's chance of waiting at most the 50 s that are left.
    assert simulation.lead_time.mean == pytest.approx(service + busy * service / (2 * (1 - busy)), rel=0.02)
    assert simulation.on_time.mean == pytest.approx((1 - busy) * math.exp(rate * 50), abs=0.005)
    assert simulation.flows[0].on_time == simulation.on_time
    assert f"{simulation.on_time.mean:.1%} arrive within 2 minutes" in simulation.summary


def test_loads_that_are_still_under_way_and_already_late_count_as_late():
    # The vehicle takes 51 loads an hour. The first three are in time, and 99 an hour are never fetched.
    settings = {
        "dispatch": "oldest",
        "arrivals": "even",
        "hours": 2,
        "warmup_hours": 0,
        "within_minutes": 2.5,
    }
    assert simulate(*shuttle(150), settings).on_time.mean == pytest.approx(3 / 294, rel=0.01)


def test_a_vehicle_that_is_not_sent_stands_still_and_one_that_polls_has_no_busy_share():
    plant = worked_example()
    settings = {"hours": 0.5, "trace_minutes": 30}
    sent, polling = simulate(*plant, settings | {"dispatch": "nearest"}), simulate(*plant, settings)
    idle = [p == q for one in sent.trace.vehicles for state, _, p, q in steps(one) if state == "idle"]
    assert idle and all(idle)
    assert by_id(sent.stations)["A"].inspection_interval is None
    assert "busy" not in polling.model_dump()["loops"][0]
    assert "on_time" not in polling.model_dump()
