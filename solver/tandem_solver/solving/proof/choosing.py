"""Picks, among a count's best designs, one that meets the target.

The lowest peak is bought with detours and handovers, which make loads late. So where the best design is not
safely in time, the next best are tried, and designs with less work in all.
"""

from collections.abc import Iterator, Sequence
from itertools import chain

from tandem_solver.schema.job.result import Scenario
from tandem_solver.search.search import Search
from tandem_solver.search.trial import Finding, Trial
from tandem_solver.solving.proof.bench import Bench
from tandem_solver.solving.proof.trials import worst

_SHORT_RUNS = range(5)


def chosen_for_target(
    search: Search, periods: Sequence[str | None], best: Scenario, others: Iterator[Scenario]
) -> tuple[Scenario, Finding | None]:
    """`others` are made only as they are asked for. The finding comes from the short runs."""
    tuning, target = search.params.proof, search.options.target
    assert target
    first = _screened(search, periods, best, tuning.proving_level)
    if not first or not best.feasible:
        return best, first

    def is_safe(finding: Finding) -> bool:
        if search.options.start:  # an installed system is not rebuilt for a margin
            return finding.proof.met
        margin = min(tuning.safe_margin, (1 - target.share) / 4)
        return finding.proof.keeps_up and (finding.proof.on_time.low or 0.0) >= target.share + margin

    lateness = 1 - first.proof.on_time.mean
    is_hopeless = first.proof.keeps_up and lateness > tuning.hopeless_lateness * max(1 - target.share, 0.01)
    if is_safe(first) or is_hopeless:
        return best, first
    # Designs differ by a point or so, which takes longer runs to tell.
    designs = (one for one in chain([best], others) if one.feasible)
    screened = ((one, _screened(search, periods, one, tuning.proving_level + 1)) for one in designs)
    tried = [(one, finding) for one, finding in screened if finding] or [(best, first)]
    if safe := [pair for pair in tried if is_safe(pair[1])]:
        return min(safe, key=lambda pair: (len(pair[0].changes or []), pair[0].value or 0.0))
    return max(tried, key=lambda pair: (pair[1].proof.keeps_up, pair[1].proof.on_time.mean))


def _screened(
    search: Search, periods: Sequence[str | None], scenario: Scenario, level: int
) -> Finding | None:
    """All designs meet the same loads, which no proof meets. None without a network, or after a cancel."""
    findings, tuning = [], search.params.proof
    for period in periods if scenario.network else []:
        trial = Trial(design="choice", period=period, level=level)
        bench = Bench(search.plant, search.options, trial, scenario, tuning)
        if len(records := bench.replicate(_SHORT_RUNS, search.clock.is_cancelled)) < len(_SHORT_RUNS):
            return None
        finding = bench.judge(records)
        is_clear = finding.outcome == "missed" and not _is_near(finding, tuning.clear_miss)
        findings.append(finding if is_clear else finding.model_copy(update={"outcome": "open"}))
    return worst(findings) if findings else None


def _is_near(finding: Finding, margin: float) -> bool:
    proof = finding.proof
    return proof.keeps_up and (proof.on_time.high or 1.0) >= proof.target.share - margin
