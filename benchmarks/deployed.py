"""A real service for the benchmarks: Postgres that flushes to disk, Valkey, and parts as they are started."""

import json
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tandem_cli.stack.part import Part
from tandem_solver.schema.result import Result
from tandem_solver.solving.warmup import compile_kernels
from tandem_store.store import Store
from tests.processes import Deployment, running_servers, wait_for
from tests.service.stores import open_store, untimed


@contextmanager
def deployed() -> Iterator[tuple[Deployment, Store]]:
    """With an API, no worker yet, and every setting at its default."""
    compile_kernels()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tandem-benchmark-")))
        servers = stack.enter_context(running_servers(folder, durable=True))
        deployment = stack.enter_context(Deployment(servers, folder))
        deployment.start_api()
        yield deployment, stack.enter_context(open_store(deployment.database_url, deployment.broker_url))


def ready_worker(deployment: Deployment, slots: int = 1) -> Part:
    worker = deployment.start_worker(slots)
    wait_for(lambda: "Worker ready" in worker.output())
    return worker


def comparable(result: Result) -> dict:
    """All of a result but its running times."""
    return untimed(json.loads(result.model_dump_json()))


def print_table(header: tuple[str, ...], rows: list[tuple[object, ...]]) -> None:
    for row in (header, ("---",) * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
