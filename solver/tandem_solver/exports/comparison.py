"""Scenarios beside each other and beside a shared fleet. The terminal uses it too."""

from math import fsum
from typing import NamedTuple

from tandem_solver.exports.formatting import money
from tandem_solver.schema.result import Result, Scenario

SHORTCUTS = (
    "A scenario that was searched lightly or routed quickly has exact figures, but a better design may exist "
    "for it. Solve for that number of vehicles alone to search it in full."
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
    return ["searched lightly"] * (scenario.search == "light") + ["routed quickly"] * quick


def took_shortcuts(result: Result) -> bool:
    return any(shortcuts(result, scenario) for scenario in result.scenarios)


def _fleet_size(result: Result) -> str | None:
    """As '6' or '6 to 9'. None where there is nothing to compare."""
    fleet = result.shared_fleet
    if not fleet or not fleet.vehicles_most:
        return None
    return " to ".join(map(str, dict.fromkeys((fleet.vehicles_least, fleet.vehicles_most))))


def against_shared_fleet(result: Result, scenario: Scenario | None) -> tuple[str, str] | None:
    """Which is the smaller and the cheaper one, and the figures behind that."""
    fleet, size = result.shared_fleet, _fleet_size(result)
    if not fleet or not size:
        return None
    least, most = fleet.vehicles_least, fleet.vehicles_most
    needs = (
        f"One shared fleet, in which any vehicle serves any station, needs {size} vehicle{'s' * (most > 1)}"
    )
    needs += ", depending on its dispatching" * (least < most)
    if not scenario or not scenario.feasible:
        return "A shared fleet is the other choice.", f"{needs}."
    count = scenario.loop_count
    if most == count == 1:
        return "With one vehicle, tandem and a shared fleet are the same.", "No load changes vehicles."
    facts = f"{needs}; this design needs {count}."
    smaller = _compared(least, most, count, "smaller", "Neither needs fewer vehicles.")
    if not (cost := scenario.cost):
        return smaller, facts
    price = cost.vehicles / count
    amounts = [money(least * price, None)] * (least < most) + [money(most * price, scenario.currency)]
    facts += (
        f" Its vehicle{'s cost' if most > 1 else ' costs'} {' to '.join(amounts)}, without traffic control, "
        f"against {money(cost.total, scenario.currency)} here."
    )
    cheaper = _compared(least * price, most * price, cost.total, "cheaper", "Neither is cheaper.")
    if smaller.replace("smaller", "cheaper") == cheaper:
        return smaller.replace("smaller", "smaller and cheaper"), facts
    return f"{smaller} {cheaper}", facts


def _compared(least: float, most: float, ours: float, better: str, tie: str) -> str:
    if most < ours:
        return f"A shared fleet is the {better} one."
    if least < ours:
        return f"A well-dispatched shared fleet may be the {better} one."
    if ours < least:
        return f"Tandem is the {better} one."
    return tie if least == most else f"A shared fleet is no {better}."
