"""Roughly how many CPU seconds a search takes on an ordinary machine. Nothing here loads the kernels."""

from tandem_solver.routing.work import SCORING_SECONDS, routing_seconds
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.search.budget import FULL, Effort, has_survey, light_effort, loop_size_factor, transit_work

UNIT_SECONDS = 2.5e-9
FULL_SEARCHES = 2.5  # in a sweep with a survey, as a rule
SECONDS_PER_STATION = {"auto": 8e-3, "exact": 2e-2, "partition": 2e-2}  # by the zone estimate
TABU_SECONDS_PER_STATION = 1.5e-3


def scenario_seconds(
    stations: int, flows: int, options: ResolvedOptions, loop_count: int, effort: Effort
) -> float:
    seconds = 0.01 + SCORING_SECONDS * stations + 1e-5 * flows
    if loop_count > 1 and options.transit:
        seconds += (
            transit_work(stations, flows, 1, options)
            * effort.share
            * loop_size_factor(stations, loop_count)
            * UNIT_SECONDS
        )
        seconds += 2 * routing_seconds(stations, flows, loop_count, careful=True) if effort.full else 0.0
    elif loop_count > 1:
        seconds += (
            SECONDS_PER_STATION.get(options.algorithm, TABU_SECONDS_PER_STATION) * stations * options.effort
        )
    return min(seconds, options.time_limit or seconds)


def expected_seconds(stations: int, flows: int, options: ResolvedOptions) -> float:
    """Of a whole job, before its survey has said more."""
    counts, usual = (
        options.loop_counts,
        light_effort(stations, flows, options) if has_survey(options) else FULL,
    )
    seconds = sum(scenario_seconds(stations, flows, options, count, usual) for count in counts)
    if has_survey(options):
        seconds += FULL_SEARCHES * scenario_seconds(stations, flows, options, counts[len(counts) // 2], FULL)
    return seconds
