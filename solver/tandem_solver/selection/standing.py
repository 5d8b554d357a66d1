"""How a design stands once it is built, whichever estimate it was searched by."""

from typing import Literal

from tandem_solver.schema.job.result import Scenario

Standing = Literal["keeps_up", "over_limit", "falls_behind"]
_SHORTFALLS = {"over_limit": "Over the limit with transit", "falls_behind": "Cannot keep up with transit"}


def standing_of(peak_with_transit: float, limit: float) -> Standing:
    if peak_with_transit <= limit:
        return "keeps_up"
    return "falls_behind" if peak_with_transit >= 1 else "over_limit"


def shortfall(scenario: Scenario, limit: float) -> str | None:
    """What to say in place of 'feasible' where only the zone estimate finds the design so."""
    if not scenario.feasible or not scenario.network:
        return None
    return _SHORTFALLS.get(standing_of(scenario.network.peak, limit))
