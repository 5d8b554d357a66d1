"""Each release's own code, taken from the history, against this version: its client, and its data folder."""

import io
import json
import os
import shutil
import subprocess
import sys
import tarfile
from contextlib import ExitStack
from pathlib import Path

import psycopg
import pytest

from tandem_cli.stack.account import Account
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.programs import WHEELS_ONLY, find_postgres
from tandem_cli.stack.run_folder import run_folder
from tests.plants import DATA, EXAMPLE, EXAMPLE_DESIGN
from tests.processes import Serve, environment, wait_for
from tests.reference import faults
from tests.service.stores import as_known

COMMITS = {"0.1.0": "bac237f", "0.2.0": "cea2a56"}
PACKAGES = ("solver", "store", "migrations", "worker", "api", "cli")

USE_THE_CLIENT = """
import json, os, sys, httpx
from tandem_cli import client
from tandem_solver import Instance
assert client.__file__.startswith(os.getcwd())
url, (plant, design) = os.environ["TANDEM_URL"], json.loads(sys.argv[1])
with client.Client(url) as service:
    stored = service.import_files("examples/gearbox.xlsx")
    Instance.model_validate(httpx.get(f"{url}/v1/instances/{stored.id}", trust_env=False).json()["instance"])
    quiet = plant | {"flows": [flow | {"rate": 0.1} for flow in plant["flows"]]}
    for instance, limit in ((plant, 0.7), (plant, 0.01), (quiet, 0.7)):
        job = service.wait(service.submit(instance, {"effort": 0.05, "max_workload": limit}).id)
        result = service.result(job.id)
        counts = [scenario.loop_count for scenario in result.scenarios]
        assert counts == [scenario.loop_count for scenario in job.scenarios]
        assert job.complete and job.progress.done == job.progress.total == len(counts)
        assert b"<svg" in service.export(job.id, result.scenario().loop_count, "svg")
    assert service.simulate(job.id, options={"hours": 2, "replications": 2}).loops
    start = service.evaluate(plant, design).scenarios[0].model_dump()
    assert start["network"]
    job = service.wait(service.submit(plant, {"effort": 0.05, "start": start, "max_moves": 1}).id)
    assert service.result(job.id).options.start.loops
    assert job.id in [listed.id for listed in service.jobs()]
"""

LEAVE_A_DATA_FOLDER = """
import sys, psycopg
from pathlib import Path
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.run_folder import run_folder
data, dump = map(Path, sys.argv[1:])
with run_folder() as run:
    postgres = Postgres(data, run, durable=False)
    postgres.start()
    with psycopg.connect(postgres.url()) as connection:
        connection.execute(dump.read_text(encoding="utf-8"))
        connection.execute("UPDATE public.scenarios SET lease_until = now() WHERE status = 'running'")
    postgres.kill()
"""


@pytest.fixture(scope="module", params=COMMITS)
def version(request):
    return request.param


@pytest.fixture(scope="module")
def release(version, tmp_path_factory):
    """Runs Python on the release's packages."""
    command = ["git", "archive", COMMITS[version], "examples", *PACKAGES]
    archive = shutil.which("git") and subprocess.run(
        command, cwd=Path(__file__).parents[2], capture_output=True
    )
    if not archive or archive.returncode:
        pytest.skip(f"the history does not hold release {version}, commit {COMMITS[version]}")
    folder = tmp_path_factory.mktemp("release").resolve()
    with tarfile.open(fileobj=io.BytesIO(archive.stdout)) as files:
        files.extractall(folder, filter="data")
    path = {"PYTHONPATH": os.pathsep.join(str(folder / package) for package in PACKAGES)}

    def python(*arguments, **settings):
        env = environment(**settings) | path
        done = subprocess.run(
            [sys.executable, *arguments], cwd=folder, env=env, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done.stdout

    return python


def test_its_example_of_an_mes_plans_both_weeks(release, http):
    printed = release("examples/mes.py", url=http.url)

    assert "week 15 with no change" in printed
    assert "  Move " in printed


def test_its_client_reads_every_answer_to_a_job_that_uses_nothing_new(release, http):
    release("-c", USE_THE_CLIENT, json.dumps([EXAMPLE, EXAMPLE_DESIGN]), url=http.url)


@pytest.fixture(scope="module")
def old_data(version, release, tmp_path_factory):
    """As a crash leaves it, with one job running and one queued."""
    data = tmp_path_factory.mktemp("data")
    release("-c", LEAVE_A_DATA_FOLDER, data, DATA / "stored" / version / "database.sql")
    return data


def skip_without_a_build():
    if find_postgres(Account.for_postgres()).wheel:
        pytest.skip("no Postgres 18 of conda-forge's or Debian's was found: see TANDEM_SERVERS_DIR")


def test_its_data_folder_opens_and_its_unfinished_jobs_end(version, old_data, kernels, tmp_path):
    """The releases' folders are of one Postgres version, so each kind of server opens one of them."""
    chosen = {"servers_dir": WHEELS_ONLY} if version == "0.1.0" else {}
    wheels = bool(chosen or find_postgres(Account.for_postgres()).wheel)
    recorded = json.loads((DATA / "stored" / version / "answers.json").read_text())
    with Serve(tmp_path, lease_seconds=2, reconcile_seconds=0.2, **chosen) as serve:
        shutil.copytree(old_data, serve.data)
        serve.start()
        jobs = {name: f"/v1/jobs/{answer['job']['id']}" for name, answer in recorded.items()}
        wait_for(lambda: serve.status(jobs["running"]) == serve.status(jobs["queued"]) == "succeeded")
        results = {name: serve.http.get(f"{job}/result").json() for name, job in jobs.items()}

        assert ("Using postgres from the wheel" in serve.output()) == wheels
        assert serve.http.get(f"{jobs['queued']}/simulation").json()["loops"]
        assert serve.http.get(f"{jobs['solved']}/scenarios/2/export?format=html").is_success
    assert results["running"]["complete"]
    assert list(faults(recorded["running"]["instance"], results["running"])) == []
    for name, answer in recorded.items():
        if "result" in answer:
            assert as_known(results[name], answer["result"]) == answer["result"]


def test_a_data_folder_that_the_machine_s_postgres_made_opens_with_the_wheel_s(tmp_path, monkeypatch):
    skip_without_a_build()
    for statement in (
        "CREATE TABLE kept AS SELECT repeat('é', 99999) AS text",
        "SELECT length(text) FROM kept",
    ):
        with run_folder() as run, ExitStack() as stack:
            postgres = Postgres(tmp_path, run, durable=False)
            stack.callback(postgres.stop)
            postgres.start()
            with psycopg.connect(postgres.url()) as connection:
                cursor = connection.execute(statement)
                rows = cursor.description and cursor.fetchall()
        monkeypatch.setenv("TANDEM_SERVERS_DIR", WHEELS_ONLY)
    assert (bool(postgres.program.wheel), rows) == (True, [(99999,)])
