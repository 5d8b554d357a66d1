"""The instances that benchmarks run on, and the best known designs for them."""

import json
import os
from functools import cache
from pathlib import Path
from typing import Any

from tandem_solver.schema.plant.instance import Instance

DATA = Path(__file__).parents[1] / "tests" / "data"


@cache
def stored_instance(name: str) -> Instance | None:
    """Other people's instances are looked for in the folders that two settings name."""
    named = map(os.environ.get, ("TANDEM_TEST_INSTANCES", "TANDEM_TEST_AISLES"))
    for folder in filter(None, (DATA / "instances", DATA / "aisles", *named)):
        if (path := Path(folder, f"{name}.json")).exists():
            return Instance.model_validate_json(path.read_bytes())
    return None


def best_known(file: str = "best_known.json") -> list[dict[str, Any]]:
    """The cases whose instance is at hand. Says how many are not."""
    cases = json.loads((DATA / file).read_text())
    at_hand = [case for case in cases if stored_instance(case["instance"])]
    if skipped := len(cases) - len(at_hand):
        print(
            f"Skipped {skipped} of {len(cases)} cases: "
            "name their folder in TANDEM_TEST_INSTANCES or _AISLES.\n"
        )
    return at_hand
