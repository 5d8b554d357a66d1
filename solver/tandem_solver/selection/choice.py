"""Gathers the scenarios of a sweep into a result, and selects one."""

import math
from collections.abc import Iterable, Mapping

from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Choice, Result, Scenario, Selection
from tandem_solver.schema.notice import Notice
from tandem_solver.selection.answer import verdict_of, verdict_sentences
from tandem_solver.selection.caveats import LESS_ROOM, caveats
from tandem_solver.selection.summary import (
    broken_rules,
    is_only_late,
    judged_peak,
    recommendation,
    why_nothing_works,
)
from tandem_solver.version import VERSION


def aggregate(
    options: ResolvedOptions,
    scenarios: Iterable[Scenario],
    warnings: list[Notice],
    alpha: float | None = None,
) -> Result:
    """The result of these scenarios, finished or not. Another `alpha` selects again."""
    if alpha is not None:
        options = options.model_copy(update={"alpha": alpha})
    by_count = {scenario.loop_count: scenario for scenario in sorted(scenarios, key=lambda s: s.loop_count)}
    complete = all(scenario.status == "succeeded" for scenario in by_count.values())
    # One vehicle is tried unasked, and mentioned only where it works.
    if 1 in by_count and options.loops.min > 1 and not by_count[1].feasible:
        del by_count[1]
    ordered, options = list(by_count.values()), options.model_copy(update={"tries_one_vehicle": False})
    values = {s.loop_count: s.value for s in ordered if s.feasible and s.value is not None}
    selection = selected = closest = None
    if values:
        loop_count = select(values, options.alpha)
        selection = Selection(alpha=options.alpha, loop_count=loop_count, choices=choices(values))
        selected = by_count[loop_count]
    verdict = verdict_of(ordered, selected)
    if selected:
        summary = recommendation(options, ordered, selected, verdict)
    else:
        closest = min((s for s in ordered if s.loops), key=lambda s: _shortfall(options, s), default=None)
        summary = why_nothing_works(options, ordered, closest)
        if verdict and options.target:
            summary = " ".join([summary, *verdict_sentences(verdict, options.target, None)])
    shown = selected or closest or next((s for s in ordered if s.warnings), None)
    return Result(
        solver_version=VERSION,
        options=options,
        summary=summary,
        complete=complete,
        scenarios=ordered,
        selection=selection,
        closest_loop_count=closest.loop_count if closest else None,
        shared_fleet=next((s.shared_fleet for s in ordered if s.shared_fleet), None),
        verdict=verdict,
        warnings=[
            *warnings,
            *(one for one in (shown.warnings if shown else []) if one.code != LESS_ROOM),
            *caveats(options, ordered, selected, closest),
        ],
    )


def select(values: Mapping[int, float], alpha: float) -> int:
    """The loop count with the least score. Ties go to fewer loops."""
    scored = scores(values, alpha)
    # Rounded, so that noise in the last digits cannot break a tie.
    return min(values, key=lambda loop_count: (round(scored[loop_count], 12), loop_count))


def scores(values: Mapping[int, float], alpha: float) -> dict[int, float]:
    """Each loop count's weighted excess of objective and of vehicles."""
    return {
        loop_count: (alpha * objective if alpha else 0) + (1 - alpha) * vehicles
        for loop_count, (objective, vehicles) in _excesses(values).items()
    }


def choices(values: Mapping[int, float]) -> list[Choice]:
    """Each loop count that some alpha selects: the lower envelope of the scores, which are lines in alpha."""
    excesses = _excesses(values)
    found = [Choice(from_alpha=0.0, loop_count=min(values))]
    while True:
        objective, vehicles = excesses[found[-1].loop_count]
        crossings = [
            ((more - vehicles) / (more - vehicles + objective - better), better, loop_count)
            for loop_count, (better, more) in excesses.items()
            if better < objective - 1e-12 and more > vehicles
        ]
        if not crossings:
            return found
        alpha, _, loop_count = min(crossings)
        found.append(Choice(from_alpha=alpha, loop_count=loop_count))


def _excesses(values: Mapping[int, float]) -> dict[int, tuple[float, float]]:
    """For each loop count, by what share its value and its vehicles exceed the least."""
    least, fewest = min(values.values()), min(values)
    return {
        loop_count: (value / least - 1 if least else math.inf if value else 0.0, loop_count / fewest - 1)
        for loop_count, value in values.items()
    }


def _shortfall(options: ResolvedOptions, scenario: Scenario) -> tuple[int, float, float]:
    on_time = scenario.proof.on_time.mean if scenario.proof and is_only_late(scenario) else -1.0
    return broken_rules(scenario), -on_time, round(judged_peak(options, scenario), 12)
