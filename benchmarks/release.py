"""Runs this version and the last release in turns, so that a drifting machine treats both alike."""

import json
import os
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from tandem_solver import Instance

RELEASE = "cea2a56"  # 0.2.0
ROOT = Path(__file__).parents[1]

# Only the public interface, so that it serves both versions.
_SERVER = """
import json, resource, sys, time
import tandem_solver as tandem

tandem.solve(tandem.generate(8), {"loops": 2, "effort": 0.01})
for line in sys.stdin:
    function, arguments, named = json.loads(line)
    cpu, wall = time.process_time(), time.monotonic()
    result = getattr(tandem, function)(*arguments, **named)
    cpu, wall = time.process_time() - cpu, time.monotonic() - wall
    megabytes = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 2**10
    scenarios = {s.loop_count: s.model_dump(exclude={"network": {"routes"}}) for s in result.scenarios[:60]}
    scenarios |= {s.loop_count: s.model_dump(include={"value", "feasible"}) for s in result.scenarios[60:]}
    selected = result.selection and result.selection.loop_count
    used = {"cpu": cpu, "wall": wall, "megabytes": megabytes}
    print(json.dumps(used | {"selected": selected, "scenarios": scenarios}), flush=True)
"""


class Version:
    def __init__(self, process: subprocess.Popen[str]) -> None:
        self._process = process

    def call(self, function: str, instance: Instance, *arguments: Any, **named: Any) -> dict[str, Any]:
        """The time and memory that a library call took, its selected count, and its scenarios by count."""
        data = instance.model_dump(mode="json", exclude_none=True)
        print(json.dumps([function, [data, *arguments], named]), file=self._process.stdin, flush=True)
        answer = json.loads(self._process.stdout.readline())
        return answer | {"scenarios": {int(count): one for count, one in answer["scenarios"].items()}}


@contextmanager
def version(solver: Path = ROOT / "solver") -> Iterator[Version]:
    command, environment = [sys.executable, "-P", "-c", _SERVER], os.environ | {"PYTHONPATH": str(solver)}
    with subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=environment
    ) as process:
        yield Version(process)


@contextmanager
def released_source(*packages: str) -> Iterator[Path]:
    """A folder with these packages from the repository's history."""
    with TemporaryDirectory() as folder:
        archive = subprocess.check_output(["git", "archive", RELEASE, *packages], cwd=ROOT)
        subprocess.run(["tar", "-x", "-C", folder], input=archive, check=True)
        yield Path(folder)


@contextmanager
def release() -> Iterator[Version]:
    with released_source("solver") as folder, version(folder / "solver") as released:
        yield released
