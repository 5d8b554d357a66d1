"""The cheapest way to cover stations exactly with given loops, no two of which cross.

Candidates are sorted by price, and a set of them is a row of bits.
"""

from dataclasses import dataclass

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner, kernel
from tandem_solver.kernels.open.pool import Pool, cross, route_of


@dataclass(frozen=True, eq=False)
class Cover(Bundle):
    loops: Ints
    prices: Floats
    holding: Ints  # by station: the candidates that hold it
    singletons: Ints
    allies: Ints  # by candidate: those that it neither shares a station with nor crosses
    has_allies: Flags
    uncovered: Flags  # by station
    dead_ends: Floats  # by station: one more than how often no candidate was left for it
    usable: Ints  # by depth: the candidates that go with all chosen so far
    untried: Ints  # by depth
    chosen: Ints  # by depth
    best: Ints


@kernel
def list_candidates(pool: Pool, inside: Flags, kept: Ints, cap: float, found: Ints) -> int:
    """Lists the pool's scored loops within `cap` that hold only stations `inside` and cross none `kept`."""
    count = 0
    for loop in range(pool.state.count):
        entry = pool.loops[loop]
        fits = 0 <= entry.workload <= cap and not entry.blocked
        for place in range(entry.size):
            fits = fits and inside[pool.routes[entry.start + place]]
        for place in range(len(kept) if fits else 0):
            fits = fits and not cross(pool, loop, kept[place])
        found[count] = loop
        count += fits
    return count


@kernel
def mark_crossings(pool: Pool, some: Ints, loops: Ints, crossing: Flags) -> None:
    for row in range(len(some)):
        for column in range(len(loops)):
            crossing[row, column] = cross(pool, some[row], loops[column])


@kernel
def cheapest_cover(
    pool: Pool, cover: Cover, max_singletons: int, budget: float, work: int
) -> tuple[bool, int]:
    """Searches depth first for the cheapest cover within `budget`.

    Returns whether `best` holds one, and the work left. Each step branches on the station that the fewest
    candidates can still cover, weighted by its dead ends, so that a hard corner of the floor is not met
    again under every other choice.
    """
    loop_count, stations_left, singletons_left = len(cover.best), 0, max_singletons
    for station in range(len(cover.uncovered)):
        stations_left += cover.uncovered[station]
    depth, spent, found, descended = 0, 0.0, False, True
    while work > 0:
        words = _words_within(cover.prices, budget - spent)
        if descended:
            loops_left = loop_count - depth
            if loops_left == 0 and stations_left == 0 and spent <= budget:
                found, budget = True, spent - 1e-12
                for level in range(loop_count):
                    cover.best[level] = cover.loops[cover.chosen[level]]
            open_ended = 0 < loops_left <= stations_left >= 2 * loops_left - singletons_left
            _branch(cover, depth, words if open_ended else 0, singletons_left > 0)
            work -= 1 + stations_left * words // 128

        candidate = _pop_first(cover.untried[depth], words)
        descended = candidate >= 0 and spent + cover.prices[candidate] <= budget
        if descended:
            if not cover.has_allies[candidate]:
                _find_allies(pool, cover, candidate)
                work -= len(cover.loops) // 16
            for word in range(words):
                cover.usable[depth + 1, word] = cover.usable[depth, word] & cover.allies[candidate, word]
            cover.chosen[depth] = candidate
        elif depth == 0:
            break
        else:
            candidate = cover.chosen[depth - 1]

        step, route = 1 if descended else -1, route_of(pool, cover.loops[candidate])
        depth, spent = depth + step, spent + step * cover.prices[candidate]
        stations_left -= step * len(route)
        singletons_left -= step * (len(route) == 1)
        for place in range(len(route)):
            cover.uncovered[route[place]] = not descended
    return found, work


@inner
def _words_within(prices: Floats, budget: float) -> int:
    words = 0
    while 64 * words < len(prices) and prices[64 * words] <= budget:
        words += 1
    return words


@inner
def _branch(cover: Cover, depth: int, words: int, singleton_allowed: bool) -> None:
    usable = cover.usable[depth]
    for word in range(0 if singleton_allowed else words):
        usable[word] &= ~cover.singletons[word]
    fewest, scarcest = np.inf, 0
    for station in range(len(cover.uncovered)):
        if cover.uncovered[station] and fewest:
            count, word, enough = 0, 0, fewest * cover.dead_ends[station]
            while word < words and count < enough:
                count += _count_bits(usable[word] & cover.holding[station, word])
                word += 1
            if count < enough:
                fewest, scarcest = count / cover.dead_ends[station], station
    cover.dead_ends[scarcest] += words > 0 and fewest == 0
    for word in range(len(usable)):
        cover.untried[depth, word] = usable[word] & cover.holding[scarcest, word] if word < words else 0


@inner
def _find_allies(pool: Pool, cover: Cover, candidate: int) -> None:
    route, allies = route_of(pool, cover.loops[candidate]), cover.allies[candidate]
    for word in range(len(allies)):
        others = cover.usable[0, word]
        for place in range(len(route)):
            others &= ~cover.holding[route[place], word]
        allies[word] = others
        while others:
            if cross(pool, cover.loops[candidate], cover.loops[64 * word + trailing_zeros(others)]):
                allies[word] ^= others & -others
            others &= others - 1
    cover.has_allies[candidate] = True


@inner
def _pop_first(bits: Ints, words: int) -> int:
    for word in range(words):
        if bits[word]:
            first = 64 * word + trailing_zeros(bits[word])
            bits[word] &= bits[word] - 1
            return int(first)
    return -1


@inner
def _count_bits(word: int) -> int:
    bits, count = np.uint64(word), 0
    # LLVM turns this loop into one instruction.
    while bits:
        bits &= bits - np.uint64(1)
        count += 1
    return count
