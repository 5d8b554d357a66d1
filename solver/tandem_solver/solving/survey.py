"""A first look at a sweep, which decides how hard each loop count is searched, and in which order.

It depends on the plant and the options alone. So every worker that makes it comes to the same plan, and one
seed gives the same designs on any number of them.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Scenario
from tandem_solver.search.budget import FULL, ROUGH, Effort
from tandem_solver.search.search import Lead
from tandem_solver.selection.choice import scores

SLOPE = 0.9  # the peak falls about as the loop count to this power
MOST_PROBES = 8
# A full search seldom lowers the peak of a light one by more than this factor.
FULL_GAIN, DOUBT = 1.12, 1.18
MOST_FULL = 3
DEARER_SHARE = 0.3  # of a light search, past the count at which the survey saw the cost climb away
# From this many loops, counts differ too little for searches from scratch to rank them. They share a lead.
MANY_LOOPS = 24
LEAD_EFFORT, MOST_LEAD_STEPS = Effort(0.25, False), 8
LEAD_GAIN = 1.25  # what its steps lower the peak of a light search by, as a rule
NEAR_EFFORT, LEAD_REACH = Effort(0.3, True), 1.5
NEAR_COUNTS, NEAR_SHARE = 4, 0.04  # on either side of the lead. Searches may work with this share fewer loops
LEAST_LED_SHARE = 0.02  # a lead is routed anew at each count, which less work would not make up for

Probe = Callable[[int, Effort, Lead | None], tuple[Scenario, Lead | None]]


@dataclass
class Survey:
    """`done` holds the scenarios that it has made on the way, each just as its plan would make it."""

    order: list[int]
    efforts: dict[int, Effort]
    leads: dict[int, Lead] = field(default_factory=dict)
    done: dict[int, Scenario] = field(default_factory=dict)
    # All that it has found, for a sweep that is stopped before those counts have their turn.
    found: dict[int, Scenario] = field(default_factory=dict)


def without_survey(options: ResolvedOptions) -> Survey:
    return Survey(list(options.loop_counts), dict.fromkeys(options.loop_counts, FULL))


class Surveyor:
    """`least` is the first count that no bound rules out, and `most` the last that fits."""

    def __init__(self, options: ResolvedOptions, light: Effort, least: int, most: int, probe: Probe) -> None:
        self.options, self.limit, self.probe = options, options.max_workload, probe
        self.least, self.most, self.light = min(least, most), most, light
        self.probed: dict[int, Scenario] = {}
        self.leads: dict[int, Lead] = {}

    def survey(self, guess: int) -> Survey:
        fewest = self._fewest_that_work(guess)
        counts = list(self.options.loop_counts)
        efforts = {
            count: ROUGH if self._peak_at(count) > 1.4 * self.limit and count < fewest else self.light
            for count in counts
        }
        efforts |= dict.fromkeys(self.probed, self.light)
        survey = Survey(counts, efforts)
        if fewest >= MANY_LOOPS and fewest in self.leads:
            fewest = self._plan_with_lead(survey, fewest)
        else:
            within_reach = [
                count
                for count in range(max(fewest - 2, self.least), fewest)
                if self._is_within_reach(count, fewest)
            ]
            efforts |= dict.fromkeys([*within_reach, fewest], FULL)
        chosen = self._likely_choices(fewest)
        if chosen and self.options.objective == "cost":
            dearer = replace(self.light, share=DEARER_SHARE * self.light.share)
            efforts |= {one: dearer for one in counts if one > max(self.probed) and one not in survey.leads}
        efforts |= {count: NEAR_EFFORT if count in survey.leads else FULL for count in chosen}
        efforts |= {1: FULL} if 1 in efforts else {}

        centre = chosen[0] if chosen else fewest
        survey.order = sorted(
            counts, key=lambda count: (count > 1, not efforts[count].full, abs(math.log(count / centre)))
        )
        survey.found = self.probed | survey.found
        plain = (count for count in self.probed if efforts[count] == self.light and count not in survey.leads)
        survey.done |= {count: self.probed[count] for count in plain}
        return survey

    def _look_at(self, count: int) -> float:
        """A light search's peak, or infinity if its design breaks a rule."""
        if count not in self.probed:
            self.probed[count], lead = self.probe(count, self.light, None)
            self.leads |= {count: lead} if lead else {}
        return self.leads[count].peak if count in self.leads else _peak(self.probed[count])

    def _fewest_that_work(self, guess: int) -> int:
        """By light searches. If none works, the count that came nearest."""
        low, high, count = self.least - 1, self.most + 1, min(max(guess, self.least), self.most)
        for _ in range(MOST_PROBES):
            peak = self._look_at(count)
            # Where rules allow no design, there are more often too many loops than too few.
            too_many = peak <= self.limit or (
                math.isinf(peak) and count > len(max(self.options.apart, key=len, default=[]))
            )
            low, high = (low, count) if too_many else (count, high)
            if high - low <= 1 + high // (2 * MANY_LOOPS) * 2:
                break
            wanted = self._wanted_count(count, peak) if math.isfinite(peak) else (low + high) // 2
            count = min(max(wanted, low + 1), high - 1)
        working = [count for count in self.probed if self._look_at(count) <= self.limit]
        return min(working) if working else min(self.probed, key=lambda count: (self._look_at(count), count))

    def _wanted_count(self, count: int, peak: float) -> int:
        """The count at which the peak should be the limit."""
        return min(max(math.ceil(count * (peak / self.limit) ** (1 / SLOPE)), self.least), self.most)

    def _peak_at(self, count: int) -> float:
        nearest = min(self.probed, key=lambda other: abs(math.log(other / count)))
        peak = self._look_at(nearest)
        return float(peak * (nearest / count) ** SLOPE) if math.isfinite(peak) else self.limit

    def _is_within_reach(self, count: int, fewest: int) -> bool:
        """One vehicle fewer gets the benefit of the doubt: a hopeless full search soon gives up."""
        reach = self.limit * (DOUBT if count == fewest - 1 else FULL_GAIN)
        if count not in self.probed and self._peak_at(count) > DOUBT * reach:
            return False
        peak = self._look_at(count)
        return peak <= reach or math.isinf(peak)

    def _improved_leads(self, survey: Survey, count: int) -> dict[int, Lead]:
        """Improves one design while moving it to the count at which it just works. Returns its steps."""
        lead, peak, steps = self.leads[count], self._look_at(count) / LEAD_GAIN, {}
        for step in range(MOST_LEAD_STEPS):
            before, count = count, self._wanted_count(count, peak)
            if (fewest := min(survey.done, default=None)) and count >= fewest - 1:
                break
            careful = step > 1 and abs(count - before) <= 0.06 * count
            scenario, better = self.probe(count, replace(LEAD_EFFORT, full=careful), lead)
            if not better:
                break
            # Further steps and a careful routing will gain a little more.
            lead, peak = better, better.peak * (1.0 if careful else 0.97)
            survey.found[count], steps[count] = scenario, replace(lead, peak=peak)
            if careful and peak <= self.limit:
                survey.done = {count: scenario}
        return steps

    def _plan_with_lead(self, survey: Survey, count: int) -> int:
        """Starts the counts near the lead's steps from those. Returns the fewest that should work."""
        if not (steps := self._improved_leads(survey, count)):
            return count

        def expected(start: int, wanted: int) -> float:
            # Splitting a loop does no harm, but joining two makes a peak that takes long to spread.
            return float(steps[start].peak * (start / wanted) ** (SLOPE / 2 if wanted > start else 3 * SLOPE))

        counts = range(self.least, self.most + 1)
        starts = {one: min(steps, key=lambda start: expected(start, one)) for one in counts}
        working = (one for one in counts if expected(starts[one], one) <= self.limit)
        fewest = min(survey.done, default=0) or next(working, list(steps)[-1])
        light = replace(self.light, share=max(self.light.share, LEAST_LED_SHARE))
        for other, start in starts.items():
            if 0.9 * fewest <= other <= LEAD_REACH * max(start, fewest):
                # Counts that start from one design share its weak spots, so their peaks compare fairly.
                near = -max(NEAR_COUNTS, NEAR_SHARE * fewest) <= other - fewest <= NEAR_COUNTS
                survey.leads[other] = steps[fewest if near and fewest in steps else start]
                survey.efforts[other] = NEAR_EFFORT if near else light
        return fewest

    def _likely_choices(self, fewest: int) -> list[int]:
        """The counts that alpha may prefer to the fewest, the likeliest first."""
        options, values = self.options, dict[int, float]()
        if not options.alpha or not any(scenario.feasible for scenario in self.probed.values()):
            return []
        if options.objective in ("mse", "mad"):
            # A light search says little about the balance that a count can reach.
            return list(range(fewest, self.most + 1))
        count = fewest
        while count <= self.most:
            self._look_at(count)
            values = {
                one: scenario.value or 0.0 for one, scenario in self.probed.items() if scenario.feasible
            }
            if options.objective == "cost" and values.get(count, 0) > 1.15 * min(values.values()):
                break
            count = min(max(count + 1, round(1.15 * count)), max(self.most, count + 1))
        counts = np.arange(min(values), max(values) + 1)
        curve = np.interp(counts, sorted(values), [values[one] for one in sorted(values)])
        ranked = scores(dict(zip(counts.tolist(), curve.tolist(), strict=True)), options.alpha)
        best = sorted(ranked, key=lambda one: ranked[one])[:MOST_FULL]
        return [one for one in best if ranked[one] <= ranked[best[0]] + options.alpha * (FULL_GAIN - 1)]


def _peak(scenario: Scenario) -> float:
    """Infinite if a rule is broken."""
    valid = all(violation.code == "overloaded" for violation in scenario.violations)
    return scenario.network.peak if valid and scenario.network else math.inf
