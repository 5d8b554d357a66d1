"""What could go wrong with a design, the gravest first."""

from typing import NamedTuple

from tandem_solver.exports.formatting import amount, headroom
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.proof.words import latest_flow
from tandem_solver.exports.verdict import alarms
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.wording import percent

_LITTLE_HEADROOM = 0.05


class Stoppage(NamedTuple):
    """Loads per hour that stop with one loop's vehicle."""

    own: float
    stranded: float
    share: float  # of all loads


def stoppages(plan: Plan) -> dict[str, Stoppage]:
    """Empty for a result that does not have the figures."""
    found, loads = {}, plan.loads_in(plan.period)
    for loop in plan.network_loops.values():
        if loop.own_loads is not None and loads:
            own, stranded = loop.own_loads, loop.stranded_loads or 0.0
            found[loop.id] = Stoppage(own, stranded, (own + stranded) / loads)
    return found


def risks(plan: Plan, simulation: Simulation | None) -> list[str]:
    found = alarms(plan)
    if simulation and not simulation.fleet and simulation.verdict == "falls_behind":
        found.append("In the simulation a vehicle falls behind, and its queues keep growing.")
    busiest = plan.scenario.network
    if not found and busiest and busiest.headroom is not None and 0 <= busiest.headroom < _LITTLE_HEADROOM:
        loop = max(busiest.loops, key=lambda loop: loop.workload).id
        when = f" in the period {name}" if (name := plan.scenario.busiest_period) else ""
        growth = headroom(busiest.headroom).removeprefix("+")
        state = "is at the limit" if growth == "0.0%" else f"reaches the limit with {growth} more demand"
        found.append(f"There is little room to grow: {loop} {state}{when}.")
    if late := latest_flow(plan.scenario):
        found.append(late)
    if stopped := stoppages(plan):
        found.append(_worst_stoppage(stopped))
    if plan.instance.aisles and plan.instance.aisles.drawn and plan.on_aisles:
        found.append("The aisles were drawn, not measured. Real ways may be longer, or not exist.")
    if not plan.on_aisles:
        found.append(
            "The loops assume an empty floor. Machines and walls may make their routes longer, or block them."
        )
    return found


def _worst_stoppage(stopped: dict[str, Stoppage]) -> str:
    if len(stopped) == 1:
        return "There is only one vehicle. If it stops, all loads stop."
    loop, worst = max(stopped.items(), key=lambda item: item[1].share)
    passing = (
        f" Another {amount(worst.stranded)} pass through it and have no other way." if worst.stranded else ""
    )
    return (
        "No vehicle can take over another's loop. "
        f"If {loop}'s vehicle stops, {percent(worst.share, digits=0)} of the loads stop. "
        f"{amount(worst.own)} loads an hour start or end in its loop.{passing}"
    )
