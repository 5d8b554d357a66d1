"""Scenarios beside each other and beside a shared fleet. The terminal uses it too."""

from math import fsum
from typing import NamedTuple

from tandem_solver.exports.proof.words import NOT_SIZED, remarks, winner
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.selection.answer import delivery, verdict_sentences
from tandem_solver.selection.standing import shortfall
from tandem_solver.wording import money

LIGHT, QUICK = "searched lightly", "routed quickly"
SHORTCUTS = {
    LIGHT: "A scenario that was searched lightly has exact figures, but a better design may exist for it. "
    "For a full search, solve for only that number of vehicles.",
    QUICK: "A scenario that was routed quickly has exact figures, but other routes may lower its peak.",
}
_OUTCOMES = (
    "A shared fleet is the {} one.",
    "Tandem is the {} one.",
    "With good dispatching, a shared fleet may be the {} one.",
    "A shared fleet is not the {} one.",
)


class Figures(NamedTuple):
    """A row of the table of scenarios. None is a figure that the scenario does not have."""

    peak: float | None  # with transit
    zone_peak: float | None
    headroom: float | None
    transfers: int | None
    conveyor_metres: float | None
    cost: float | None


def figures_of(result: Result, scenario: Scenario) -> Figures:
    network, on_open_floor = scenario.network, result.options.floor == "open"
    return Figures(
        peak=network.peak if network else None,
        zone_peak=scenario.peak if on_open_floor else None,
        headroom=network.headroom if network else None,
        transfers=len(network.transfers) if network else None,
        conveyor_metres=fsum(one.length for one in network.transfers) if network and on_open_floor else None,
        cost=scenario.cost.total if scenario.cost else None,
    )


def shortcuts(result: Result, scenario: Scenario) -> list[str]:
    quick = bool(result.options.transit and scenario.network and scenario.network.routing == "quick")
    return [LIGHT] * (scenario.search == "light") + [QUICK] * quick


def shortcut_notes(result: Result) -> dict[str, str]:
    """Only for the shortcuts that were taken."""
    taken = {name for scenario in result.scenarios for name in shortcuts(result, scenario)}
    return {name: note for name, note in SHORTCUTS.items() if name in taken}


def _fleet_size(result: Result) -> str | None:
    """As '6' or '6 to 9'. None where there is nothing to compare."""
    fleet = result.shared_fleet
    if not fleet or not fleet.vehicles_most:
        return None
    return " to ".join(map(str, dict.fromkeys((fleet.vehicles_least, fleet.vehicles_most))))


def against_shared_fleet(result: Result, scenario: Scenario | None) -> tuple[str, str] | None:
    """Which is the smaller and the cheaper one, and the figures behind that."""
    if result.verdict:
        return winner(result.verdict), " ".join([*_unsaid_verdict(result), *remarks(result)])
    if (estimate := _estimated(result, scenario)) and result.options.target:
        return NOT_SIZED, f"This is an estimate from workloads. {estimate[1]}"
    return estimate


def _unsaid_verdict(result: Result) -> list[str]:
    """The summary has no verdict if it recommends a design that was not simulated."""
    verdict, target = result.verdict, result.options.target
    if not (verdict and verdict.tandem and target) or (result.selection and result.scenario().proof):
        return []
    proved = result.scenario(verdict.tandem.vehicles)
    assert proved.proof
    return [
        f"{delivery(proved.loop_count, proved.proof)}.",
        *verdict_sentences(verdict, target, proved.currency),
    ]


def _estimated(result: Result, scenario: Scenario | None) -> tuple[str, str] | None:
    fleet, size = result.shared_fleet, _fleet_size(result)
    if not fleet or not size:
        return None
    least, most = fleet.vehicles_least, fleet.vehicles_most
    needs = f"A fleet in which any vehicle serves any station needs {size} vehicle{'s' * (most > 1)}"
    needs += ", depending on its dispatching" * (least < most)
    if not scenario or not scenario.feasible or shortfall(scenario, result.options.max_workload):
        return "A shared fleet is the other choice.", f"{needs}."
    count = scenario.loop_count
    if most == count == 1:
        return (
            "One vehicle is enough, with or without tandem loops.",
            "A shared fleet would be that same vehicle.",
        )
    facts, ranges = (
        f"{needs}; this design needs {count}.",
        {"smaller": (float(least), float(most), float(count))},
    )
    if cost := scenario.cost:
        price = cost.vehicles / count
        ranges["cheaper"] = least * price, most * price, cost.total
        amounts = [money(least * price, None)] * (least < most) + [money(most * price, scenario.currency)]
        facts += (
            f" It costs {' to '.join(amounts)} without its traffic control, "
            f"against {money(cost.total, scenario.currency)}."
        )
    outcomes = {better: _outcome(*figures) for better, figures in ranges.items()}
    verdicts = [
        sentence.format(" and ".join(respects))
        for sentence in _OUTCOMES
        if (respects := [better for better, outcome in outcomes.items() if outcome == sentence])
    ]
    return " ".join(verdicts), facts


def _outcome(least: float, most: float, ours: float) -> str:
    fleet, tandem, perhaps, level = _OUTCOMES
    margin = 1e-9 * ours
    if least > ours + margin:
        return tandem
    if least > ours - margin:
        return level
    return fleet if most < ours - margin else perhaps
