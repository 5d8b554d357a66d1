"""What more slots gain on one job and what they cost, and one slot side by side with release 0.2.

A job's time runs from just before its request to the database's record of its end. Its time with a core for
each slot is derived, so it holds for more slots than cores, and on a busy machine. Processes that share cores
all advance at one pace, so it is the sum of the CPU time that a busy slot gained in each short interval, and
of the time in which no slot was busy.
"""

import argparse
import ctypes
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from datetime import datetime
from statistics import median

import numpy as np
import psutil

from benchmarks.deployed import comparable, deployed, print_table, ready_worker
from tandem_cli.client import Client
from tandem_cli.stack.part import Part
from tests.plants import load
from tests.processes import Deployment, children
from tests.service.stores import log_lines

RELEASE = "cea2a56"
PLANTS = ("random-50-0.25-1", "blocks-50-1")
SAMPLE_SECONDS = 0.05
POLL_SECONDS = 0.5  # seldom, as the workers need the cores
# Short steps, so that the queue's share is not lost in the noise of the search.
QUICK_PLANT, QUICK = "random-50-0.25-1", {"algorithm": "msets"}
QUICK_RUNS = 7


@dataclass(frozen=True)
class Run:
    seconds: float
    derived_seconds: float
    idle_seconds: float
    cpu_seconds: float  # of the worker, Postgres and Redis
    steps: int
    result: dict


@dataclass(frozen=True)
class Service:
    deployment: Deployment
    client: Client
    worker: Part

    def run(self, plant: dict, options: dict) -> Run:
        slots = children(self.worker)
        parts = (self.worker, self.deployment.postgres, self.deployment.redis)
        processes = [process for part in parts for process in (psutil.Process(part.pid), *children(part))]
        before, samples = cpu_seconds(processes), [(time.time(), sum(cpu_seconds(slots).values()))]
        job = self.client.submit(plant, options)
        while not job.finished_at:
            for _ in range(round(POLL_SECONDS / SAMPLE_SECONDS)):
                time.sleep(SAMPLE_SECONDS)
                samples.append((time.time(), sum(cpu_seconds(slots).values())))
            job = self.client.job(job.id)
        assert job.complete, job.summary
        used = sum(seconds - before[pid] for pid, seconds in cpu_seconds(processes).items())
        lines = [line for line in log_lines(self.worker) if line.get("job_id") == job.id]
        starts, ends = (
            [datetime.fromisoformat(line["time"]).timestamp() for line in lines if line["message"] == message]
            for message in ("Step started", "Step ended")
        )
        began, ended = samples[0][0], job.finished_at.timestamp()
        busy, idle = with_a_core_each(samples, starts, ends, ended)
        return Run(
            ended - began, busy + idle, idle, used, len(starts), comparable(self.client.result(job.id))
        )


def cpu_seconds(processes: list[psutil.Process]) -> dict[int, float]:
    """By process id, from each one's own clock: psutil's figure moves in hundredths of a second."""
    found, clock, libc = {}, ctypes.c_int(), ctypes.CDLL(None)
    for process in processes:
        if libc.clock_getcpuclockid(process.pid, ctypes.byref(clock)) == 0:
            with suppress(OSError):
                found[process.pid] = time.clock_gettime(clock.value)
    return found


def with_a_core_each(
    samples: list[tuple[float, float]], starts: list[float], ends: list[float], ended: float
) -> tuple[float, float]:
    """The seconds with a step running, and without. A sample is a time and the slots' CPU seconds."""
    times, cpu = np.array(samples).T
    ticks = np.arange(times[0], ended, 0.001)
    busy = np.searchsorted(sorted(starts), ticks) - np.searchsorted(sorted(ends), ticks)
    gained = np.diff(np.interp(np.append(ticks, ended), times, cpu))
    return float(np.sum(gained[busy > 0] / busy[busy > 0])), 0.001 * int(np.sum(busy == 0))


@contextmanager
def warm_service(deployment: Deployment, slots: int) -> Iterator[Service]:
    with Client(deployment.url) as client:
        service = Service(deployment, client, ready_worker(deployment, slots))
        try:
            service.run(load(QUICK_PLANT), QUICK)
            yield service
        finally:
            service.worker.stop()


def print_plant(name: str, by_slots: dict[int, list[Run]], released: list[Run]) -> bool:
    """Says whether the designs are the same with any number of slots."""

    def middle(runs: list[Run], figure: str) -> float:
        return median(getattr(run, figure) for run in runs)

    fewest = by_slots[min(by_slots)]
    print(f"{name}, {fewest[0].steps} steps, median of {len(fewest)}:\n")
    print_table(
        ("Slots", "Measured", "Speed-up", "With a core each", "Speed-up", "No slot busy", "CPU", "Ratio"),
        [
            (
                slots,
                f"{middle(runs, 'seconds'):.1f} s",
                f"{middle(fewest, 'seconds') / middle(runs, 'seconds'):.2f}",
                f"{middle(runs, 'derived_seconds'):.1f} s",
                f"{middle(fewest, 'derived_seconds') / middle(runs, 'derived_seconds'):.2f}",
                f"{middle(runs, 'idle_seconds'):.2f} s",
                f"{middle(runs, 'cpu_seconds'):.1f} s",
                f"{middle(runs, 'cpu_seconds') / middle(fewest, 'cpu_seconds'):.2f}",
            )
            for slots, runs in by_slots.items()
        ],
    )
    then = middle(released, "cpu_seconds")
    print(f"One slot of 0.2 took {then:.1f} CPU s: a ratio of {middle(fewest, 'cpu_seconds') / then:.2f}.")
    same = all(run.result == fewest[0].result for runs in by_slots.values() for run in runs)
    print(f"The designs are {'' if same else 'NOT '}the same with any number of slots.\n", flush=True)
    return same


def print_quick_sweeps(services: dict[str, Service]) -> None:
    turns = [[one.run(load(QUICK_PLANT), QUICK) for one in services.values()] for _ in range(QUICK_RUNS)]
    print(f"MSETS on {QUICK_PLANT} with one warm slot, median of {QUICK_RUNS}:\n")
    print_table(
        ("Version", "Sweep", "CPU"),
        [
            (name, f"{median(r.seconds for r in runs):.2f} s", f"{median(r.cpu_seconds for r in runs):.2f} s")
            for name, runs in zip(services, zip(*turns, strict=True), strict=True)
        ],
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plants", nargs="*", default=PLANTS)
    parser.add_argument("--slots", type=int, nargs="+", default=[2, 16], help="to compare with one")
    parser.add_argument("--effort", type=float, default=1)
    parser.add_argument("--runs", type=int, default=3, help="in turns, since a shared machine's speed drifts")
    arguments = parser.parse_args()
    options, same = {"effort": arguments.effort}, True

    with deployed() as (current, _), deployed(RELEASE) as (old, _), warm_service(old, 1) as release:
        with warm_service(current, 1) as service:
            print_quick_sweeps({"This one": service, "0.2": release})
        for name in arguments.plants:
            by_slots: dict[int, list[Run]] = {slots: [] for slots in (1, *arguments.slots)}
            released = []
            for _ in range(arguments.runs):
                released.append(release.run(load(name), options))
                for slots, runs in by_slots.items():
                    with warm_service(current, slots) as service:
                        runs.append(service.run(load(name), options))
            same &= print_plant(name, by_slots, released)

    print(
        "The targets for 50 to 70 stations are a speed-up of 1.8 with 2 slots and of 6 with 16, for 1.2 "
        "times the CPU. For 300 stations, 4 with 16. One slot may take 1.4 times the CPU of 0.2, and MSETS "
        "no longer than with 0.2."
    )
    raise SystemExit(not same)


if __name__ == "__main__":
    main()
