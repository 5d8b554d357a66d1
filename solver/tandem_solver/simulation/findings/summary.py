"""A simulation's finding in plain words."""

from tandem_solver.simulation.findings.findings import Findings
from tandem_solver.simulation.findings.workload_limit import Excess
from tandem_solver.wording import counted, duration, listed, minutes, percent, setting_percent


def summarise(findings: Findings | None, excess: Excess | None) -> str:
    if not findings:
        return "The simulation was stopped before its first replication ended."
    verdict, fleet, period = findings.verdict, findings.fleet, findings.plan.period
    concerned = [loop for loop in findings.loops if loop.verdict == verdict]
    who = f"a shared fleet of {counted(fleet.vehicles, 'vehicle')}" if fleet else None
    named = who or _named([loop.id for loop in concerned])
    when = f" in period {period!r}" if period else ""
    if findings.locked:
        return (
            f"The design falls behind{when}: full transfers wait for each other, and their loads never move."
        )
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
            "Simulate more hours, and do not size buffers from this run."
        )
    finding = f"{who.capitalize() if who else 'Every vehicle'} keeps up{when}"
    if excess:
        over = list(excess.workloads)
        finding += (
            f", but {'it' if fleet else _named(over)} {'is' if len(over) == 1 else 'are'} over the workload "
            f"limit of {setting_percent(excess.limit)}. Queues keep growing only at 100% or more. The limit "
            "keeps a reserve for rush hours and unplanned stops"
        )
    return " ".join([f"{finding}.", *_lead_times(findings)])


def _lead_times(findings: Findings) -> list[str]:
    mean, p95, on_time, fleet = findings.lead_time, findings.lead_time_p95, findings.on_time, findings.fleet
    if mean is None or p95 is None:
        return ["No load was delivered while measuring."]
    sentences = [
        f"A load arrives after {duration(mean.mean)} on average, "
        f"and 95% of loads within {duration(p95.mean)}."
    ]
    if on_time and (within := findings.options.within_minutes):
        sentences.append(f"{percent(on_time.mean)} arrive within {minutes(within)}.")
    if fleet and fleet.blocked:
        sentences.append(f"The vehicles lose {percent(fleet.blocked.mean)} of their busy time in traffic.")
    return sentences


def _named(loops: list[str]) -> str:
    return f"{'loop' if len(loops) == 1 else 'loops'} {listed(loops)}"
