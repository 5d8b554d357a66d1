"""A simulation's finding in plain words."""

from tandem_solver.schema.simulation import Estimate, SimulatedLoop, Verdict

LOOPS_NAMED = 5


def overall_verdict(loops: list[SimulatedLoop]) -> Verdict:
    verdicts = {loop.verdict for loop in loops}
    if "falls_behind" in verdicts:
        return "falls_behind"
    return "keeps_up" if verdicts == {"keeps_up"} else "unclear"


def summarise(loops: list[SimulatedLoop], lead_time: Estimate | None, lead_time_p95: Estimate | None) -> str:
    if not loops:
        return "The simulation was stopped before its first replication ended."
    verdict = overall_verdict(loops)
    concerned = [loop for loop in loops if loop.verdict == verdict]
    if verdict == "falls_behind":
        growth = sum(loop.growth.mean for loop in concerned)
        return (
            f"The design falls behind: the queues of {_named(concerned)} grow by about {growth:,.1f} loads "
            "an hour. Waits, buffer places and lead times would keep rising in a longer run."
        )
    if verdict == "unclear":
        return (
            f"This run cannot tell whether {_named(concerned)} will keep up. "
            "Simulate more hours, and do not size buffers from it."
        )
    if lead_time is None or lead_time_p95 is None:
        return "Every vehicle keeps up. No load was delivered while measuring."
    return (
        f"Every vehicle keeps up. A load arrives after {_duration(lead_time.mean)} on average, "
        f"and 95% of loads within {_duration(lead_time_p95.mean)}."
    )


def _named(loops: list[SimulatedLoop]) -> str:
    names = [loop.id for loop in loops[:LOOPS_NAMED]]
    if len(loops) > LOOPS_NAMED:
        names.append(f"{len(loops) - LOOPS_NAMED} more")
    return f"loops {', '.join(names[:-1])} and {names[-1]}" if len(names) > 1 else f"loop {names[0]}"


def _duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"
