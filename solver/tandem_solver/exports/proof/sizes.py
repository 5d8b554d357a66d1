"""Both systems at each size that was simulated, and side by side at the sizes that pass the test."""

from typing import NamedTuple

from tandem_solver.schema.job.proof import FleetSizing, SizedSystem
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.job.simulation import Estimate
from tandem_solver.schema.job.target import Target
from tandem_solver.selection.answer import share_on_time
from tandem_solver.wording import duration, money, percent

TANDEM, SHARED = "Tandem loops", "Shared fleet"


class Size(NamedTuple):
    """None is what no simulation has tested."""

    system: str
    vehicles: int
    on_time: Estimate | None
    met: bool | None
    has_reserve: bool | None
    figures: SizedSystem | None
    in_verdict: bool


def fleet_sizing(result: Result) -> FleetSizing | None:
    """A job that was stopped may have it without a verdict."""
    return result.verdict or next((one.fleet_sizing for one in result.scenarios if one.fleet_sizing), None)


def sizes(result: Result) -> list[Size]:
    sized = result.verdict.tandem if result.verdict else None
    found = [
        Size(
            TANDEM,
            one.loop_count,
            one.proof.on_time,
            one.proof.met,
            bool(one.network and one.network.peak <= result.options.max_workload + 1e-9),
            SizedSystem.of(one.loop_count, one.cost.total if one.cost else None, one.proof),
            bool(sized and sized.vehicles == one.loop_count),
        )
        for one in result.scenarios
        if one.proof
    ]
    if not (sizing := fleet_sizing(result)):
        return found
    answer = sizing.shared.vehicles if sizing.shared else 0
    # Below the answer, a size that lacks the reserve shows that the smaller ones lack it too.
    lacking = max(
        (n.vehicles for n in sizing.sizes if n.has_reserve is False and n.vehicles < answer), default=0
    )
    for size in sizing.sizes:
        has_reserve = False if size.has_reserve is None and size.vehicles < lacking else size.has_reserve
        figures = sizing.shared if size.vehicles == answer else None
        found.append(Size(SHARED, size.vehicles, size.on_time, size.met, has_reserve, figures, bool(figures)))
    return found


def on_time(share: float, target: Target) -> str:
    """With a decimal, and with more where that would hide a miss. Only all loads are 100%."""
    rounded = 1 if share == 1 else min(round(share, 3), 0.999)
    is_fair = (rounded >= target.share) == (share >= target.share)
    return percent(rounded) if is_fair else share_on_time(share, target)


def on_time_of(scenario: Scenario) -> str | None:
    return on_time(scenario.proof.on_time.mean, scenario.proof.target) if scenario.proof else None


def side_by_side(result: Result) -> dict[str, dict[str, str | None]]:
    """Each system's figures by their headers, without those that neither has. Empty unless one passes."""
    verdict, target = result.verdict, result.options.target
    if not (verdict and target):
        return {}
    currency = next((one.currency for one in result.scenarios if one.currency), None)
    rows = {
        system: _figures(sized, target, currency) if sized else {}
        for system, sized in ((TANDEM, verdict.tandem), (SHARED, verdict.shared))
    }
    if verdict.shared and verdict.shared.blocked is None:
        rows[SHARED]["Blocked"] = f"{percent(1 - result.options.traffic_factor)}, assumed"
    headers = [name for name in rows[TANDEM] or rows[SHARED] if any(row.get(name) for row in rows.values())]
    return {system: {name: row.get(name) for name in headers} for system, row in rows.items() if headers}


def _figures(sized: SizedSystem, target: Target, currency: str | None) -> dict[str, str | None]:
    return {
        "Vehicles": f"{sized.vehicles:,}",
        "Cost": None if sized.cost is None else money(sized.cost, currency),
        "On time": on_time(sized.on_time, target),
        "95% within": None if sized.lead_time_p95 is None else duration(sized.lead_time_p95),
        "Busy": None if sized.busy is None else percent(sized.busy),
        "Blocked": percent(sized.blocked) if sized.blocked else "never",
    }
