"""A scenario's JSON as it is stored: a small head, and the bulky rest at three sizes.

So a step's scenario can become its loop count's, with another status, without the rest being read.
"""

from typing import TypeVar

from tandem_solver.schema.job.result import PeriodNetwork, Scenario

SIZES = ("headline", "outline", "document")
_BULKY = {"loops", "network", "periods", "moves", "added", "removed", "changes"}

Holder = TypeVar("Holder", Scenario, PeriodNetwork)


def stored_forms(scenario: Scenario) -> dict[str, str]:
    """By the names of their columns."""
    outline = _without(scenario, "routes")
    # One loop stays, to show that there is a design.
    first = [loop.model_copy(update={"nodes": None}) for loop in scenario.loops[:1]]
    headline = _without(outline, "loops", "transfers").model_copy(
        update={"loops": first, "moves": [], "added": [], "removed": [], "changes": None}
    )
    forms = zip(SIZES, (headline, outline, scenario), strict=True)
    return {"head": head_of(scenario)} | {size: form.model_dump_json(include=_BULKY) for size, form in forms}


def head_of(scenario: Scenario) -> str:
    return scenario.model_dump_json(exclude=_BULKY)


def joined(head: str | None, rest: str | None) -> str | None:
    """One JSON object. A scenario that no step found is all head, and one of release 0.2 is all rest."""
    return f"{head[:-1]},{rest[1:]}" if head and rest else head or rest


def _without(scenario: Scenario, *lists: str) -> Scenario:
    """With these lists emptied in each of its networks."""

    def emptied(holder: Holder) -> Holder:
        network = holder.network and holder.network.model_copy(update={name: [] for name in lists})
        return holder.model_copy(update={"network": network})

    return emptied(scenario).model_copy(update={"periods": [emptied(period) for period in scenario.periods]})
