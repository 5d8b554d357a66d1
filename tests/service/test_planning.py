"""Jobs with aisles, periods, prices and one vehicle, from the client to the worker and back."""

import json

import pytest

from tandem_cli.client import Client
from tandem_solver.schema.job.options import Options
from tandem_solver.simulation.replications import simulate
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


@pytest.mark.parametrize(("given", "alpha"), [({}, 1), ({"alpha": 0}, 0)])
def test_with_prices_alpha_is_1_unless_the_caller_sets_it(client, given, alpha):
    job = client.submit(PLANNED, Options(**QUICK, **given, loops=2))

    assert job.seconds_left > 0
    assert client.result(job.id).options.alpha == alpha


def test_a_quiet_plant_gets_one_vehicle_which_can_be_simulated(client):
    job = client.wait(client.submit(EXAMPLE | {"flows": EXAMPLE["flows"][:1]}, QUICK).id)

    assert (job.selected_loop_count, [s.loop_count for s in job.scenarios]) == (1, [1, 2])
    assert len(client.simulate(job.id, options=BRIEF).loops) == 1
