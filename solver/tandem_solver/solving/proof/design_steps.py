"""Which loop counts are simulated next. Nothing here loads the kernels."""

from tandem_solver.search.step import Step
from tandem_solver.selection.choice import select
from tandem_solver.solving.counts import Count, Sweep


def screening_steps(sweep: Sweep) -> list[Step]:
    """Once a count was late, the next ones get a short run first, to avoid a useless full search for each."""
    late, answer = sum(count.judgement.is_late and count.works for count in sweep.usable), _answer(sweep)
    if not late or not answer or answer.judgement.choice:
        return []
    unscreened = (one for one in sweep.usable if one.loops >= answer.loops and one.serves)
    return [_choosing(count) for count in unscreened if not count.judgement.choice][: late + 1]


def proving_steps(sweep: Sweep) -> list[Step]:
    """For when the search is over: of the answer, or else of the nearest count, and of those beside it."""
    focus = _answer(sweep) or sweep.centre or sweep.last
    below, above = sweep.proof_tuning.neighbours
    near = [one for one in sweep.usable if -below <= one.loops - focus.loops <= above and one.best]
    steps = []
    for count in sorted(near, key=lambda one: one is not focus):
        steps += count.judgement.proving_steps() if count.judgement.choice else [_choosing(count)]
    return steps


def _answer(sweep: Sweep) -> Count | None:
    """The count that the result would select now."""
    standings = ((count, count.best and count.best.report.standing) for count in sweep.usable if count.serves)
    values = {count.loops: one.value for count, one in standings if one and one.feasible}
    return sweep.counts[select(values, sweep.options.alpha)] if values else None


def _choosing(count: Count) -> Step:
    """The step that chooses a design for the target. Its first source has the count's scenario so far."""
    assert count.best
    tuning = count.budget.params.proof
    step = count.step("choose", tuning.direct_effort, index=count.judgement.choice_index)
    others = (key for key in step.sources if key != count.best.step.key)
    seconds = step.seconds + tuning.least_step_seconds
    return step.model_copy(update={"sources": (count.best.step.key, *others), "seconds": seconds})
