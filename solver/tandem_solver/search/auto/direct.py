"""A count's other good designs, for a target that its best one misses."""

from collections.abc import Iterator, Sequence

from tandem_solver.search.auto.installed import too_many_moves
from tandem_solver.search.auto.starts import starts_of
from tandem_solver.search.auto.walker import Walker
from tandem_solver.search.candidate import Candidate, Designs
from tandem_solver.search.search import Outcome, Search


def other_designs(search: Search, known: Sequence[Designs]) -> Iterator[Outcome]:
    """The next best by the objective, and then those with the least work in all under ever higher caps."""
    tuning, limit = search.params.proof, search.options.max_workload
    own = [some for some in known if all(one.loop_count == search.loop_count for one in some.candidates)]
    if not any(some.candidates for some in own):
        return
    effort = tuning.direct_effort
    walker = Walker(starts_of(search).annealer, own, effort * (len(tuning.direct_caps) + 1), thorough=False)
    finalists, seen = walker.finalists, set[str]()

    def outcomes(candidates: list[Candidate]) -> Iterator[Outcome]:
        for candidate in candidates:
            home = candidate.sketch.home
            is_new = candidate.name not in seen and not search.clock.expired()
            if is_new and not too_many_moves(search, walker.annealer.origin, home):
                seen.add(candidate.name)
                yield Outcome(home, routed=finalists.routed(finalists.prune(candidate)))

    def within(cap: float) -> list[Candidate]:
        return [one for one in finalists.by_objective() if one.peak <= cap]

    def least_work(cap: float) -> list[Candidate]:
        return sorted(within(cap), key=lambda one: one.workloads.sum())[:1]

    yield from outcomes(within(limit)[: tuning.other_designs])
    for cap in sorted({min(finalists.least_peak * more, limit) for more in tuning.direct_caps} | {limit}):
        for start in least_work(cap):
            met = walker.lower_work(start.sketch, cap, effort)
            yield from outcomes([*(one for one in met[:1] if one.peak <= limit), *least_work(cap)])
