"""The CPU time of `tandem solve`, start-up included, side by side with the last release.

python -m benchmarks.command [NAME ...]
"""

import os
import resource
import subprocess
import sys
from pathlib import Path

from benchmarks.plants import plant
from benchmarks.release import ROOT, released_source

PLANTS = ["gearbox-hall", "gearbox", "shop-36-2", "spine-40-1"]
PACKAGES = ("solver", "store", "migrations", "worker", "api", "cli")


def cpu_seconds(root: Path, file: Path) -> float:
    def used() -> float:
        return sum(resource.getrusage(resource.RUSAGE_CHILDREN)[:2])

    before, path = used(), os.pathsep.join(str(root / package) for package in PACKAGES)
    command = [sys.executable, "-P", "-m", "tandem_cli", "solve", file, "--threads", "1"]
    subprocess.run(command, env=os.environ | {"PYTHONPATH": path}, capture_output=True, check=True)
    return used() - before


def main() -> None:
    print("| Plant | CPU s, release | CPU s | Times |\n|---|---|---|---|")
    with released_source(*PACKAGES) as released:
        file = released / "plant.json"
        # The first run compiles whatever is not cached.
        for place, name in enumerate(["shop-12-1", *(sys.argv[1:] or PLANTS)]):
            if instance := plant(name):
                file.write_text(instance.model_dump_json(exclude_none=True))
                before, now = cpu_seconds(released, file), cpu_seconds(ROOT, file)
                if place:
                    print(f"| {name} | {before:.1f} | {now:.1f} | {now / before:.2f} |", flush=True)


if __name__ == "__main__":
    main()
