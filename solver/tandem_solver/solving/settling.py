"""Which of a count's steps gives its scenario. Nothing here loads the kernels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from tandem_solver.routing.work import NEEDLESS
from tandem_solver.schema.job.result import Scenario
from tandem_solver.search.params import PARAMS, ProofParams
from tandem_solver.search.step import Finished
from tandem_solver.search.trial import Finding
from tandem_solver.selection.answer import lateness
from tandem_solver.solving.proof.fleet_search import FleetSearch
from tandem_solver.solving.proof.judgement import Judgement

# The parts of a full search score their designs only so that a cancel can keep them.
CONCLUSIVE = ("whole", "scout", "follow", "lead", "finish")


@dataclass(frozen=True)
class Settlement:
    """The scenario of the step with this key, with `changes` made to its fields.

    Without a key, the count has no design: it has failed with `error`, or else it was cancelled.
    """

    key: str | None
    changes: dict[str, Any]
    error: str | None = None
    finding: Finding | None = None  # on the target

    def applied_to(self, scenario: Scenario) -> Scenario:
        scenario = scenario.model_copy(update=self.changes)
        if self.finding:
            scenario.proof = proof = self.finding.proof
            scenario.warnings = [*scenario.warnings, *self.finding.warnings]
            if not proof.met:
                scenario.feasible, scenario.violations = False, [*scenario.violations, lateness(proof)]
        return scenario


def settlement(
    finished: Sequence[Finished], *, cancelled: bool = False, tuning: ProofParams = PARAMS.proof
) -> Settlement:
    """Of all finished steps of one count, in any order."""
    finished = sorted(finished, key=lambda one: one.step.key)
    reports = [one.report for one in finished]
    if error := next((report.error for report in reports if report.error), None):
        return Settlement(None, {}, error)
    cancelled = cancelled or any(report.cancelled for report in reports)
    if not (best := best_scored(finished, cancelled=cancelled)):
        return Settlement(None, {})
    judgement = Judgement(best.step.loop_count, finished, tuning)
    full = any(report.closed or (step.kind == "lead" and step.thorough) for step, report in finished)
    changes: dict[str, Any] = {
        "status": "cancelled" if cancelled else "succeeded",
        "stopped_early": cancelled or any(report.cut_short for report in reports),
        "seconds": sum(report.seconds for step, report in finished if not step.sizes_fleet),
        "search": "full" if full else "light",
    }
    brief = best.report.brief
    if brief and (not brief.fleet or any(step.sizes_fleet for step, _ in finished)):
        changes["fleet_sizing"] = FleetSearch(best.step.loop_count, brief, finished, tuning).sizing()
    return Settlement((judgement.choice or best).step.key, changes, finding=judgement.finding)


def best_scored(finished: Sequence[Finished], *, cancelled: bool = False) -> Finished | None:
    """The step of the search with the best scenario. Ties go to a full search, and then by key."""

    def rank(one: Finished) -> tuple[float, bool, float, str]:
        standing = one.report.standing
        assert standing
        figure = standing.value if standing.feasible and standing.peak <= cap else standing.peak
        lead = 1 - NEEDLESS if one.step.kind == "finish" else 1
        return standing.broken, not standing.feasible or standing.peak > cap, figure * lead, one.step.key

    scored = [
        one
        for one in finished
        if one.report.standing and (one.step.kind in CONCLUSIVE or (cancelled and one.step.searches))
    ]
    cap = min(
        (report.standing.cap for _, report in scored if report.standing and report.standing.feasible),
        default=math.inf,
    )
    return min(scored, key=rank, default=None)
