"""One trial's levels and their steps. Nothing here loads the kernels."""

from collections.abc import Sequence
from itertools import pairwise

from tandem_solver.search.params import ProofParams
from tandem_solver.search.step import Finished, Step
from tandem_solver.search.trial import Finding, Trial

_PREPARING_SECONDS = 0.05


def trips_in_a_replication(trial: Trial, vehicles: int, in_lanes: bool, tuning: ProofParams) -> int:
    level = tuning.levels[trial.level]
    most = tuning.most_trips_in_lanes if in_lanes else tuning.most_trips
    return min(max(level.trips_each * vehicles, level.least_trips), most)


class Trials:
    """What the finished steps of one loop count say about trials, and the steps that these still need."""

    def __init__(self, loop_count: int, finished: Sequence[Finished], tuning: ProofParams) -> None:
        self._loop_count, self._tuning = loop_count, tuning
        self._steps: dict[Trial, list[Step]] = {}
        self.findings: dict[Trial, Finding] = {}
        for step, report in finished:
            if step.trial:
                self._steps.setdefault(step.trial, []).append(step)
                if report.finding:
                    self.findings[step.trial] = report.finding

    def at_last_level(self, trial: Trial) -> Trial:
        """The first level, from the trial's own on, that has not left it open."""
        while (finding := self.findings.get(trial)) and finding.outcome == "open":
            trial = trial.model_copy(update={"level": trial.level + 1})
        return trial

    def decided(self, trial: Trial) -> Finding | None:
        return self.findings.get(self.at_last_level(trial))

    def steps(self, trial: Trial, *, in_lanes: bool = False) -> list[Step]:
        """The next towards deciding it. Long runs are spread over steps, and one more judges them all."""
        trial, tuning = self.at_last_level(trial), self._tuning
        if trial in self.findings:
            return []
        count, sources = tuning.levels[trial.level].replications, (trial.design,) if trial.design else ()
        trips = trips_in_a_replication(trial, trial.fleet or self._loop_count, in_lanes, tuning)
        each = trips * (tuning.trip_seconds_in_lanes if in_lanes else tuning.trip_seconds)

        def step(first: int, last: int, sources: tuple[str, ...], *, concludes: bool) -> Step:
            return Step(
                loop_count=self._loop_count,
                kind="simulate",
                index=first,
                parts=last - first,
                sources=sources,
                trial=trial,
                concludes=concludes,
                seconds=_PREPARING_SECONDS + (last - first) * each,
            )

        if done := sorted(self._steps.get(trial, []), key=lambda one: one.index):
            return [step(count, count, (*sources, *(one.key for one in done)), concludes=True)]
        steps = int(min(max(count * each / tuning.least_step_seconds, 1), count))
        cuts = pairwise(count * cut // steps for cut in range(steps + 1))
        return [step(first, last, sources, concludes=steps == 1) for first, last in cuts]


def worst(findings: Sequence[Finding]) -> Finding:
    """Of one system's periods."""
    return min(
        findings,
        key=lambda one: (one.outcome != "missed", one.proof.keeps_up, one.proof.on_time.mean, -_p95(one)),
    )


def _p95(finding: Finding) -> float:
    return finding.proof.lead_time_p95.mean if finding.proof.lead_time_p95 else 0.0
