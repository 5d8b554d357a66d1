"""Many jobs through seeded random kills. Each must end once, with the result of an undisturbed run."""

import argparse
import random
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import psutil

from benchmarks.deployed import comparable, deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_cli.stack.part import Part
from tandem_solver.solving.sweep import solve
from tests.plants import load
from tests.processes import children
from tests.service.stores import metric, sql

PLANTS = ("shop-24-1", "random-20-0.25-1", "random-30-0.2-1")
DISTINCT_REQUESTS = 12
MEAN_SECONDS_BETWEEN_KILLS = 3
SECONDS_BETWEEN_JOBS = 0.4
PATIENCE_SECONDS = 600


def new_request(rng: random.Random) -> tuple[dict, dict]:
    fewest = rng.randint(4, 7)
    search = rng.choice([{"algorithm": "msets"}, {"algorithm": "ots"}, {"effort": 0.1}, {"effort": 0.2}])
    loops = {"min": fewest, "max": fewest + rng.randint(0, 3)}
    return load(rng.choice(PLANTS)), {**search, "loops": loops, "seed": rng.randrange(1000)}


def submit_all(url: str, requests: list[tuple[dict, dict]]) -> list[str]:
    """The client repeats a request through an outage, under one idempotency key."""
    ids = []
    with Client(url, retry_seconds=PATIENCE_SECONDS) as client:
        for plant, options in requests:
            ids.append(client.submit(plant, options).id)
            time.sleep(SECONDS_BETWEEN_JOBS)
    return ids


def kill_child(worker: Part, rng: random.Random) -> bool:
    if victims := children(worker):
        with suppress(psutil.NoSuchProcess):
            rng.choice(victims).kill()
    return bool(victims)


def kill_and_start(part: Part, rng: random.Random) -> bool:
    part.kill()
    time.sleep(rng.uniform(0, 2))
    part.start()
    return True


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=200)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    requests = [new_request(rng) for _ in range(DISTINCT_REQUESTS)]
    expected = [comparable(solve(*request)) for request in requests]
    picks = [rng.randrange(len(requests)) for _ in range(arguments.jobs)]

    with deployed() as (deployment, store), Client(deployment.url) as client, ThreadPoolExecutor(1) as pool:
        api, workers = deployment.parts[0], [ready_worker(deployment, 2) for _ in range(2)]
        faults = {
            "a worker's child": lambda: kill_child(rng.choice(workers), rng),
            "a whole worker": lambda: kill_and_start(rng.choice(workers), rng),
            "Redis": lambda: kill_and_start(deployment.redis, rng),
            "Postgres": lambda: kill_and_start(deployment.postgres, rng),
            "the API": lambda: kill_and_start(api, rng),
        }
        kills: Counter[str] = Counter()
        began = time.monotonic()
        submitting = pool.submit(submit_all, deployment.url, [requests[pick] for pick in picks])
        while not submitting.done():
            time.sleep(rng.uniform(0, 2 * MEAN_SECONDS_BETWEEN_KILLS))
            victim = rng.choice(list(faults))
            kills[victim] += faults[victim]()

        ids = submitting.result()
        complete = sum(client.wait(job_id, timeout=PATIENCE_SECONDS).complete for job_id in ids)
        seconds = time.monotonic() - began
        equal = sum(
            comparable(client.result(j)) == expected[pick] for j, pick in zip(ids, picks, strict=True)
        )
        ((stored, scenarios, most_attempts),) = sql(
            store, "SELECT count(DISTINCT job_id), count(*), max(attempt) FROM scenarios"
        )
        aggregations = int(metric(store, "tandem_job_seconds_count"))
        retries = int(metric(store, "tandem_scenario_retries_total", cause="lease_expired"))
        survivors = sum(worker.running for worker in workers)

    counts = {
        "Jobs stored": stored,
        "Jobs complete": complete,
        "Aggregations": aggregations,
        "Results equal to an undisturbed run's": equal,
    }
    print_table(
        (f"Soak with seed {arguments.seed}", "Figure"),
        [
            ("Jobs submitted", f"{len(ids)}, with {scenarios} scenarios"),
            ("Kills", f"{kills.total()}: " + ", ".join(f"{name} {kills[name]}" for name in faults)),
            *counts.items(),
            ("Scenarios run again", f"{retries}; the most attempts at one were {most_attempts}"),
            ("Workers still running", f"{survivors} of {len(workers)}"),
            ("Time", f"{seconds:.0f} s"),
        ],
    )
    raise SystemExit(set(counts.values()) != {arguments.jobs} or survivors < len(workers))


if __name__ == "__main__":
    main()
