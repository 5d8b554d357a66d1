"""Many jobs through seeded kills and failovers. Each must end once, with an undisturbed run's result."""

import argparse
import random
import time
from collections import Counter
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import AbstractContextManager, suppress

import psutil

from benchmarks.deployed import comparable, deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_cli.stack.part import Part
from tandem_solver.solving.sweep import solve
from tandem_store.store import Store
from tests.failovers import read_only_postgres, redis_as_replica
from tests.plants import load, with_features
from tests.processes import alive, children, wait_for
from tests.service.stores import log_lines, metric, sql

PLANTS = ("shop-24-1", "random-20-0.25-1", "random-30-0.2-1")
PLANTS_ON_AISLES = ("blocks-24-1", "spine-24-1")
DISTINCT_REQUESTS = 16
MEAN_SECONDS_BETWEEN_FAULTS = 3
SECONDS_BETWEEN_JOBS = 0.4
JOBS_FOR_EACH_AIMED_KILL = 100  # of each kind of step
BACKLOG = 100
PATIENCE_SECONDS = 600


def new_request(rng: random.Random, on_aisles: bool) -> tuple[dict, dict]:
    fewest = rng.randint(4, 7)
    search = rng.choice([{"algorithm": "msets"}, {"algorithm": "ots"}, {"effort": 0.02}, {"effort": 0.05}])
    if on_aisles:
        search = {"effort": rng.choice([0.02, 0.05])}
    loops = {"min": fewest, "max": fewest + rng.choice([0, 0, 1, 2, 4])}
    return load(rng.choice(PLANTS_ON_AISLES if on_aisles else PLANTS)), {
        **search,
        "loops": loops,
        "seed": rng.randrange(1000),
    }


def requests_with_rare_steps() -> list[tuple[dict, dict]]:
    """Only a longer search refines, only prices or balance improve, and only many loops have a lead."""
    many_loops = {"effort": 0.01, "loops": {"min": 28, "max": 32}, "max_workload": 0.5}
    return [
        (load("shop-24-1"), {"effort": 0.5, "loops": 5}),
        (with_features(load("shop-24-1"), ["costs"]), {"effort": 0.05, "loops": 5}),
        (load("shop-100-1"), many_loops),
    ]


def submit_all(url: str, requests: list[tuple[dict, dict]]) -> list[str]:
    """The client repeats a request through an outage, under one idempotency key.

    It keeps the backlog short, so that the faults last as long as the work does.
    """
    ids: list[str] = []
    with Client(url, retry_seconds=PATIENCE_SECONDS) as client:
        for plant, options in requests:
            ids.append(client.submit(plant, options).id)
            time.sleep(SECONDS_BETWEEN_JOBS)
            if len(ids) > BACKLOG:
                client.wait(ids[-BACKLOG - 1], timeout=PATIENCE_SECONDS)
    return ids


def kill_child(worker: Part, rng: random.Random) -> bool:
    if victims := children(worker):
        with suppress(psutil.NoSuchProcess):
            rng.choice(victims).kill()
    return bool(victims)


def kind_of(step_key: str) -> str:
    return step_key.split("/")[1]


def kill_in_rounds(store: Store, killed: Counter[str], most: int, seconds: float) -> None:
    """For this long, kill each slot that runs a kind of step that has not been killed `most` times."""
    running = "SELECT key, worker FROM steps WHERE status = 'running' AND attempt = 1"
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        for key, worker in sql(store, running):
            if killed[kind_of(key)] < most:
                with suppress(psutil.NoSuchProcess):
                    slot = psutil.Process(int(worker.rpartition(":")[2]))
                    slot.suspend()  # so that the step cannot end between the check and the kill
                    killed[kind_of(key)] += alive(slot) and (key, worker) in sql(store, running)
                    slot.kill()
                    wait_for(lambda slot=slot: not alive(slot))
        time.sleep(0.05)


def kill_and_start(part: Part, rng: random.Random) -> bool:
    part.kill()
    time.sleep(rng.uniform(0, 2))
    part.start()
    return True


def fail_over(failover: AbstractContextManager, rng: random.Random) -> bool:
    with failover:
        time.sleep(rng.uniform(1, 5))
    return True


def in_shuffled_rounds(names: list[str], rng: random.Random) -> Iterator[str]:
    """So that even a short run has every kind of fault."""
    while True:
        yield from rng.sample(names, len(names))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=1000)
    parser.add_argument("--seed", type=int, default=0)
    arguments = parser.parse_args()
    rng = random.Random(arguments.seed)
    requests = [new_request(rng, on_aisles=number % 4 == 0) for number in range(DISTINCT_REQUESTS)]
    requests += requests_with_rare_steps()
    picks = [rng.randrange(len(requests)) for _ in range(arguments.jobs)]
    expected = {pick: comparable(solve(*requests[pick])) for pick in set(picks)}

    with deployed() as (deployment, store), Client(deployment.url) as client, ThreadPoolExecutor(1) as pool:
        api, workers = deployment.parts[0], [ready_worker(deployment, 2) for _ in range(2)]
        faults = {
            "a worker's child": lambda: kill_child(rng.choice(workers), rng),
            "a whole worker": lambda: kill_and_start(rng.choice(workers), rng),
            "Redis": lambda: kill_and_start(deployment.redis, rng),
            "Postgres": lambda: kill_and_start(deployment.postgres, rng),
            "the API": lambda: kill_and_start(api, rng),
            "Postgres read-only": lambda: fail_over(read_only_postgres(deployment), rng),
            "Redis a replica": lambda: fail_over(redis_as_replica(deployment), rng),
        }
        struck: Counter[str] = Counter()
        killed: Counter[str] = Counter()
        most = max(arguments.jobs // JOBS_FOR_EACH_AIMED_KILL, 1)
        began = time.monotonic()
        submitting = pool.submit(submit_all, deployment.url, [requests[pick] for pick in picks])
        victims = in_shuffled_rounds(list(faults), rng)
        while not submitting.done() or len(struck) < len(faults):
            kill_in_rounds(store, killed, most, rng.uniform(0, 2 * MEAN_SECONDS_BETWEEN_FAULTS))
            victim = next(victims)
            struck[victim] += faults[victim]()

        ids, deadline = submitting.result(), time.monotonic() + PATIENCE_SECONDS
        while sql(store, "SELECT 1 FROM steps LIMIT 1") and time.monotonic() < deadline:
            kill_in_rounds(store, killed, most, 1)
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
        kinds = sorted({kind_of(line["step"]) for w in workers for line in log_lines(w) if "step" in line})
        survivors = sum(worker.running for worker in workers)

    on_aisles = sum("aisles" in requests[pick][0] for pick in picks)
    counts = {
        "Jobs stored": stored,
        "Jobs complete": complete,
        "Aggregations": aggregations,
        "Results equal to an undisturbed run's": equal,
    }
    print_table(
        (f"Soak with seed {arguments.seed}", "Figure"),
        [
            ("Jobs submitted", f"{len(ids):,}, {on_aisles} of them on aisles, with {scenarios:,} scenarios"),
            ("Faults", f"{struck.total()}: " + ", ".join(f"{name} {struck[name]}" for name in faults)),
            ("Slots killed in each kind of step", ", ".join(f"{kind} {killed[kind]}" for kind in kinds)),
            *counts.items(),
            ("Steps run again", f"{retries}; the most attempts at one scenario were {most_attempts}"),
            ("Workers still running", f"{survivors} of {len(workers)}"),
            ("Time", f"{seconds:.0f} s"),
        ],
    )
    spared = [kind for kind in kinds if not killed[kind]]
    raise SystemExit(set(counts.values()) != {arguments.jobs} or survivors < len(workers) or bool(spared))


if __name__ == "__main__":
    main()
