"""The steps of `auto` with transit. Each is a pure function of its search and of earlier designs."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from itertools import product

import numpy as np

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.floor import Sketch
from tandem_solver.search.auto.complete import is_enumerated, try_every_grouping
from tandem_solver.search.auto.installed import too_many_moves
from tandem_solver.search.auto.starts import Starts, starts_of
from tandem_solver.search.auto.walker import Walker
from tandem_solver.search.candidate import Designs
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.step import Kind, Step

_NO_WAY = "No design was found in which every flow has a way from loop to loop."


@dataclass(frozen=True)
class Advance:
    """What a step has gained. `peak`, `cap` and `closed` are those of its report."""

    outcome: Outcome | None  # to be scored
    designs: Designs = field(default_factory=Designs)
    peak: float | None = None
    cap: float = math.inf
    closed: bool = False


def advance(search: Search, step: Step, sources: Sequence[Designs]) -> Advance:
    if search.loop_count == 1 and search.floor.is_fixed_by_stations:
        return Advance(Outcome(np.zeros(search.plant.size, np.int64), optimal=True), closed=True)
    return _STEPS[step.kind](_Run(search, step, sources))


class _Run:
    """One step under way. Its sources may hold the designs of one other loop count, to borrow from."""

    def __init__(self, search: Search, step: Step, sources: Sequence[Designs]) -> None:
        def is_own(designs: Designs) -> bool:
            # A lead's start has had its careful routing, and must not take that of the new design.
            return step.kind != "lead" and all(
                one.loop_count == search.loop_count for one in designs.candidates
            )

        self.search, self.step, self.numbers = search, step, range(step.index, step.index + step.parts)
        self.starts: Starts = starts_of(search)
        self.others = [one for some in sources if not is_own(some) for one in some.candidates]
        self.effort, self.tries = step.effort, 1
        if step.kind in ("explore", "refine") and isinstance(search.floor, AisleFloor):
            stretch = search.budget.stretch(search.floor.contraction.rings)
            self.tries = int(stretch) if step.kind == "explore" else 1
            self.effort *= stretch / self.tries
        self.walker = Walker(
            self.starts.annealer,
            list(filter(is_own, sources)),
            self.effort * self.tries * step.parts,
            thorough=step.thorough,
        )

    def concluded(self, *, careful: bool = True, closed: bool = False) -> Advance:
        """With the best design as its outcome. Later steps get the designs as they were before pruning."""
        search, walker = self.search, self.walker
        designs, peak, cap = walker.to_hand_on(), walker.finalists.least_peak, walker.finalists.cap
        outcome = walker.outcome(careful=careful)
        if outcome and outcome.loop_of is not None:
            outcome = too_many_moves(search, walker.annealer.origin, outcome.loop_of) or outcome
        balancing = search.options.objective in ("mse", "mad")
        if outcome and outcome.routed:
            peak = min(peak, outcome.routed.peak)
            closed |= search.options.objective == "peak" and peak <= search.peak_bound * (1 + 1e-6)
        return Advance(outcome, designs, _finite(peak), cap if balancing else math.inf, closed)

    def handed_on(self) -> Advance:
        """A part of a full search is scored only for a cancel to keep, and only if it is the best so far."""
        walker, to_beat = self.walker, self.step.to_beat
        if walker.finalists.all and (to_beat is None or walker.finalists.least_peak < to_beat):
            designs = walker.to_hand_on()
            walker.finalists.thorough = False
            found = self.concluded(careful=False)
            return Advance(found.outcome, designs, found.peak, found.cap)
        return Advance(None, walker.to_hand_on(), _finite(walker.finalists.least_peak))


def _scout(run: _Run) -> Advance:
    search, walker, effort, tuning = run.search, run.walker, run.step.effort, run.search.params.sweep
    start = run.starts.first(effort)
    if isinstance(start, Outcome):
        return Advance(start, closed=not (start.far_off or is_enumerated(search)))
    if installed := run.starts.installed():
        walker.add_installed(*installed)
    walker.add_start(start)
    if search.budget.walk_seconds(effort) > search.params.budget.least_step_seconds:
        walker.lower_peak(start, effort * tuning.glance, exploring=True)
    if walker.is_within(tuning.reach_of_glance):
        walker.lower_peak(walker.best_start() or start, effort, exploring=True)
    # A scout has all of its count's time limit, so nothing follows one that has used it up.
    out_of_time = search.clock.cut_short and not search.clock.cancelled
    if search.options.objective == "peak" and walker.works and not out_of_time:
        # The count will be followed up or searched in full, and is routed carefully then.
        walker.routings = 0
    found = _light_ending(run)
    return replace(found, outcome=found.outcome or Outcome(None, _NO_WAY), closed=found.closed or out_of_time)


def _follow(run: _Run) -> Advance:
    walker = run.walker
    neighbour = min(run.others, key=lambda one: one.peak, default=None)
    if start := (neighbour and run.starts.borrowed(neighbour)) or walker.best_start():
        walker.lower_peak(start, run.step.effort, exploring=False, polishing=run.step.polishing)
    return _light_ending(run)


def _light_ending(run: _Run) -> Advance:
    """What a full search does after lowering the peak, in brief."""
    # A careful routing lowers a peak, which would make these designs look better than those of later walks.
    walked = run.walker.to_hand_on()
    run.walker.improve_briefly(run.step.effort)
    return replace(run.concluded(), designs=walked)


def _rival(run: _Run) -> Advance:
    return Advance(None, Designs(rival=run.starts.rival()))


def _explore(run: _Run) -> Advance:
    for number, tried in product(run.numbers, range(run.tries)):
        installed = run.starts.installed() if number == tried == 0 else None
        start: Sketch | None = installed[0] if installed else run.starts.fresh(1.0)
        if start:
            run.walker.lower_peak(start, run.effort, exploring=True)
    return run.handed_on()


def _refine(run: _Run) -> Advance:
    """Warm and cool walks take turns. The cool ones also mend what the rough estimate has misjudged."""
    for number in run.numbers:
        if start := run.walker.best_start():
            run.walker.lower_peak(start, run.effort, exploring=False, polishing=number % 2 == 1)
    return run.handed_on()


def _route(run: _Run) -> Advance:
    first = run.step.index % run.walker.routings
    run.walker.route(run.walker.worth_routing()[first : first + run.step.parts])
    return run.handed_on()


def _improve(run: _Run) -> Advance:
    for number in run.numbers:
        if run.walker.works:
            run.walker.improve(number, run.step.effort)
    return run.handed_on()


def _finish(run: _Run) -> Advance:
    search, walker = run.search, run.walker
    if is_enumerated(search):
        try_every_grouping(walker)
    in_reach = walker.finalists.all and walker.is_within(search.params.sweep.reach_of_exploring)
    if in_reach and not walker.finalists.has_prices:
        walker.lower_total(run.step.effort)
    walker.try_other_transfers()
    return run.concluded(closed=True)


def _finite(peak: float) -> float | None:
    return peak if peak < math.inf else None


_STEPS: dict[Kind, Callable[[_Run], Advance]] = {
    "scout": _scout,
    "follow": _follow,
    "lead": _follow,
    "rival": _rival,
    "explore": _explore,
    "refine": _refine,
    "route": _route,
    "improve": _improve,
    "finish": _finish,
}
