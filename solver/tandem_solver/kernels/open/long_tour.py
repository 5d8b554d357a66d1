"""Tours of more spots than can be solved exactly: 2-opt and Or-opt from several starts.

`gaps[a * spots + b]` is the distance between two spots. A tour ends with its first spot again.
"""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.compiled import inner

MOST_STARTS = 16
AGREEING_STARTS = 4
WORK = 16_000  # starts times spots squared
LONGEST_SEGMENT = 3


@inner
def good_tour(gaps: Floats, spots: int, order: Ints, trial: Ints, eps: float) -> None:
    """Fills `order`, from spot 0 towards the lower of its two neighbours."""
    shortest, agreeing = np.inf, 0
    for start in range(max(min(WORK // (spots * spots), MOST_STARTS), 1)):
        _insert_shuffled(gaps, spots, trial, start)
        while _two_opt(gaps, spots, trial, eps) | _or_opt(gaps, spots, trial, eps):
            pass
        length = 0.0
        for leg in range(spots):
            length += gaps[trial[leg] * spots + trial[leg + 1]]
        if length < shortest - eps:
            shortest, agreeing = length, 0
            forward = trial[1] < trial[spots - 1]
            for step in range(spots):
                order[step] = trial[step if forward else spots - step]
        agreeing += length <= shortest + eps
        if agreeing == AGREEING_STARTS:
            break


@inner
def _insert_shuffled(gaps: Floats, spots: int, tour: Ints, start: int) -> None:
    """Inserts each spot where it adds least, in an order that depends on `start` alone."""
    for spot in range(1, spots):
        tour[spot + 1] = spot
    tour[0] = tour[1] = 0
    state = start + 1
    for size in range(1, spots):
        state = state * 48271 % 2147483647
        drawn = size + 1 + state % (spots - size)
        spot, tour[drawn] = tour[drawn], tour[size + 1]
        least, after = np.inf, 0
        for leg in range(size):
            a, b = tour[leg], tour[leg + 1]
            added = gaps[spot * spots + a] + gaps[spot * spots + b] - gaps[a * spots + b]
            if added < least:
                least, after = added, leg
        for place in range(size, after, -1):
            tour[place + 1] = tour[place]
        tour[after + 1] = spot


@inner
def _reverse(tour: Ints, low: int, high: int) -> None:
    while low < high:
        tour[low], tour[high] = tour[high], tour[low]
        low, high = low + 1, high - 1


@inner
def _two_opt(gaps: Floats, spots: int, tour: Ints, eps: float) -> bool:
    improved = False
    for first in range(spots - 2):
        for second in range(first + 2, spots):
            a, b, c, d = tour[first] * spots, tour[first + 1], tour[second], tour[second + 1]
            if gaps[a + c] + gaps[b * spots + d] < gaps[a + b] + gaps[c * spots + d] - eps:
                _reverse(tour, first + 1, second)
                improved = True
    return improved


@inner
def _or_opt(gaps: Floats, spots: int, tour: Ints, eps: float) -> bool:
    """Moves short segments onto other legs. The tour's first spot stays where it is."""
    improved = False
    for low in range(1, spots):
        for high in range(low, min(low + LONGEST_SEGMENT, spots)):
            head, tail, before, after = tour[low] * spots, tour[high] * spots, tour[low - 1], tour[high + 1]
            saved = gaps[head + before] + gaps[tail + after] - gaps[before * spots + after] - eps
            for leg in range(spots):
                a, b = tour[leg], tour[leg + 1]
                same_way, turned = gaps[head + a] + gaps[tail + b], gaps[tail + a] + gaps[head + b]
                if min(same_way, turned) - gaps[a * spots + b] < saved and not low - 1 <= leg <= high:
                    if same_way < turned:
                        _reverse(tour, low, high)
                    # Reversing the segment with all up to the leg, then that stretch alone, swaps the two.
                    size = high - low + 1
                    _reverse(tour, min(low, leg + 1), max(high, leg))
                    _reverse(tour, low if leg > high else leg + 1 + size, leg - size if leg > high else high)
                    improved = True
                    break
    return improved
