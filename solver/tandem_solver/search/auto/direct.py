"""A count's other good designs, for a target that its best one misses."""

from collections.abc import Iterator, Sequence

from tandem_solver.search.auto.installed import too_many_moves
from tandem_solver.search.auto.starts import starts_of
from tandem_solver.search.auto.walker import Walker
from tandem_solver.search.candidate import Candidate, Designs
from tandem_solver.search.search import Outcome, Search


def other_designs(search: Search, known: Sequence[Designs]) -> Iterator[Outcome]:
    """The next best by the objective, and then some with fewer detours, under ever higher caps."""
    tuning, limit = search.params.proof, search.options.max_workload
    own = [some for some in known if all(one.loop_count == search.loop_count for one in some.candidates)]
    if not any(some.candidates for some in own):
        return
    effort = tuning.direct_effort
    walker = Walker(starts_of(search).annealer, own, effort * len(tuning.direct_caps), thorough=False)
    finalists, seen = walker.finalists, set[str]()

    def outcomes(candidates: list[Candidate]) -> Iterator[Outcome]:
        for candidate in candidates:
            home = candidate.sketch.home
            is_new = candidate.name not in seen and candidate.peak <= limit and not search.clock.expired()
            if is_new and not too_many_moves(search, walker.annealer.origin, home):
                seen.add(candidate.name)
                # With prices, pruning saves transfers by detours, so the design is also tried as it is.
                versions = [candidate] * finalists.has_prices + [finalists.prune(candidate)]
                yield from (Outcome(home, routed=finalists.routed(one)) for one in dict.fromkeys(versions))

    yield from outcomes(finalists.by_objective()[1 : 1 + tuning.other_designs])
    least_peak = finalists.least_peak
    for cap in (min(least_peak * more, limit) for more in tuning.direct_caps):
        if within := [one for one in finalists.all if one.peak <= cap]:
            start = min(within, key=lambda one: (one.workloads**2).sum())
            yield from outcomes([start, *walker.shorten_queues(start.sketch, cap, effort)[:1]])
