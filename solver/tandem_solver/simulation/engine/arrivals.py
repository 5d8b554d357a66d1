"""When loads appear."""

import math
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

LOADS_AT_A_TIME = 20_000


def arrivals(
    rates: NDArray[np.float64], hours: float, evenly: bool, random: np.random.Generator
) -> tuple[NDArray[np.float64], NDArray[np.int64]]:
    """The second and the stream of every load, in order of time. `rates` are loads per hour."""
    all_seconds, all_streams = [np.zeros(0)], [np.zeros(0, np.int64)]
    # Without a phase of its own, every evenly spaced stream would start with a load at second 0.
    phases = random.random(len(rates))
    spells = math.ceil(rates.sum() * hours / LOADS_AT_A_TIME)
    for start, end in pairwise(np.linspace(0, hours, spells + 1)):
        if evenly:
            before = np.ceil(rates * start - phases)
            counts = (np.ceil(rates * end - phases) - before).astype(np.int64)
            streams = np.repeat(np.arange(len(rates)), counts)
            rank = np.arange(len(streams)) - (np.cumsum(counts) - counts)[streams]
            times = (before[streams] + rank + phases[streams]) / rates[streams]
        else:
            streams = np.repeat(np.arange(len(rates)), random.poisson(rates * (end - start)))
            times = random.uniform(start, end, len(streams))
        order = np.argsort(times, kind="stable")
        all_seconds.append(times[order] * 3600)
        all_streams.append(streams[order])
    return np.concatenate(all_seconds), np.concatenate(all_streams)
