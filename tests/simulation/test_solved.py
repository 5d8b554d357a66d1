"""The simulation against the figures of solved plants, on both floors."""

from functools import cache

import pytest

from tandem_solver import InputError, evaluate, simulate, solve
from tests.plants import AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN, EXAMPLE, EXAMPLE_DESIGN, instance_of, load
from tests.simulation.scenarios import by_id, loaded_shares, scaled

# Even arrivals, so that a few hours come within 3%.
EVENLY = {"hours": 20, "warmup_hours": 2, "replications": 2, "arrivals": "even"}
FLOORS = ["open", "aisles"]
REAL = {"loaded_speed": 0.8, "acceleration": 0.3, "deceleration": 0.5, "turn_rate": 30}


def model_shares(network):
    return pytest.approx({loop.id: loop.own + loop.transit for loop in network.loops}, rel=0.03)


@cache
def planned(floor):
    """A plant with two periods, a hub of two docks and a vehicle that pauses, and its result."""
    data = load("blocks-24-1")
    docks = {"W1", "W13"}
    rates = instance_of(data).rates()

    def flows(factor, ends):
        named = ([("Store" if name in docks else name) for name in pair] for pair in rates)
        return [
            {**dict(zip(ends, pair, strict=True)), "rate": rate * factor}
            for pair, rate in zip(named, rates.values(), strict=True)
        ]

    data = {
        "vehicle": data["vehicle"] | {"availability": 0.85},
        "stations": [s | {"dock_of": "Store"} if s["id"] in docks else s for s in data["stations"]],
        "aisles": data["aisles"],
        "periods": [
            {"name": "night", "flows": flows(0.6, ("to", "from"))},
            {"name": "day", "flows": flows(1, ("from", "to"))},
        ],
    }
    return instance_of(data), solve(data, {"loops": 4, "effort": 0.05, "floor": floor})


@pytest.mark.parametrize(
    ("name", "loops", "motion"), [("spine-24-1", 4, {}), ("ring-30-1", 5, {}), ("ring-30-1", 7, REAL)]
)
def test_loaded_shares_on_aisles_are_within_3_percent_of_the_model(name, loops, motion):
    data = scaled(load(name), **motion)
    scenario = solve(data, {"loops": loops, "effort": 0.05}).scenario()
    assert scenario.loops[0].nodes
    assert loaded_shares(simulate(data, scenario, EVENLY)) == model_shares(scenario.network)


@pytest.mark.parametrize("floor", FLOORS)
def test_each_period_with_docks_and_pauses_is_within_3_percent_of_the_model(floor):
    instance, result = planned(floor)
    scenario = result.scenario()
    for period in scenario.periods:
        simulation = simulate(instance, scenario, EVENLY | {"period": period.name})
        assert loaded_shares(simulation) == model_shares(period.network)
        assert {(flow.source, flow.target) for flow in simulation.flows} == instance.rates(period.name).keys()
        assert f"in period {period.name!r}" in simulation.summary
    assert (len(scenario.periods), simulate(instance, scenario, {"hours": 0.1}).period) == (2, "day")


@pytest.mark.parametrize("floor", FLOORS)
def test_a_shared_fleet_does_the_models_work_and_needs_between_its_two_counts(floor):
    instance, result = planned(floor)
    model = result.shared_fleet
    too_few, enough = (
        simulate(instance, result.scenario(), EVENLY | {"shared_fleet": size})
        for size in (model.vehicles_least - 1, model.vehicles_most)
    )
    assert (too_few.over_limit, enough.over_limit) == (["Fleet"], [])
    assert (enough.verdict, enough.period) == ("keeps_up", model.period)
    assert enough.fleet.loaded.mean == pytest.approx(model.loaded, rel=0.03)
    assert model.empty_least < enough.fleet.empty.mean < model.empty_random


@pytest.mark.parametrize("data", [EXAMPLE, AISLE_EXAMPLE], ids=FLOORS)
def test_one_vehicle_serves_a_plant_without_transfers(data):
    scenario = solve(data, {"loops": 1}).scenario()
    simulation = simulate(data, scenario, EVENLY)
    assert (loaded_shares(simulation), simulation.transfers) == (model_shares(scenario.network), [])


@pytest.mark.parametrize(("peak", "verdict"), [(0.9, "keeps_up"), (1.1, "falls_behind")])
@pytest.mark.parametrize(
    ("data", "design"), [(EXAMPLE, EXAMPLE_DESIGN), (AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN)], ids=FLOORS
)
def test_a_real_vehicle_keeps_up_just_while_the_model_says_so(data, design, peak, verdict):
    # So sluggish that starts and turns are much of its work, and a mistake in them changes the verdict.
    sluggish = REAL | {"acceleration": 0.03, "deceleration": 0.05, "turn_rate": 5}
    data = scaled(data, **sluggish) | {"stations": [s | {"pickup_time": 25} for s in data["stations"]]}
    data = scaled(data, peak / evaluate(data, design).scenarios[0].network.peak)
    scenario = evaluate(data, design).scenarios[0]
    simulation = simulate(data, scenario, EVENLY | {"hours": 40})
    assert (scenario.network.peak, simulation.verdict) == (pytest.approx(peak, rel=0.01), verdict)
    assert peak > 1 or loaded_shares(simulation) == model_shares(scenario.network)


def two_shifts(**options):
    """The worked example by night, and with 2.5 times the flows, which is over the limit, by day."""
    busy = [flow | {"rate": 1.5 * flow["rate"]} for flow in AISLE_EXAMPLE["flows"]]
    data = AISLE_EXAMPLE | {"periods": [{"name": "night"}, {"name": "day", "flows": busy}]}
    return data, evaluate(data, AISLE_EXAMPLE_DESIGN, options).scenarios[0]


def test_a_quiet_period_does_not_hide_that_the_design_is_over_the_limit_in_another():
    day, night = (simulate(*two_shifts(), EVENLY | {"period": name}) for name in ("day", "night"))
    assert (day.over_limit, [warning.code for warning in day.warnings]) == (["L1"], ["over_limit"])
    assert (night.over_limit, [warning.code for warning in night.warnings]) == ([], ["not_feasible"])


def test_a_design_for_one_period_runs_that_one_and_refuses_the_others():
    plant = two_shifts(period="night")
    simulation = simulate(*plant, EVENLY)
    assert (simulation.period, by_id(simulation.stations)["A"].loads) == ("night", 2 * 20 * 6)
    with pytest.raises(InputError, match="/period: This design was made for period 'night' only"):
        simulate(*plant, {"period": "day"})
    with pytest.raises(InputError, match=r"/period: Unknown period 'Day'\. Did you mean 'day'"):
        simulate(*two_shifts(), {"period": "Day"})
