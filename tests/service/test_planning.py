"""Jobs with aisles, periods, prices and one vehicle, from the client to the worker and back."""

import json

import pytest

from tandem_cli.client import Client
from tandem_solver.schema.job.options import Options
from tandem_solver.simulation.replications import simulate
from tandem_solver.solving.evaluation import evaluate
from tandem_solver.solving.sweep import solve
from tests.plants import EXAMPLE, instance_of
from tests.service.stored_dump import PLANNED
from tests.service.stores import untimed

QUICK = {"effort": 0.02}
BRIEF = {"hours": 2, "replications": 2}


@pytest.fixture
def client(service):
    with Client(service.url) as client:
        yield client


def plain(result):
    return untimed(json.loads(result.model_dump_json()))


@pytest.mark.parametrize("options", [{}, {"period": "night"}, {"max_workload": 0.01}], ids=str)
def test_the_result_is_the_local_one_with_or_without_routes(client, http, options):
    job = client.wait(client.submit(PLANNED, QUICK | options).id)

    expected = plain(solve(PLANNED, QUICK | options))
    assert plain(client.result(job.id)) == expected
    assert all(loop["nodes"] for scenario in expected["scenarios"] for loop in scenario["loops"])
    for scenario in expected["scenarios"]:
        for holder in (scenario, *scenario.get("periods", [])):
            assert holder["network"].pop("routes")
            holder["network"]["routes"] = []
    assert untimed(http.get(f"/v1/jobs/{job.id}/result?routes=false").json()) == expected


def test_a_simulation_gets_its_scenario_with_every_period(client):
    job = client.wait(client.submit(PLANNED, QUICK | {"loops": 2}).id)
    settings = BRIEF | {"period": "night"}

    simulation = client.simulate(job.id, options=settings)

    assert simulation.period == "night"
    assert simulation == simulate(instance_of(PLANNED), client.result(job.id).scenario(), settings)


def test_a_target_is_proved_by_steps_as_it_is_locally_and_so_is_a_given_design(client):
    options = QUICK | {"target": {"minutes": 20, "dispatch": "oldest", "stand_places": 3}}
    job = client.wait(client.submit(PLANNED, options).id)
    result = client.result(job.id)

    assert plain(result) == plain(solve(PLANNED, options))
    assert job.summary == result.summary and "deliver" in job.summary
    assert result.verdict.tandem.vehicles == job.selected_loop_count
    design = result.scenario().model_dump(include={"loops", "network", "periods"})
    assert plain(client.evaluate(PLANNED, design, options)) == plain(evaluate(PLANNED, design, options))
    settings = client.simulate(job.id, options=BRIEF).options
    assert (settings.dispatch, settings.stand_places, settings.within_minutes) == ("oldest", 3, 20)


def test_a_target_that_cannot_be_met_is_refused_before_a_job_is_made(http):
    answer = http.post("/v1/jobs", json={"instance": EXAMPLE, "options": {"target": {"minutes": 0.5}}})

    assert answer.status_code == 422
    assert answer.json()["errors"][0]["pointer"] == "/options/target/minutes"


@pytest.mark.parametrize(("given", "alpha"), [({}, 1), ({"alpha": 0}, 0)])
def test_with_prices_alpha_is_1_unless_the_caller_sets_it(client, given, alpha):
    job = client.submit(PLANNED, Options(**QUICK, **given, loops=2))

    assert job.seconds_left > 0
    assert client.result(job.id).options.alpha == alpha


def test_a_quiet_plant_gets_one_vehicle_which_can_be_simulated(client):
    job = client.wait(client.submit(EXAMPLE | {"flows": EXAMPLE["flows"][:1]}, QUICK).id)

    assert (job.selected_loop_count, [s.loop_count for s in job.scenarios]) == (1, [1, 2])
    assert len(client.simulate(job.id, options=BRIEF).loops) == 1
