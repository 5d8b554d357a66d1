"""How soon work goes on after each kind of fault, at the default settings. A killed part restarts at once."""

import time
from collections.abc import Callable

import psutil

from benchmarks.deployed import deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_cli.stack.part import Part
from tandem_store.views import Job
from tests.processes import children, wait_for
from tests.service.stores import ENDLESS

LONG = {"effort": ENDLESS["effort"], "loops": ENDLESS["loops"]}
SWEEP = {**LONG, "loops": {"min": 12, "max": 50}, "time_limit": 1}


def restart(part: Part) -> None:
    part.kill()
    part.start()


def starts(job: Job) -> int:
    return sum(scenario.attempts for scenario in job.scenarios)


def seconds_until(
    client: Client, options: dict, fault: Callable[[str], object], done: Callable[[Job, int], bool]
) -> float:
    """From a fault in a running job until `done(job, scenarios started since then)`."""
    job_id = client.submit(ENDLESS["plant"], options).id
    wait_for(lambda: client.job(job_id).progress.fraction)
    began = time.monotonic()
    fault(job_id)
    before = starts(client.job(job_id))
    wait_for(lambda: done(job := client.job(job_id), starts(job) - before), every=0.02)
    seconds = time.monotonic() - began
    client.delete(job_id)
    return seconds


def main() -> None:
    with deployed() as (deployment, _), Client(deployment.url) as client:
        api, worker = deployment.parts[0], ready_worker(deployment)

        def again(job: Job, _: int) -> bool:
            return job.scenarios[0].attempts > 1

        def goes_on(_: Job, started: int) -> bool:
            return started > 0

        cases = [
            ("Cancel", "the job has ended", LONG, client.cancel, lambda job, _: job.ended),
            (
                "kill -9 of a child",
                "its step runs again",
                LONG,
                lambda _: children(worker)[0].kill(),
                again,
            ),
            ("kill -9 of a worker", "its step runs again", LONG, lambda _: restart(worker), again),
            (
                "kill -9 of Redis",
                "the next scenario starts",
                SWEEP,
                lambda _: restart(deployment.redis),
                goes_on,
            ),
            (
                "kill -9 of Postgres",
                "the next one starts",
                SWEEP,
                lambda _: restart(deployment.postgres),
                goes_on,
            ),
            ("kill -9 of the API", "it shows progress", SWEEP, lambda _: restart(api), goes_on),
            (
                "SIGTERM to a worker",
                "its step is queued again",
                LONG,
                lambda _: psutil.Process(worker.pid).terminate(),
                lambda job, _: job.scenarios[0].status == "queued",
            ),
        ]
        rows = [(event, until, f"{seconds_until(client, *how):.2f} s") for event, until, *how in cases]
    print_table(("Event", "Until", "Time"), rows)
    print("The targets are 1 s for a cancel, and 30 s after a kill.")


if __name__ == "__main__":
    main()
