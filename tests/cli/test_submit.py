"""`tandem submit`, `tandem migrate` and the demo."""

import re
import subprocess
import sys

import pytest

from tandem_cli.client import Client
from tandem_cli.stack.api import free_port
from tests.cli.test_docs import ROOT
from tests.plants import DATA
from tests.processes import environment
from tests.service.calls import KEYS

SHOP = DATA / "instances" / "shop-24-1.json"


def test_the_service_gives_the_result_that_solve_gives(tandem, service):
    flags = [SHOP, "--loops", "7-8", "--effort", "0.05", "--seed", "3", "--max-workload", "1", "--json"]
    served, local = tandem("submit", *flags, "--url", service.url).json, tandem("solve", *flags).json
    for scenario in served["scenarios"] + local["scenarios"]:
        del scenario["seconds"]
    assert served == local
    assert served["selection"]


def test_without_waiting_the_job_is_printed(tandem, service):
    run = tandem(
        "submit", "plant.json", "--url", service.url, "--no-wait", "--reference", "week 7", "--effort", "0.01"
    )
    with Client(service.url) as client:
        assert client.wait(run.json["id"]).reference == "week 7"


def test_the_services_refusal_names_the_flag(tandem, service):
    run = tandem("submit", "plant.json", "--url", service.url, "--loops", "5")
    assert run.status == 2
    assert "--loops: 5 loops do not fit" in run.err


def test_the_key_comes_from_the_environment(tandem, guarded, monkeypatch):
    submit = ["submit", "plant.json", "--no-wait", "--url", guarded.url]
    refused = tandem(*submit)
    assert refused.status == 1
    assert "Set TANDEM_API_KEY" in refused.err
    monkeypatch.setenv("TANDEM_API_KEY", KEYS[1])
    assert tandem(*submit).json["status"] == "queued"


def test_a_service_that_is_not_there_ends_with_status_1(tandem):
    run = tandem("submit", "plant.json", "--url", f"127.0.0.1:{free_port()}")
    assert (run.status, run.out) == (1, "")
    assert "Is tandem serve running" in run.err


def test_a_database_that_is_not_there_ends_with_status_1(tandem, monkeypatch):
    monkeypatch.setenv("TANDEM_DATABASE_URL", f"postgresql://tandem:secret@127.0.0.1:{free_port()}/tandem")
    run = tandem("migrate")
    assert run.status == 1
    assert "database" in run.err
    assert "secret" not in run.err


@pytest.mark.usefixtures("kernels")
def test_the_demo_ends_with_the_proved_answer_and_a_report(tmp_path):
    # A quick vehicle makes the shared fleet small, which is soon sized.
    vehicle = "--speed 3 --acceleration 3 --turn-rate 360 --pickup-time 3 --dropoff-time 3"
    flags = f"{vehicle} --effort 0.02 --loops 4 --within 60 --max-workload 1"
    command = [sys.executable, ROOT / "examples" / "demo.py", *flags.split()]
    done = subprocess.run(command, env=environment(), capture_output=True, text=True, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    comparison, _, ending = done.stdout.partition("For comparison")[2].partition("The answer")
    assert "selected" in comparison
    answer = " ".join(ending.split())
    assert all(part in answer for part in ("of loads within 60 minutes. A shared fleet", "no conveyor"))
    assert "<svg" in (tmp_path / "demo-report.html").read_text()


@pytest.mark.parametrize(("flags", "alpha"), [([], 1), (["--alpha", "0"], 0)])
def test_a_flag_that_repeats_its_usual_default_still_counts(tandem, service, flags, alpha):
    priced = ["plant.json", "--vehicle-price", 60_000, "--loops", 2, "--effort", 0.01, "--json"]
    assert tandem("submit", *priced, *flags, "--url", service.url).json["options"]["alpha"] == alpha


@pytest.mark.parametrize("command", ["solve", "submit"])
def test_progress_tells_the_time_left(tandem, service, monkeypatch, command):
    monkeypatch.setattr("tandem_cli.progress._SECONDS_BETWEEN_LINES", 0)
    where = ["--url", service.url] if command == "submit" else []
    run = tandem(command, SHOP, "--loops", "6-7", "--effort", 0.03, *where)
    assert re.search(r"Solving: \d+%, [01] of 2 scenarios, about \d+ (s|min) left", run.err)
