"""Whether a loop's queues grow without end.

A queue that stays bounded runs empty again and again; one that grows without end stops doing so. A rising
trend alone would not do as a test: every queue rises at first, since a run starts with an empty plant.
But an overloaded vehicle may empty its queues in turn while their sum grows, so a steep trend counts too.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tandem_solver.schema.job.simulation import ResolvedSimulationOptions, Verdict
from tandem_solver.simulation.findings.estimates import mean_of
from tandem_solver.simulation.plan.plan import Plan
from tandem_solver.simulation.plan.tracks import LoopTrack
from tandem_solver.simulation.settings import pace

# At a workload of exactly 1, a queue runs empty in a stretch about every other time.
LEAST_STRETCHES = 10
# With fewer trips in a replication, queues are empty or not by chance.
LEAST_TRIPS = 50
# At a workload of exactly 1, chance lets the queues grow by about the square root of the number of trips.
GROWTH_BEYOND_CHANCE = 3
# A run whose share of pauses is further than this from the vehicle's is too short to judge it.
PAUSE_TOLERANCE = 0.03


class TrackRuns(NamedTuple):
    """What the replications saw of one track, with a row for each."""

    cleared: NDArray[np.bool_]  # by stretch: whether each of its queues ran empty
    growth: NDArray[np.float64]
    trips: NDArray[np.float64]
    paused: float  # the mean share of time


def stretches_per_replication(replications: int) -> int:
    return max(math.ceil(LEAST_STRETCHES / replications), 2)


def verdicts(
    plan: Plan, options: ResolvedSimulationOptions, runs: list[TrackRuns], locked: set[int], demand: float
) -> list[Verdict]:
    """By track. Those in `locked` had a transfer in gridlock."""
    is_off = [abs(one.paused - (1 - plan.vehicle.availability)) > PAUSE_TOLERANCE for one in runs]
    found: list[Verdict] = ["unclear" if off else _judge(one) for one, off in zip(runs, is_off, strict=True)]
    if options.stand_places and any(len(stream.trips) > 1 for stream in plan.streams):
        # A full stand keeps an overloaded loop's queues short, and loads pile up in the loops before it.
        # So a loop is known to keep up only if the whole plant does.
        plant = TrackRuns(
            np.all([one.cleared for one in runs], axis=0),
            np.sum([one.growth for one in runs], axis=0),
            np.sum([one.trips for one in runs], axis=0),
            0.0,
        )
        all_do = not (locked or any(is_off) or "falls_behind" in found) and _judge(plant) == "keeps_up"
        behind = locked | {track for track, verdict in enumerate(found) if verdict == "falls_behind"}
        others: Verdict = "keeps_up" if all_do else "unclear"
        return ["falls_behind" if track in behind else others for track in range(len(runs))]
    # A nearly idle loop makes too few trips for the test, and needs none.
    return [
        "keeps_up" if verdict == "unclear" and _is_nearly_idle(plan, options, track, demand) else verdict
        for track, verdict in enumerate(found)
    ]


def _judge(runs: TrackRuns) -> Verdict:
    cleared, trips = runs.cleared, runs.trips.mean()
    if len(cleared) < 2 or trips < LEAST_TRIPS:
        return "unclear"
    least_growth = mean_of(runs.growth).low or 0.0
    if least_growth > GROWTH_BEYOND_CHANCE * math.sqrt(trips):
        return "falls_behind"
    # Allow 10% outliers; otherwise more replications would mean more 'unclear' verdicts.
    exceptions = len(cleared) // 10
    if np.count_nonzero(~cleared.all(axis=1)) <= exceptions:
        return "keeps_up" if cleared.size >= LEAST_STRETCHES else "unclear"
    late_clearings = np.count_nonzero(cleared[:, cleared.shape[1] // 2 :].any(axis=1))
    if late_clearings <= exceptions and least_growth > 0:
        return "falls_behind"
    return "unclear"


def _is_nearly_idle(plan: Plan, options: ResolvedSimulationOptions, number: int, demand: float) -> bool:
    """Whether its vehicles would be free half of the time, even if each load cost the most that one can."""
    track = plan.tracks[number]
    # A load counts as carried for no less than half a lap, or in a fleet than the longest drive.
    if isinstance(track, LoopTrack):
        fetch, least_drive = track.lap, track.lap / 2
    else:
        fetch = least_drive = float(plan.fetches.max(initial=0.0))
    trips = plan.trips_on(number)
    carry = max((t.approach + t.pickup + max(t.drive, least_drive) + t.dropoff for t in trips), default=0)
    worst = (fetch + carry) / plan.vehicle.availability / pace(options)
    # In lanes, further vehicles may only stand in the queue.
    vehicles = 1 if options.traffic == "lanes" else options.shared_fleet or 1
    return bool(demand * plan.trips_per_hour[number] * worst < 1800 * vehicles)
