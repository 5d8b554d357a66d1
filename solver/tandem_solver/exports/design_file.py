"""A design and its plant as the JSON files that give the same figures again."""

import json
from typing import Any

from tandem_solver.exports.plan import Plan
from tandem_solver.schema.job.design import SCENARIO_KEYS, Design
from tandem_solver.schema.plant.instance import Instance


def write_design(plan: Plan) -> bytes:
    """All that `keep_layout` keeps, with the routes."""
    data = plan.scenario.model_dump(include=SCENARIO_KEYS)
    for loop in data["loops"] if plan.on_aisles else []:
        del loop["offsets"], loop["length"]
    if data["network"] and not plan.on_aisles:
        # As on aisles, so that a station which is later put in another loop is known to have changed.
        stations = {loop.id: loop.stations for loop in plan.scenario.loops}
        for loop in data["network"]["loops"]:
            loop["stops"] = [{"station": name} for name in stations[loop["id"]]]
    design = Design.model_validate(data)
    # A design planned from an installed system has stands that scoring would move for a small gain.
    scored_with = plan.result.options.scored_with()
    scored_with.keep_layout = plan.scenario.changes is not None
    if plan.result.options.keep_layout and (start := plan.result.options.start) and start.scored_with:
        scored_with.target = scored_with.target or start.scored_with.target
    more = {"highest_numbers": design.numbers_used(), "scored_with": scored_with}
    return _in_rows(design.model_copy(update=more).model_dump(mode="json")).encode() + b"\n"


def write_plant(instance: Instance) -> bytes:
    return _in_rows(instance.model_dump(mode="json", exclude_none=True)).encode() + b"\n"


def _in_rows(value: Any, indent: str = "") -> str:
    """JSON with a line for each loop, station or route, which is easy to edit and to compare."""
    if not _has_rows(value):
        return json.dumps(value, ensure_ascii=False)
    inner = indent + "  "
    if isinstance(value, list):
        return "[\n" + ",\n".join(inner + _in_rows(row, inner) for row in value) + f"\n{indent}]"
    keys = (f"{inner}{json.dumps(key)}: {_in_rows(one, inner)}" for key, one in value.items())
    return "{\n" + ",\n".join(keys) + f"\n{indent}}}"


def _has_rows(value: Any) -> bool:
    if isinstance(value, dict):
        return any(_has_rows(one) for key, one in value.items() if key not in ("ends", "stops"))
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)
