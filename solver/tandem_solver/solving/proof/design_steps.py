"""Which loop counts are simulated next. Nothing here loads the kernels."""

from tandem_solver.search.step import Step
from tandem_solver.selection.choice import select
from tandem_solver.solving.counts import Count, Sweep


def screening_steps(sweep: Sweep) -> list[Step]:
    """Once a count was late, the next are judged as they are, to avoid a full search for each.

    The more were late, the more are judged at once.
    """
    late, answer = sum(count.is_late for count in sweep.usable), _answer(sweep)
    if not late or not answer or not _next_steps(answer):
        return []
    serving = [one for one in sweep.usable if one.loops >= answer.loops and one.serves]
    return [step for count in serving[: late // 2 + 1] for step in _next_steps(count)]


def proving_steps(sweep: Sweep) -> list[Step]:
    """For when the search is over: of the answer, or else of the nearest count, and of those beside it."""
    focus = _answer(sweep) or sweep.centre or sweep.last
    below, above = sweep.proof_tuning.neighbours
    near = [one for one in sweep.usable if -below <= one.loops - focus.loops <= above and one.best]
    return [step for count in near for step in _next_steps(count)]


def _next_steps(count: Count) -> list[Step]:
    return count.judgement.proving_steps() if count.judgement.choice else [_choosing(count)]


def _answer(sweep: Sweep) -> Count | None:
    """The count that the result would select now."""
    standings = ((count, count.best and count.best.report.standing) for count in sweep.usable if count.serves)
    values = {count.loops: one.value for count, one in standings if one and one.feasible}
    return sweep.counts[select(values, sweep.options.alpha)] if values else None


def _choosing(count: Count) -> Step:
    """Its first source has the count's scenario so far. Its last may be the choice before a full search."""
    assert count.best
    tuning = count.budget.params.proof
    step = count.step("choose", tuning.direct_effort, index=count.judgement.choice_index)
    others = [key for key in step.sources if key != count.best.step.key]
    others += [one.step.key for one in count.tests if one.step.kind == "choose"]
    seconds = step.seconds + tuning.least_step_seconds
    return step.model_copy(update={"sources": (count.best.step.key, *others), "seconds": seconds})
