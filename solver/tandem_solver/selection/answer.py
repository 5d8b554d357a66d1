"""What a job with a target has found, and the verdict on a shared fleet, in plain words."""

from collections.abc import Iterator

from tandem_solver.schema.job.proof import Comparison, Proof, SizedSystem
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.notice import Violation
from tandem_solver.wording import counted, minutes, money, setting_percent


def share_on_time(share: float, target: Target) -> str:
    """In whole per cent, unless that would hide a miss of the target, or that some loads are late."""
    for digits in range(7):
        shown = round(share * 100, digits)
        if (shown >= round(target.share * 100, 9)) == (share >= target.share) and (shown < 100 or share == 1):
            break
    return f"{shown:.{digits}f}%"


def delivery(vehicles: int, proof: Proof) -> str:
    """Such as '9 vehicles deliver 97% of loads within 15 minutes', without a full stop."""
    share, within = share_on_time(proof.on_time.mean, proof.target), minutes(proof.target.minutes)
    return f"{counted(vehicles, 'vehicle')} deliver{'s' * (vehicles == 1)} {share} of loads within {within}"


def lateness(proof: Proof) -> Violation:
    target, when = proof.target, f" in period {proof.period}" if proof.period else ""
    share = share_on_time(proof.on_time.mean, target)
    message = (
        f"Only {share} of loads arrive within {minutes(target.minutes)}{when}. "
        f"The target is {setting_percent(target.share)}."
    )
    if not proof.keeps_up:
        message = f"With the dispatching '{target.dispatch}', the simulated vehicles fall behind{when}."
    return Violation(code="late", message=message)


def verdict_of(scenarios: list[Scenario], selected: Scenario | None) -> Comparison | None:
    """Once both are sized. If the selected scenario was not simulated, a proved one takes its place."""
    sizing = next((scenario.fleet_sizing for scenario in scenarios if scenario.fleet_sizing), None)
    proved = [one for one in (selected, *scenarios) if one and one.feasible and one.proof]
    is_over = all(scenario.status in ("succeeded", "failed") for scenario in scenarios)
    if not sizing or not (proved or (is_over and not selected)):
        return None
    tandem = None
    if proved and (proof := proved[0].proof):
        tandem = SizedSystem.of(proved[0].loop_count, proved[0].cost.total if proved[0].cost else None, proof)
    comparison = Comparison(**dict(sizing), tandem=tandem, better=None)
    if tandem and (shared := sizing.shared):
        ours, theirs = (one.vehicles if one.cost is None else round(one.cost, 6) for one in (tandem, shared))
        comparison.better = "level" if ours == theirs else "tandem" if ours < theirs else "shared"
    elif tandem or sizing.shared:
        comparison.better = "tandem" if tandem else "shared"
    return comparison


def verdict_sentences(verdict: Comparison, target: Target, currency: str | None) -> Iterator[str]:
    """They follow the sentence on what the loops deliver, or on why no design works."""
    tandem, shared = verdict.tandem, verdict.shared
    if not shared:
        yield (
            "No shared fleet was found that meets the target."
            if tandem
            else "No shared fleet was found either."
        )
    elif not tandem:
        share = share_on_time(shared.on_time, target)
        yield (
            f"A shared fleet of {counted(shared.vehicles, 'vehicle')} meets the target: "
            f"it delivers {share} of loads within {minutes(target.minutes)}."
        )
    else:
        needs = "needs only" if shared.vehicles < tandem.vehicles else "needs"
        also = "also " * (shared.vehicles == tandem.vehicles)
        yield f"A shared fleet {also}{needs} {shared.vehicles:,} for that."
        if any(
            one.met and one.has_reserve is False and one.vehicles < shared.vehicles for one in verdict.sizes
        ):
            yield (
                "A smaller fleet can deliver in time, but it has less reserve for extra demand than the "
                "loops must have."
            )
        if tandem.cost is not None and shared.cost is not None:
            ours, theirs = money(tandem.cost, currency), money(shared.cost, currency)
            yield {
                "tandem": f"The loops are cheaper: {ours} against {theirs}.",
                "shared": f"The shared fleet is cheaper: {theirs} against {ours}.",
            }.get(verdict.better or "", f"Both cost {ours}.")
