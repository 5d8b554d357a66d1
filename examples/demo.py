"""Starts the whole service, has it design the example plant in two ways over HTTP, and stops it again."""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

TANDEM = [sys.executable, "-m", "tandem_cli"]
PLANT = Path(__file__).with_name("gearbox.json")
READY = "Tandem is ready at "
# A demo must not write to a real database that the shell happens to name.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("TANDEM_DATABASE_URL", "TANDEM_BROKER_URL")}


def main(flags: list[str]) -> None:
    with TemporaryDirectory() as scratch, service(Path(scratch)) as url:
        heading("1. The default: judged with the loads that pass through each loop")
        default = submit(url, Path(scratch), flags)
        heading("2. The paper's MSETS sweep: balanced workloads, judged by the zone estimate")
        paper = submit(url, Path(scratch), ["--algorithm", "msets", *flags])
    heading("Side by side")
    print(f"{'':<8}{'From alpha':>11}{'Vehicles':>10}{'Zone peak':>11}{'Peak with transit':>19}")
    compare("Default", default)
    compare("MSETS", paper)
    print("\nNext, try `make serve` for the web page, or `.venv/bin/tandem solve` on your own files.")


@contextmanager
def service(scratch: Path) -> Iterator[str]:
    print("Starting Postgres, Redis, the API and the Celery workers", flush=True)
    log = scratch / "serve.log"
    command = [*TANDEM, "serve", "--port", "0", "--data-dir", str(scratch / "data")]
    with log.open("w") as file, subprocess.Popen(command, stdout=file, stderr=file, env=ENVIRONMENT) as serve:
        try:
            while READY not in log.read_text():
                if serve.poll() is not None:
                    sys.exit(log.read_text())
                time.sleep(0.1)
            if "compiles the solver" in log.read_text():
                print(
                    "The workers first compile the solver. That takes up to a minute, and is done only once."
                )
            yield log.read_text().partition(READY)[2].split()[0]
        finally:
            serve.terminate()


def submit(url: str, scratch: Path, flags: list[str]) -> Any:
    """Shows the progress and the result, and returns the result."""
    saved = scratch / "result.json"
    command = [*TANDEM, "submit", str(PLANT), "--url", url, "--output", str(saved), *flags]
    if status := subprocess.run(command).returncode:
        sys.exit(status)
    return json.loads(saved.read_bytes())


def compare(name: str, result: Any) -> None:
    scenarios = {scenario["loop_count"]: scenario for scenario in result["scenarios"]}
    for choice in result["selection"]["choices"]:
        chosen = scenarios[choice["loop_count"]]
        peak = chosen["network"]["peak"]
        remark = "  over the limit" if peak > result["options"]["max_workload"] else ""
        print(
            f"{name:<8}{choice['from_alpha']:>11.3f}{chosen['loop_count']:>10}{chosen['peak']:>11.1%}{peak:>19.1%}{remark}"
        )


def heading(text: str) -> None:
    print(f"\n{text}\n{'=' * len(text)}", flush=True)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main(sys.argv[1:])
