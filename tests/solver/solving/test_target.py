"""A job with a target: its proof, and the verdict on a shared fleet."""

import pytest

from tandem_solver import InputError, Options, evaluate, simulate, solve
from tandem_solver.plant.example import example_instance
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.target import Target
from tandem_solver.selection.answer import share_on_time
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.local import LocalJob
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, PRICES, instance_of, on_aisles
from tests.reference import faults
from tests.simulation.scenarios import scaled

GEARBOX = example_instance("gearbox")
# The workloads allow 6 or 7 vehicles, which are too slow for this.
TIGHT = {"target": {"minutes": 6, "share": 0.92}, "effort": 0.1}


@pytest.fixture(scope="module")
def tight():
    return solve(GEARBOX, TIGHT, threads=2)


def test_the_answer_is_the_first_count_that_is_in_time_and_a_longer_run_agrees(tight):
    chosen = tight.scenario()
    late = [one for one in tight.scenarios if [v.code for v in one.violations] == ["late"]]
    assert tight.scenario(chosen.loop_count - 1) in late
    assert all(one.network.peak <= 0.7 and not one.proof.met for one in late)
    on_time = chosen.proof.on_time
    assert (chosen.proof.met, chosen.search) == (True, "full")
    assert on_time.high - 0.01 <= on_time.mean <= on_time.low + 0.01
    again = simulate(GEARBOX, chosen, {"hours": 500, "seed": 7})
    assert (again.options.dispatch, again.options.within_minutes) == ("nearest", 6)
    assert again.on_time.mean == pytest.approx(on_time.mean, abs=0.01)
    assert max(loop.busy.mean for loop in again.loops) == pytest.approx(chosen.proof.busy, abs=0.015)
    assert tight.summary.startswith(
        f"{chosen.loop_count} vehicles deliver {on_time.mean:.0%} of loads within 6 minutes."
    )
    times = [flow.lead_time.mean for flow in chosen.proof.slowest_flows]
    assert times == sorted(times, reverse=True) and len(times) == 10
    assert not list(faults(GEARBOX.model_dump(), tight.model_dump()))


def test_the_shared_fleet_is_the_least_that_is_in_time_and_has_the_same_reserve(tight):
    verdict, size = tight.verdict, tight.verdict.shared.vehicles
    grown = scaled(GEARBOX.model_dump() | {"routings": [], "flows": _flows(GEARBOX)}, 1 / 0.7)
    scenario = evaluate(grown, tight.scenario()).scenarios[0]
    verdicts = [simulate(grown, scenario, {"shared_fleet": n}).verdict for n in (size - 1, size)]
    assert verdicts[0] != "keeps_up" == verdicts[1]
    assert simulate(GEARBOX, tight.scenario(), {"shared_fleet": size}).on_time.mean >= 0.92
    assert (verdict.traffic, verdict.better) == ("factor", "shared")
    assert verdict.tandem.vehicles == tight.selection.loop_count > size
    assert f"A shared fleet needs only {size} for that." in tight.summary


def _flows(instance):
    return [{"from": a, "to": b, "rate": rate} for (a, b), rate in instance.rates().items()]


def test_nothing_depends_on_the_number_of_threads():
    def figures(result):
        return result.model_dump(exclude={"scenarios": {"__all__": {"seconds"}}})

    options = {"target": {"minutes": 6}, "effort": 0.02, "loops": {"min": 7, "max": 8}}
    assert figures(solve(GEARBOX, options, threads=1)) == figures(solve(GEARBOX, options, threads=3))


def test_selecting_a_count_that_was_not_simulated_warns(tight):
    unproved = [
        one.model_copy(update={"proof": None}) if one is tight.scenario() else one for one in tight.scenarios
    ]
    result = aggregate(tight.options, unproved, [])
    assert "not_simulated" in [warning.code for warning in result.warnings]
    assert result.verdict.tandem.vehicles > result.selection.loop_count


def test_a_cancel_keeps_the_best_so_far_and_claims_no_proof():
    job = LocalJob(
        Plant(GEARBOX),
        options := resolve_options(GEARBOX, Options(**TIGHT)),
        lambda: any(one.step.kind == "choose" for some in job.finished.values() for one in some),
    )
    result = aggregate(options, job.run(1), [])
    assert (result.scenario().status, result.scenario().proof, result.verdict) == ("cancelled", None, None)
    assert {"not_simulated", "incomplete"} <= {warning.code for warning in result.warnings}


def test_with_periods_the_proof_is_the_worst_ones_and_prices_decide_the_verdict():
    flows = scaled(EXAMPLE, 1.2)["flows"]
    periods = [{"name": "quiet", "flows": flows[:1]}, {"name": "rush", "flows": flows}]
    plant = EXAMPLE | {"flows": [], "periods": periods, "costs": PRICES}
    result = evaluate(plant, EXAMPLE_DESIGN, {"target": {"minutes": 30, "dispatch": "polling"}})
    proof, verdict = result.scenario().proof, result.verdict
    assert (proof.met, proof.period, proof.busy) == (True, "rush", None)
    assert verdict.tandem.cost == result.scenario().cost.total > verdict.shared.cost
    assert (verdict.better, verdict.shared.cost) == ("shared", verdict.shared.vehicles * 60_000)
    assert "The shared fleet is cheaper" in result.summary


def test_a_late_design_is_not_feasible_and_the_verdict_goes_to_the_fleet():
    result = evaluate(AISLE_EXAMPLE, {"loops": [["A", "B", "C"], ["D", "E"]]}, {"target": {"minutes": 3.3}})
    assert ([one.code for one in result.scenario().violations], result.selection) == (["late"], None)
    assert (result.verdict.better, result.verdict.tandem, result.verdict.traffic) == ("shared", None, "lanes")
    assert "a longer target time" in next(
        one.message for one in result.warnings if one.code == "nothing_feasible"
    )


def test_where_one_lane_jams_at_every_size_the_loops_win():
    # Every vehicle of a shared fleet must pass the one lane to the far end, and the loops hand over on it.
    nodes = {f"n{step}": (60 * step, 0) for step in range(8)}
    stations = {name.upper(): name for name in nodes}
    plant = on_aisles(
        nodes, [[f"n{step}", f"n{step + 1}"] for step in range(7)], stations, [("N0", "N7", 12)]
    )
    design = {"loops": [[name] for name in stations]}
    result = evaluate(
        scaled(plant, length=50), design, {"target": {"minutes": 60}, "max_singletons": 8, "stand_room": 0}
    )
    assert (result.verdict.better, result.verdict.shared) == ("tandem", None)
    assert "No shared fleet was found that meets the target." in result.summary


@pytest.mark.parametrize("algorithm", ["ots", "exact"])
def test_the_papers_algorithms_take_a_target(algorithm):
    result = solve(EXAMPLE, {"algorithm": algorithm, "target": {"minutes": 30, "stand_places": 2}})
    assert result.scenario().proof.met and result.verdict.shared
    assert simulate(EXAMPLE, result.scenario(), {"hours": 1}).options.stand_places == 2


@pytest.mark.parametrize("plant", [EXAMPLE, AISLE_EXAMPLE])
def test_a_target_that_no_size_can_meet_is_refused_with_the_flow_that_is_too_long(plant):
    with pytest.raises(InputError, match=r"/target/minutes: No number .* From 'E' to 'A', .* carry 10.0% of"):
        solve(plant, {"target": {"minutes": 1.75}})
    resolve_options(instance_of(plant), Options(target={"minutes": 1.75, "share": 0.9}))


def test_a_job_without_a_target_has_none_of_its_keys():
    result = evaluate(EXAMPLE, EXAMPLE_DESIGN).model_dump()
    assert not {"verdict", "target", "proof", "fleet_sizing"} & {
        *result,
        *result["options"],
        *result["scenarios"][0],
    }


@pytest.mark.parametrize(
    ("share", "shown"), [(0.968, "97%"), (0.9496, "94.96%"), (0.95, "95%"), (0.9991, "99.9%"), (1, "100%")]
)
def test_rounding_hides_neither_a_miss_nor_a_late_load(share, shown):
    assert share_on_time(share, Target(minutes=15)) == shown


def test_a_proved_design_keeps_its_routes_when_it_is_scored_and_is_rebuilt_only_for_a_gain(tight):
    installed = tight.scenario()
    assert evaluate(GEARBOX, installed, TIGHT).scenario().network.routes == installed.network.routes
    again = solve(
        GEARBOX, TIGHT | {"start": installed.model_dump(), "max_moves": 0, "effort": 0.02}
    ).scenario()
    assert again.proof.met
    assert again.changes == [] or again.value < 0.98 * installed.value
