"""A real service for the benchmarks: Postgres that flushes to disk, Valkey, and parts as they are started."""

import json
import os
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from pathlib import Path

from tandem_cli.stack.part import TANDEM, Part
from tandem_solver.schema.job.result import Result
from tandem_solver.solving.warmup import compile_kernels
from tandem_store.store import Store
from tests.processes import Deployment, Servers, running_servers, wait_for
from tests.service.stores import open_store, untimed

PACKAGES = ("solver", "store", "migrations", "worker", "api", "cli")


class Released(Deployment):
    """Runs the code of an earlier commit, on a database that this code has made."""

    def __init__(self, servers: Servers, folder: Path, commit: str) -> None:
        super().__init__(servers, folder)
        archive = subprocess.check_output(
            ["git", "archive", commit, *PACKAGES], cwd=Path(__file__).parents[1]
        )
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        self._path = os.pathsep.join(str(folder / package) for package in PACKAGES)
        self.database_url = self.settings["database_url"] = servers.empty_database()
        subprocess.run([*TANDEM, "migrate"], env=self._environment({}), check=True, capture_output=True)

    def _environment(self, settings: dict) -> dict:
        return super()._environment(settings) | {"PYTHONPATH": self._path}


@contextmanager
def deployed(commit: str | None = None) -> Iterator[tuple[Deployment, Store]]:
    """With an API, no worker yet, and every setting at its default. It runs this code, or a commit's."""
    compile_kernels()
    with ExitStack() as stack:
        folder = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="tandem-benchmark-")))
        servers = stack.enter_context(running_servers(folder, durable=True))
        deployment = stack.enter_context(
            Released(servers, folder, commit) if commit else Deployment(servers, folder)
        )
        deployment.start_api()
        yield deployment, stack.enter_context(open_store(deployment.database_url, deployment.broker_url))


def ready_worker(deployment: Deployment, slots: int = 1) -> Part:
    worker = deployment.start_worker(slots)
    wait_for(lambda: "Worker ready" in worker.output(), seconds=600)  # it may have to compile
    return worker


def comparable(result: Result) -> dict:
    """All of a result but its running times."""
    return untimed(json.loads(result.model_dump_json()))


def print_table(header: tuple[str, ...], rows: list[tuple[object, ...]]) -> None:
    for row in (header, ("---",) * len(header), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    print()
