"""Writes this version's database, answers and files to tests/data/stored/, for every later version to open.

Run `python -m tests.service.stored_dump` once for each release, and never change a released folder.
To try it, name another folder.
"""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

from tandem_cli.stack.wheels import postgres_programs
from tandem_solver.plant.option_checks import resolve_for_design
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.notice import Notice
from tandem_solver.version import VERSION
from tandem_store.claims import claim_step, finish_step
from tandem_store.ending import cancel_job
from tandem_store.instances import NewInstance, add_instance, get_instance, instance_json
from tandem_store.jobs import get_job, list_jobs
from tandem_store.results import load_scenario, simulation_json
from tandem_store.steps import Outcome
from tandem_store.submitting import Idempotency, Work, submit_job
from tests.plants import AISLE_EXAMPLE, DATA, EXAMPLE, EXAMPLE_DESIGN, instance_of
from tests.processes import run_tandem, running_servers
from tests.service.stores import SECRET, open_store, result_of, run_all, solving, sql

KEY = Idempotency("order-17", "digest")
PLANT = EXAMPLE | {
    "name": "Halle S\u00fcd \U0001f69a",
    "stations": [*EXAMPLE["stations"], {"id": "Pr\u00fcfung 'F'", "x": 0.1 + 0.2, "y": 55}],
    "routings": [{"product": "P1", "rate": 10, "units_per_load": 3, "stations": ["A", "Pr\u00fcfung 'F'"]}],
}


PLANNED = {key: value for key, value in AISLE_EXAMPLE.items() if key != "flows"} | {
    "periods": [
        {"name": "day", "flows": AISLE_EXAMPLE["flows"]},
        {
            "name": "night",
            "flows": [flow | {"rate": flow["rate"] / 2} for flow in AISLE_EXAMPLE["flows"][::2]],
        },
    ],
    "costs": {"vehicle": 60_000, "transfer": 8000, "currency": "EUR"},
}

REAL = AISLE_EXAMPLE | {
    "vehicle": AISLE_EXAMPLE["vehicle"] | {"acceleration": 0.4, "turn_rate": 45, "length": 1.5, "width": 1},
    "aisles": AISLE_EXAMPLE["aisles"]
    | {"edges": [edge | {"lanes": 2} for edge in AISLE_EXAMPLE["aisles"]["edges"]]},
}
TARGET = {"minutes": 20, "stand_places": 3}


def fill(store):
    """A job of each kind and in each state."""
    sweep = solving(PLANT, effort=0.1, loops={"min": 2, "max": 3})
    warning = Notice(code="skipped_rows", message="Row 4 was skipped.")
    plant = add_instance(store, NewInstance(instance_of(PLANT), ["Read 6 stations."], [warning])).id
    example, design = instance_of(EXAMPLE), Design(**EXAMPLE_DESIGN)
    short = SimulationOptions(hours=5, replications=2)

    def run(reference, instance, work, scenarios, **keywords):
        job = submit_job(store, instance, work, reference=reference, **keywords)
        run_all(store, until=lambda: get_job(store, job.id).progress.done >= scenarios)
        return job.id

    solved = run("solved", plant, sweep, 2, idempotency=KEY, callback_url="http://localhost/hook")
    run("evaluated", NewInstance(example), Work(resolve_for_design(example, design), design), 1)
    scenario, options = load_scenario(store, solved, 2)
    run("simulated", plant, Work(options, scenario=scenario, simulation=short), 1)
    by_count = solving(PLANT, algorithm="msets", loops={"min": 2, "max": 3})
    cancel_job(store, run("cancelled", plant, by_count, 1))
    run("incomplete", plant, by_count, 1)
    finish_step(store, claim_step(store, "host:1"), Outcome.failure("The worker died."))
    planned = NewInstance(instance_of(PLANNED), files=["hall.json"])
    run("on aisles", planned, solving(PLANNED, effort=0.05), 0)
    run_all(store)
    real = NewInstance(instance_of(REAL))
    proved = run("proved", real, solving(REAL, effort=0.05, target=TARGET), 0)
    run_all(store)
    scenario, options = load_scenario(store, proved, get_job(store, proved).selected_loop_count)
    in_lanes = short.model_copy(update={"shared_fleet": 2, "traffic": "lanes"})
    run("in lanes", real, Work(options, scenario=scenario, simulation=in_lanes), 1)
    built = Design.model_validate(scenario.model_dump())
    run("kept", real, Work(resolve_for_design(real.instance, built, Options(keep_layout=True)), built), 1)
    # It stays unfinished, with steps of every sort, since smaller jobs go first.
    submit_job(store, real, solving(REAL, effort=0.05, target=TARGET), reference="proving")
    chosen = "SELECT 1 FROM steps WHERE key LIKE '%/choose/%' AND status = 'finished'"
    run_all(store, until=lambda: sql(store, chosen))
    run("running", plant, by_count, 1)
    claim_step(store, "host:1")
    run(
        "queued", NewInstance(example), Work(resolve_for_design(example, design), design, simulation=short), 0
    )


def answers(store):
    """All that the service says about each job, by its reference, except what changes with the clock."""
    found = {}
    for job in list_jobs(store).items:
        found[job.reference] = {
            "job": get_job(store, job.id).model_dump(mode="json", exclude={"seconds_left"}),
            "instance": json.loads(instance_json(store, job.instance_id)),
            "instance_summary": get_instance(store, job.instance_id).model_dump(mode="json"),
        }
        if job.ended:
            found[job.reference]["result"] = result_of(store, job.id)
        if job.ended and job.kind == "simulate":
            found[job.reference]["simulation"] = json.loads(simulation_json(store, job.id))
    return found


def dump(database_url):
    """Plain SQL, without the lines that only psql or one version of Postgres understands."""
    command = [postgres_programs() / "pg_dump", "--column-inserts", "--no-owner", database_url]
    lines = subprocess.run(command, capture_output=True, encoding="utf-8", check=True).stdout.split("\n")
    return "".join(f"{line}\n" for line in lines if line and not line.startswith(("--", "\\", "SET ")))


def save_files(folder):
    """What a user of the command line keeps."""
    (folder / "plant.json").write_text(json.dumps(PLANT, indent=1) + "\n")
    (folder / "hall.json").write_text(json.dumps(PLANNED, indent=1) + "\n")
    (folder / "real.json").write_text(json.dumps(REAL, indent=1) + "\n")
    for arguments in (
        (
            "solve",
            "real.json",
            "--effort=0.05",
            "--within=20",
            "-o",
            "real-result.json",
            "-o",
            "real.design.json",
        ),
        ("convert", "hall.json", "-o", "hall.xlsx"),
        ("solve", "hall.json", "--effort=0.05", "-o", "hall-result.json", "-o", "hall.design.json"),
        ("convert", "plant.json", "-o", "plant.xlsx"),
        ("solve", "plant.json", "--effort=0.1", "-o", "result.json", "-o", "selected.design.json"),
    ):
        run_tandem(*arguments, cwd=folder).check_returncode()


def write(folder):
    folder.mkdir(parents=True)
    save_files(folder)
    with tempfile.TemporaryDirectory() as scratch, running_servers(Path(scratch)) as servers:
        url = servers.fresh_database()
        with open_store(
            url, servers.fresh_broker(), webhook_hosts="localhost", webhook_secret=SECRET
        ) as store:
            fill(store)
            sql(store, "UPDATE steps SET worker = 'host:1' WHERE worker IS NOT NULL")
            (folder / "answers.json").write_text(json.dumps(answers(store), indent=1) + "\n")
        (folder / "database.sql").write_text(dump(url), encoding="utf-8")


if __name__ == "__main__":
    write(Path(sys.argv[1]) if sys.argv[1:] else DATA / "stored" / VERSION)
