"""Starts the whole service, has it design and prove the example plant over HTTP, and stops it again."""

import json
import os
import subprocess
import sys
import time
from argparse import ArgumentParser
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from tempfile import TemporaryDirectory
from textwrap import fill
from typing import Any

TANDEM = [sys.executable, "-m", "tandem_cli"]
PLANT = Path(__file__).with_name("gearbox-hall.json")
VEHICLE = ["--acceleration", "0.4", "--turn-rate", "45"]
REPORT = Path("demo-report.html")
READY = "Tandem is ready at "
# A demo must not write to a real database that the shell happens to name.
ENVIRONMENT = {k: v for k, v in os.environ.items() if k not in ("TANDEM_DATABASE_URL", "TANDEM_BROKER_URL")}


def main(arguments: list[str]) -> None:
    parser = ArgumentParser(
        description=__doc__, epilog="Other flags go to tandem submit.", allow_abbrev=False
    )
    parser.add_argument("--within", default="15", metavar="MINUTES", help="The target. Default: 15.")
    own, flags = parser.parse_known_args(arguments)
    with TemporaryDirectory() as scratch, service(Path(scratch)) as url:
        heading("The gearbox plant on its aisles, with a vehicle of 0.4 m/s² that turns 45° a second")
        ours = submit(url, Path(scratch), ["--output", str(REPORT), "--within", own.within, *flags])
        paper = submit(url, Path(scratch), ["--algorithm", "msets", *flags], quiet=True)
    heading("For comparison: the paper's MSETS, which ignores the aisles and the loads that pass through")
    show_briefly(paper)
    heading("The answer, proved by simulation")
    print(fill(ours["summary"], 100))
    print(f"\nOpen {REPORT.resolve()} for the drawing, the proof and both systems side by side.")
    print("Next, try `make serve` for the web page, or `.venv/bin/tandem solve` on your own files.")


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
                print("The workers first compile the solver, once. That takes a minute or two.")
            yield log.read_text().partition(READY)[2].split()[0]
        finally:
            serve.terminate()


def submit(url: str, scratch: Path, flags: list[str], *, quiet: bool = False) -> Any:
    """Returns the result. Unless `quiet`, it shows the progress and the result too."""
    saved = scratch / "result.json"
    command = [*TANDEM, "submit", str(PLANT), *VEHICLE, "--url", url, "--output", str(saved), *flags]
    ended = subprocess.run(command, capture_output=quiet, text=True)
    if ended.returncode:
        sys.exit(ended.stderr or ended.returncode)
    return json.loads(saved.read_bytes())


def show_briefly(result: Any) -> None:
    selected = result["selection"]["loop_count"]
    print(f"{'Vehicles':>8}{'Zone peak':>11}{'Conveyor (m)':>14}")
    for scenario in result["scenarios"]:
        if abs(scenario["loop_count"] - selected) <= 1:
            network = scenario["network"]
            metres = f"{sum(transfer['length'] for transfer in network['transfers']):.0f}" if network else "-"
            verdict = (
                "selected"
                if scenario["loop_count"] == selected
                else ""
                if scenario["feasible"]
                else "too high"
            )
            print(f"{scenario['loop_count']:>8}{scenario['peak']:>11.1%}{metres:>14}  {verdict}".rstrip())


def heading(text: str) -> None:
    print(f"\n{text}\n{'=' * len(text)}", flush=True)


if __name__ == "__main__":
    with suppress(KeyboardInterrupt):
        main(sys.argv[1:])
