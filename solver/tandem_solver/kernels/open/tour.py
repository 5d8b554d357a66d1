"""The route of a set of stations: its shortest closed tour."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, record
from tandem_solver.kernels.compiled import inner, vectorised
from tandem_solver.kernels.open.long_tour import good_tour
from tandem_solver.kernels.plant import PlantArrays, straight
from tandem_solver.schema.limits import MAX_STATIONS

EXACT_SPOTS = 10


def tour_scratch() -> Record:
    row = (np.int64, MAX_STATIONS + 1)
    return record(
        spot_start=row,
        order=row,
        trial=row,
        x=(np.float64, MAX_STATIONS),
        y=(np.float64, MAX_STATIONS),
        onward=(np.float64, (1 << (EXACT_SPOTS - 1), EXACT_SPOTS)),
    )


@inner
def write_route(plant: PlantArrays, stations: Ints, route: Ints, gaps: Floats, scratch: Record) -> bool:
    """Puts sorted `stations` in route order, and says whether they are in line. `gaps` is room for N x N."""
    x, y, order, spot_start = scratch.x, scratch.y, scratch.order, scratch.spot_start
    spots = 0
    for place in range(len(stations)):
        here_x, here_y = plant.x[stations[place]], plant.y[stations[place]]
        if spots == 0 or here_x != x[spots - 1] or here_y != y[spots - 1]:
            x[spots], y[spots], spot_start[spots], order[spots] = here_x, here_y, place, spots
            spots += 1
    spot_start[spots] = len(stations)

    in_line = _in_line(x, y, spots, plant.eps)
    if spots > 3 and not in_line:
        for a in range(spots):
            for b in range(spots):
                gaps[a * spots + b] = straight(x[a] - x[b], y[a] - y[b])
        if spots <= EXACT_SPOTS:
            _shortest_tour(gaps, spots, order, scratch.onward, plant.eps)
        else:
            good_tour(gaps, spots, order, scratch.trial, plant.eps)

    written = 0
    for step in range(spots):
        for place in range(spot_start[order[step]], spot_start[order[step] + 1]):
            route[written] = stations[place]
            written += 1
    return in_line


@inner
def _in_line(x: Floats, y: Floats, spots: int, eps: float) -> bool:
    dx, dy = x[spots - 1] - x[0], y[spots - 1] - y[0]
    allowed = eps * straight(dx, dy)
    spot = 1
    while spot < spots and abs(dx * (y[spot] - y[0]) - dy * (x[spot] - x[0])) <= allowed:
        spot += 1
    return spot == spots


@vectorised
def _shortest_tour(gaps: Floats, spots: int, order: Ints, onward: Floats, eps: float) -> None:
    """Held and Karp's method. `onward[left, here]` is the way home by the spots in the bit set `left`."""
    everyone = (1 << (spots - 1)) - 1
    for here in range(spots):
        onward[0, here] = gaps[here]
    for left in range(1, everyone + 1):
        for here in range(spots):
            onward[left, here] = np.inf
        for spot in range(1, spots):
            bit = 1 << (spot - 1)
            if left & bit:
                rest, row = onward[left ^ bit, spot], np.uint64(spot * spots)
                # Unsigned indices need no check for negatives, so this loop is vectorised.
                for column in range(np.uint64(spots)):
                    way, known = gaps[row + column] + rest, onward[left, column]
                    onward[left, column] = way if way < known else known

    # Of equally short tours, the one that takes the lowest spot at each step.
    left, here = everyone, 0
    for step in range(1, spots):
        for spot in range(1, spots):
            bit = 1 << (spot - 1)
            if (
                left & bit
                and gaps[here * spots + spot] + onward[left ^ bit, spot] <= onward[left, here] + eps
            ):
                order[step], left, here = spot, left ^ bit, spot
                break
