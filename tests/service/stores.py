"""Drives the store directly, for the tests of what lies behind the API."""

import json

import psycopg
import pytest

from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.parsing import parse
from tandem_solver.search.step import Report, Standing
from tandem_store.claims import claim_step, finish_step
from tandem_store.instances import NewInstance
from tandem_store.jobs import get_job
from tandem_store.metrics import read_metrics
from tandem_store.results import result_json
from tandem_store.settings import Settings
from tandem_store.steps import Outcome
from tandem_store.store import Store
from tandem_store.submitting import Work, submit_job
from tests.plants import instance_of, load
from tests.processes import wait_for

PLANT = load("shop-24-1")
SECRET = "whsec_" + "c2VjcmV0" * 4
# A search that no test waits for. Its vehicle is quick, since a count far over the limit is soon given up.
ENDLESS = {
    "plant": load("shop-100-1") | {"vehicle": {"speed": 5, "pickup_time": 5, "dropoff_time": 5}},
    "effort": 100,
    "loops": 12,
}


def open_store(database_url, broker_url, **settings):
    """A store with these settings alone, whatever the environment holds."""
    defaults = {name: field.default for name, field in Settings.model_fields.items()}
    return Store(Settings(**defaults | settings | {"database_url": database_url, "broker_url": broker_url}))


@pytest.fixture(name="store")
def store_fixture(database_url, broker_url):
    with open_store(database_url, broker_url) as store:
        yield store


def solving(plant=PLANT, **options):
    return Work(resolve_options(instance_of(plant), parse(Options, options)))


def submit(store, plant=PLANT, *, loops=(2, 4), job=None, **options):
    """The id of a new job. `job` holds keywords for `submit_job`. Without options, each count is one step."""
    loops = {"min": loops[0], "max": loops[1]} if isinstance(loops, tuple) else loops
    work = solving(plant, loops=loops, **options or {"algorithm": "msets"})
    return submit_job(store, NewInstance(instance_of(plant)), work, **job or {}).id


def finish(store, claim, scenario=None, **report):
    """Ends a claimed step without running the solver."""
    violations = [{"code": "no_design", "message": "None was found."}]
    scenario = scenario or Scenario(
        loop_count=claim.step.loop_count, status="succeeded", violations=violations
    )
    standing = Standing(broken=1, feasible=False, value=1, peak=1, cap=1)
    return finish_step(store, claim, Outcome(Report(standing=standing, **report), scenario=scenario))


def finish_all(store):
    while claim := claim_step(store, "test"):
        assert finish(store, claim)


def run_all(store, until=lambda: False):
    """Runs the waiting steps with the solver, in this process."""
    from tandem_worker.slot import Slot  # loads numba, which most tests of the store do not need

    slot = Slot(store, lambda: False)
    while metric(store, "tandem_steps", status="queued") and not until():
        slot.run_next()


def result_of(store, job_id, **keywords):
    return json.loads(b"".join(result_json(store, job_id, **keywords)))


def untimed(result):
    return {**result, "scenarios": [{**scenario, "seconds": 0} for scenario in result["scenarios"]]}


def ended(store, job_id):
    def job_has_ended():
        job = get_job(store, job_id)
        return job.ended and job

    return wait_for(job_has_ended)


def metric(store, name, **labels):
    samples = [sample for family in read_metrics(store) for sample in family.samples]
    (value,) = [sample.value for sample in samples if sample.name == name and sample.labels == labels]
    return value


def sql(store, statement, *parameters):
    with psycopg.connect(store.settings.database_url, autocommit=True) as connection:
        cursor = connection.execute(statement, parameters or None)
        return cursor.fetchall() if cursor.description else None


def expire_all(store):
    sql(store, "UPDATE steps SET lease_until = now() - interval '1 second' WHERE status = 'running'")


def log_lines(part):
    return [
        json.loads(line) for line in part.output().splitlines() if line.startswith("{") and line[-1] == "}"
    ]


def as_known(now, then):
    """`now` without the keys that were added since `then`."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: as_known(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(as_known, now, then))
    return now
