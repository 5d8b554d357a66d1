"""Where one loop count stands against the target. Nothing here loads the kernels.

A `choose` step picks the count's design by short runs. Runs with other random numbers then prove it, in
every period. A count that gets its full search after that is chosen and proved anew.
"""

from collections.abc import Sequence
from functools import cached_property

from tandem_solver.search.params import ProofParams
from tandem_solver.search.step import Finished, Step
from tandem_solver.search.trial import Finding, Trial
from tandem_solver.solving.proof.trials import Trials, worst


class Judgement:
    def __init__(self, loop_count: int, finished: Sequence[Finished], tuning: ProofParams) -> None:
        self._trials, self._tuning = Trials(loop_count, finished, tuning), tuning
        self.choice_index = int(any(report.closed for _, report in finished))
        choices = (one for one in finished if one.step.kind == "choose" and one.report.standing)
        self.choice = next((one for one in choices if one.step.index == self.choice_index), None)

    @cached_property
    def _proofs(self) -> list[Trial]:
        """None for a design without a network, or one that the short runs have ruled out."""
        if not self.choice:
            return []
        step, report = self.choice
        if not (report.brief and report.finding) or report.finding.outcome == "missed":
            return []
        level = self._tuning.proving_level
        return [Trial(design=step.key, period=period, level=level) for period in report.brief.periods]

    @cached_property
    def finding(self) -> Finding | None:
        """Once it is known whether the design meets the target."""
        if not self._proofs:
            return self.choice.report.finding if self.choice else None
        decided = [found for trial in self._proofs if (found := self._trials.decided(trial))]
        has_missed = any(one.outcome == "missed" for one in decided)
        return worst(decided) if has_missed or len(decided) == len(self._proofs) else None

    @property
    def has_missed(self) -> bool:
        return bool(self.finding and self.finding.outcome == "missed")

    def proving_steps(self) -> list[Step]:
        return [] if self.finding else [step for trial in self._proofs for step in self._trials.steps(trial)]
