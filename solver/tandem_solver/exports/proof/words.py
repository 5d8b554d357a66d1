"""The answer to a target, and what a reader needs beside it."""

from collections.abc import Iterator

from tandem_solver.exports.proof.sizes import SHARED, TANDEM, sizes
from tandem_solver.schema.job.proof import Comparison
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.selection.answer import delivery, share_on_time, verdict_sentences
from tandem_solver.wording import counted, duration, minutes, percent, setting_percent

NO_TARGET = "Give a target for the delivery time. A simulation then tests whether loads arrive in time."
NOT_SIZED = "There is no verdict, because at least one system was not proved by simulation."
# Two lead times that are closer than this ratio are not worth a sentence.
_CLEARLY_SOONER = 0.8


def split_summary(result: Result) -> tuple[str, str]:
    """The sentences of the summary that answer the target, if it has any, and the rest."""
    selected, target = result.scenario() if result.selection else None, result.options.target
    if not (selected and selected.proof and target):
        return "", result.summary
    sentences = [f"{delivery(selected.loop_count, selected.proof)}."]
    sentences += verdict_sentences(result.verdict, target, selected.currency) if result.verdict else []
    before, answer, rest = result.summary.partition(" ".join(sentences))
    return (before + answer, rest.strip()) if answer else ("", result.summary)


def winner(verdict: Comparison) -> str:
    tandem, shared = verdict.tandem, verdict.shared
    if not (tandem and shared):
        only = "the tandem design" if tandem else "a shared fleet"
        return f"Only {only} passes the test." if tandem or shared else "Neither system passes the test."
    is_priced = tandem.cost is not None
    if verdict.better == "level":
        return (
            "Both systems cost the same." if is_priced else "Both systems need the same number of vehicles."
        )
    better = "The tandem design" if verdict.better == "tandem" else "A shared fleet"
    return f"{better} {'is cheaper' if is_priced else 'needs fewer vehicles'}."


def remarks(result: Result) -> Iterator[str]:
    """What the counts alone would hide: who is quicker, and whose size is due to the reserve."""
    if not (verdict := result.verdict):
        return
    tandem, shared = verdict.tandem, verdict.shared
    if tandem and shared and (ours := tandem.lead_time_p95) and (theirs := shared.lead_time_p95):
        sooner, later = sorted((ours, theirs))
        if sooner < _CLEARLY_SOONER * later:
            yield (
                f"Loads arrive sooner with {'the loops' if ours < theirs else 'the shared fleet'}: 95% "
                f"arrive within {duration(sooner)}, compared with {duration(later)}."
            )
    fewest = {}
    for system, sized in (TANDEM, tandem), (SHARED, shared):
        lacking = (one for one in sizes(result) if one.system == system and one.has_reserve is False)
        count = min((one.vehicles for one in lacking if one.met), default=None)
        if count and (not sized or count < sized.vehicles):
            fewest[system] = count
    names = [
        counted(count, "loop") if system == TANDEM else f"a shared fleet of {count:,}"
        for system, count in fewest.items()
    ]
    if names:
        yield (
            f"The target is also met with {' or with '.join(names)}, but without the reserve. Both "
            f"systems must still keep up with {reserve(result)} more demand."
        )


def reserve(result: Result) -> str:
    """The growth in demand that takes a vehicle from the workload limit to 100%."""
    return percent(1 / result.options.max_workload - 1, digits=0)


def of_design(result: Result, scenario: Scenario) -> str | None:
    """How one design stands against the target."""
    if not (target := result.options.target):
        return None
    if not (proof := scenario.proof):
        vehicles = counted(scenario.loop_count, "vehicle")
        return f"The design with {vehicles} was not simulated, so it may miss the target."
    when = f" in the worst period, {proof.period}" if proof.period else ""
    outcome = "meets" if proof.met else "misses"
    behind = (
        ""
        if proof.keeps_up
        else " The vehicles do not keep up, so a longer simulation would show worse figures."
    )
    delivers = delivery(scenario.loop_count, proof)
    return f"{delivers}{when}. That {outcome} the target of {setting_percent(target.share)}.{behind}"


def latest_flow(scenario: Scenario) -> str | None:
    """A design that meets its target may still serve one flow badly."""
    if not (proof := scenario.proof) or not proof.met:
        return None
    shares = [(flow.on_time.mean, flow.source, flow.target) for flow in proof.slowest_flows if flow.on_time]
    if not shares or (worst := min(shares))[0] >= proof.target.share:
        return None
    return (
        f"The target applies to all loads together, not to each flow. From {worst[1]} to {worst[2]}, only "
        f"{share_on_time(worst[0], proof.target)} arrive within {minutes(proof.target.minutes)}."
    )
