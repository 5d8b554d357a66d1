"""`tandem serve`, as a user runs it: one data folder, through one fault after another."""

import signal
from contextlib import suppress

import psutil
import pytest

from tandem_cli.failure import CommandError
from tandem_cli.stack.api import Api
from tandem_cli.stack.data_folder import DataFolder
from tandem_solver.solving import sweep
from tests.plants import load
from tests.processes import Serve, alive, children, run_tandem, wait_for

pytestmark = pytest.mark.usefixtures("kernels")

PLANT = load("shop-24-1")
OPTIONS = {"loops": {"min": 5, "max": 8}, "transit": False, "effort": 0.2}


class SweepingServe(Serve):
    def submit(self):
        answer = self.http.post("/v1/jobs", json={"instance": PLANT, "options": OPTIONS})
        assert answer.status_code == 202, answer.text
        return answer.headers["Location"]

    def designs(self, job):
        wait_for(lambda: self.status(job) == "succeeded")
        return [scenario["loops"] for scenario in self.http.get(f"{job}/result").json()["scenarios"]]


@pytest.fixture(scope="module")
def undisturbed():
    return [scenario["loops"] for scenario in sweep.solve(PLANT, OPTIONS).model_dump()["scenarios"]]


@pytest.fixture(scope="module")
def shared_serve(tmp_path_factory):
    with SweepingServe(tmp_path_factory.mktemp("serve"), lease_seconds=2, reconcile_seconds=0.3) as serve:
        yield serve


@pytest.fixture
def serve(shared_serve):
    if not shared_serve.running:
        shared_serve.start()
    return shared_serve


def kill(processes):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.kill()


def test_a_second_serve_on_the_data_folder_is_refused(serve):
    second = run_tandem("serve", "--port=0", f"--data-dir={serve.data}")
    assert second.returncode == 1
    assert f"Another tandem serve (process {serve.pid}, at {serve.http.base_url})" in second.stderr
    assert serve.http.get("/readyz").status_code == 200


def test_a_port_in_use_is_refused(serve):
    with pytest.raises(CommandError, match=r"Address already in use. Choose another --port"):
        Api("127.0.0.1", serve.port, env={})


def test_parts_that_die_are_started_again_and_the_job_ends(serve, undisturbed):
    job = serve.submit()
    parts = psutil.Process(serve.pid).children()
    assert len(parts) == 4
    kill(parts)
    assert serve.designs(job) == undisturbed
    assert serve.output().count("and starts again") >= 4


def test_a_job_survives_a_kill_of_every_process(serve, undisturbed):
    job = serve.submit()
    wait_for(lambda: serve.status(job) != "queued", every=0.01)
    kill([psutil.Process(serve.pid), *children(serve)])
    serve.start()
    assert serve.designs(job) == undisturbed


def test_a_job_survives_a_kill_of_the_supervisor_alone(serve, undisturbed):
    job = serve.submit()
    wait_for(lambda: serve.status(job) != "queued", every=0.01)
    orphans = children(serve)
    kill([psutil.Process(serve.pid)])
    serve.start()
    assert serve.designs(job) == undisturbed
    wait_for(lambda: not any(map(alive, orphans)))


def test_purge_finds_the_running_database_by_the_data_folder(serve, tandem):
    job = serve.submit()
    serve.http.post(f"{job}/cancel")
    wait_for(lambda: serve.http.get(job).json()["finished_at"])
    assert "Deleted 0 jobs" in tandem("purge", "--older-than=1", f"--data-dir={serve.data}").err
    assert tandem("purge", "--older-than=0", f"--data-dir={serve.data}").status == 0
    assert serve.http.get(job).status_code == 404


def test_ctrl_c_leaves_no_process_and_no_socket(serve):
    serve.submit()
    run_folder = DataFolder(serve.data).tenant().run_folder
    processes = children(serve)
    for _ in range(2):  # as under make, which passes it on once more
        psutil.Process(serve.pid).send_signal(signal.SIGINT)
    wait_for(lambda: not serve.running)
    assert serve.exit_status == 0
    assert "Traceback" not in serve.output()
    assert not any(map(alive, processes))
    assert not run_folder.exists()
