"""A simulation's finding in plain words."""

from tandem_solver.schema.job.simulation import Estimate, SimulatedFleet, SimulatedLoop, Verdict
from tandem_solver.simulation.workload_limit import Excess
from tandem_solver.wording import counted, listed, setting_percent


def overall_verdict(loops: list[SimulatedLoop]) -> Verdict:
    verdicts = {loop.verdict for loop in loops}
    if "falls_behind" in verdicts:
        return "falls_behind"
    return "keeps_up" if verdicts == {"keeps_up"} else "unclear"


def summarise(
    period: str | None,
    loops: list[SimulatedLoop],
    fleet: SimulatedFleet | None,
    excess: Excess | None,
    lead_time: Estimate | None,
    lead_time_p95: Estimate | None,
) -> str:
    if not loops:
        return "The simulation was stopped before its first replication ended."
    verdict = overall_verdict(loops)
    concerned = [loop for loop in loops if loop.verdict == verdict]
    who = f"a shared fleet of {counted(fleet.vehicles, 'vehicle')}" if fleet else None
    named = who or _named([loop.id for loop in concerned])
    when = f" in period {period!r}" if period else ""
    if verdict == "falls_behind":
        growth = sum(loop.growth.mean for loop in concerned)
        subject, queues = (
            (who.capitalize(), "its queues") if who else ("The design", f"the queues of {named}")
        )
        return (
            f"{subject} falls behind{when}: {queues} grow by about {growth:,.1f} loads an hour. "
            "Waits, buffer places and lead times would keep rising in a longer run."
        )
    if verdict == "unclear":
        return (
            f"This run cannot tell whether {named} will keep up{when}. "
            "Simulate more hours, and do not size buffers from it."
        )
    finding = f"{who.capitalize() if who else 'Every vehicle'} keeps up{when}"
    if excess:
        over = list(excess.workloads)
        finding += (
            f", but {'it' if fleet else _named(over)} {'is' if len(over) == 1 else 'are'} over the workload "
            f"limit of {setting_percent(excess.limit)}. Queues grow without end only from 100%: the limit "
            "keeps a reserve for what this run leaves out"
        )
    if lead_time is None or lead_time_p95 is None:
        return f"{finding}. No load was delivered while measuring."
    return (
        f"{finding}. A load arrives after {_duration(lead_time.mean)} on average, "
        f"and 95% of loads within {_duration(lead_time_p95.mean)}."
    )


def _named(loops: list[str]) -> str:
    return f"{'loop' if len(loops) == 1 else 'loops'} {listed(loops)}"


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
