"""How quickly status polls are answered, with many stored jobs and every core busy solving."""

import argparse
import random
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from statistics import quantiles
from urllib.parse import urlsplit

from benchmarks.deployed import deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_solver.runtime.clock import usable_cores
from tandem_store.store import Store
from tandem_store.tables import jobs, scenarios
from tests.plants import load
from tests.service.stores import metric, sql

BUSY_JOBS = 5


def copy_job(store: Store, job_id: str, copies: int) -> list[str]:
    """Stores copies of an ended job, with its scenarios and their designs."""
    kept = ", ".join(
        column.name for column in jobs.c if column.name not in ("id", "number", "idempotency_key")
    )
    copy = f"INSERT INTO jobs ({kept}) SELECT {kept} FROM jobs, generate_series(1, %s)"
    made = sql(store, f"{copy} WHERE id = %s RETURNING id", copies, job_id)
    names = [column.name for column in scenarios.c if column.name != "job_id"]
    sql(
        store,
        f"INSERT INTO scenarios (job_id, {', '.join(names)}) SELECT j.id, s.{', s.'.join(names)} "
        "FROM jobs j, scenarios s WHERE s.job_id = %s AND j.id <> s.job_id",
        job_id,
    )
    sql(store, "CHECKPOINT")
    return [str(copy_id) for (copy_id,) in made]


def poll(url: str, job_id: str, first: float, seconds: int) -> list[float]:
    """Each poll's milliseconds, counted from when it was due, so that a stall cannot hide later ones."""
    taken = []
    with closing(HTTPConnection(urlsplit(url).netloc)) as connection:
        for due in (first + second for second in range(seconds)):
            time.sleep(max(due - time.monotonic(), 0))
            connection.request("GET", f"/v1/jobs/{job_id}")
            answer = connection.getresponse()
            body = answer.read()
            taken.append((time.monotonic() - due) * 1000)
            assert answer.status == 200, body
    return taken


def measure(url: str, job_ids: list[str], offsets: list[float], seconds: int) -> tuple[object, ...]:
    start = time.monotonic() + 1
    with ThreadPoolExecutor(len(job_ids)) as pool:
        clients = [
            pool.submit(poll, url, j, start + o, seconds) for j, o in zip(job_ids, offsets, strict=True)
        ]
    taken = [milliseconds for client in clients for milliseconds in client.result()]
    cuts = quantiles(taken, n=100, method="inclusive")
    return len(taken), *(f"{figure:.1f} ms" for figure in (cuts[49], cuts[94], cuts[98], max(taken)))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=10_000)
    parser.add_argument("--clients", type=int, default=50)
    parser.add_argument("--seconds", type=int, default=30)
    arguments = parser.parse_args()
    rng, slots = random.Random(0), usable_cores()

    with deployed() as (deployment, store), Client(deployment.url) as client:
        ready_worker(deployment, slots)
        original = client.wait(client.submit(load("random-10-0.25-1"), {"algorithm": "msets"}).id)
        stored = [original.id, *copy_job(store, original.id, arguments.jobs - 1)]
        busy = [client.submit(load("random-50-0.25-1"), {"effort": 20}).id for _ in range(BUSY_JOBS)]
        polled = [rng.choice(stored if number % 5 == 4 else busy) for number in range(arguments.clients)]
        patterns = {
            "spread over the second": [rng.random() for _ in polled],
            "all at once": [0.0] * len(polled),
        }
        rows = [
            (name, *measure(deployment.url, polled, at, arguments.seconds)) for name, at in patterns.items()
        ]
        assert metric(store, "tandem_steps", status="queued") > 0, "the workers ran out of work"

    print(
        f"{arguments.clients} clients poll once a second, four in five of them an unfinished job of 24 "
        f"scenarios. {len(stored):,} jobs are stored, and {slots} slots are busy. "
        "At the 95th percentile, the targets are 50 ms when spread and 150 ms when all come at once.\n"
    )
    print_table(("Clients' timing", "Polls", "Median", "95th percentile", "99th", "Slowest"), rows)


if __name__ == "__main__":
    main()
