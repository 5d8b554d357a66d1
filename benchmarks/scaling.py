"""What the queue costs, what a second worker gains, and a projection for more.

A job's time runs from just before its request to the database's record of its end.
"""

import argparse
import heapq
import time
from statistics import median, median_low

from benchmarks.deployed import comparable, deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_solver.solving.sweep import solve
from tandem_store.store import Store
from tests.plants import load
from tests.service.stores import sql

# Short scenarios, so that the queue's share is not lost in the noise of the search.
QUICK = {"algorithm": "msets"}
QUICK_RUNS = 7


def timed_job(client: Client, plant: dict, options: dict) -> tuple[float, str]:
    began = time.time()
    job_id = client.submit(plant, options).id
    while not (job := client.job(job_id)).ended:
        time.sleep(0.5)  # seldom, as the workers need the cores
    assert job.complete and job.finished_at, job.summary
    return job.finished_at.timestamp() - began, job_id


def timed_locally(plant: dict, options: dict) -> float:
    """What `tandem solve` does on one core, without its start-up."""
    began = time.perf_counter()
    solve(plant, options, threads=1)
    return time.perf_counter() - began


def task_seconds(store: Store, job_id: str) -> list[float]:
    query = "SELECT finished_at - started_at FROM scenarios WHERE job_id = %s ORDER BY started_at"
    return [taken.total_seconds() for (taken,) in sql(store, query, job_id)]


def projected(tasks: list[float], workers: int) -> float:
    """Each task, in the queue's order, goes to the first worker that is free."""
    free_at = [0.0] * workers
    for seconds in tasks:
        heapq.heapreplace(free_at, free_at[0] + seconds)
    return max(free_at)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--instance", default="random-50-0.25-1")
    parser.add_argument("--effort", type=float, default=0.5)
    parser.add_argument("--runs", type=int, default=3, help="in turns, since a shared machine's speed drifts")
    arguments = parser.parse_args()
    plant, options = load(arguments.instance), {"effort": arguments.effort}

    with deployed() as (deployment, store), Client(deployment.url) as client:
        ready_worker(deployment)
        _, warm_up = timed_job(client, plant, QUICK)
        count = client.job(warm_up).progress.total
        pairs = [(timed_job(client, plant, QUICK)[0], timed_locally(plant, QUICK)) for _ in range(QUICK_RUNS)]
        by_one, by_two = [], []
        for _ in range(arguments.runs):
            by_one.append(timed_job(client, plant, options))
            second_worker = ready_worker(deployment)
            timed_job(client, plant, QUICK)
            by_two.append(timed_job(client, plant, options))
            second_worker.stop()
        results = [comparable(client.result(job_id)) for _, job_id in by_one + by_two]
        same = all(result == results[0] for result in results)
        (alone, first), (together, _) = median_low(by_one), median_low(by_two)
        tasks = task_seconds(store, first)

    queued, local = (median(times) for times in zip(*pairs, strict=True))
    overhead = (queued - local) / count
    print(f"{arguments.instance}, {count} scenarios. MSETS on one core, median of {QUICK_RUNS} runs:\n")
    print_table(
        ("Local", "Through the service", "Added for each scenario", "Target"),
        [(f"{local:.2f} s", f"{queued:.2f} s", f"{overhead * 1000:.1f} ms", "at most 30 ms")],
    )

    # Mostly the survey, which every worker makes for itself, so that more workers do not shorten it.
    serial = max(alone - sum(tasks), 0)
    times = [(1, alone, "measured"), (2, together, "measured")]
    times += [(workers, serial + projected(tasks, workers), "projection") for workers in (2, 8, 64)]
    print(
        f"The default algorithm at effort {arguments.effort:g}. The longest task took {max(tasks):.1f} s.\n"
    )
    print_table(
        ("Single-slot workers", "Sweep", "Speed-up", "Basis"),
        [(workers, f"{taken:.1f} s", f"{alone / taken:.2f}", basis) for workers, taken, basis in times],
    )
    print(f"The target for two workers is 1.8. Their designs are {'identical to' if same else 'NOT'} one's.")
    print(f"With one worker, {serial:.1f} s passed outside the tasks.")
    print(
        "Each run's speed-up:",
        *(f"{one / two:.2f}" for (one, _), (two, _) in zip(by_one, by_two, strict=True)),
    )
    raise SystemExit(not same)


if __name__ == "__main__":
    main()
