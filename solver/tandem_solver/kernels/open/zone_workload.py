"""The workload of one loop, and its zone estimate."""

import numpy as np

from tandem_solver.kernels.arrays import Floats, Ints, Record, record
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.plant import SECONDS_PER_HOUR, PlantArrays, travel
from tandem_solver.schema.limits import MAX_STATIONS


@inner
def shorter_way(start: float, end: float, lap: float) -> float:
    way = abs(end - start)
    return min(way, lap - way)


@inner
def empty_metres(offsets: Floats, surplus: Floats, points: int, eps: float) -> tuple[float, float]:
    """Metres an hour driven empty when polling forward, and when polling backward.

    `offsets` rise, and `offsets[points]` is the first one plus a lap. `surplus` is deliveries less pickups.
    """
    running = weighted = lap = 0.0
    lowest, highest = np.inf, -np.inf
    for point in range(points):
        running += surplus[point]
        gap = offsets[point + 1] - offsets[point]
        # Points at one offset are one point, so the sum counts only once it has passed them all.
        if gap > eps:
            weighted += running * gap
            lap += gap
            lowest, highest = min(lowest, running), max(highest, running)
    if lap == 0:
        return 0.0, 0.0
    return max(weighted - lowest * lap, 0.0), max(highest * lap - weighted, 0.0)


def zone_scratch() -> Record:
    """Point 2k of a loop is its station k, and point 2k + 1 the middle of the leg that follows it."""
    per_point, per_station = (np.float64, 2 * MAX_STATIONS + 1), (np.int64, MAX_STATIONS)
    return record(
        offsets=per_point,
        surplus=per_point,
        gate_x=(np.float64, MAX_STATIONS),
        gate_y=(np.float64, MAX_STATIONS),
        gate_point=per_station,
        visit=np.int64,  # counts the calls, so that `seen` need not be cleared
        seen=per_station,
        point=per_station,  # a member's own point, or an outsider's first nearest gate
        ties=per_station,  # how many gates are equally near an outsider; 0 for a member
        reach=(np.float64, MAX_STATIONS),
    )


@inner
def zone_workload(plant: PlantArrays, route: Ints, scratch: Record) -> tuple[float, float]:
    """The loaded and the empty share of a loop whose outside flows use the nearest gate: a leg's middle."""
    gates = _lay_out(plant, route, scratch)
    offsets, surplus, points = scratch.offsets, scratch.surplus, 2 * len(route)
    lap, loads, metres, own_handling = offsets[points], 0.0, 0.0, 0.0
    for place in range(len(route)):
        here = 2 * place
        own_handling += plant.own_handling[route[place]]
        for row in range(plant.first[route[place]], plant.first[route[place] + 1]):
            partner = plant.partners[row]
            other = partner.station
            if scratch.seen[other] != scratch.visit:
                _find_gates(plant, other, gates, scratch)
            ties = scratch.ties[other]
            # A flow inside the loop is met at both its ends, and counted at its start.
            rate = partner.sent + partner.received if ties else partner.sent
            loads += rate
            surplus[here] += partner.received - partner.sent
            if ties <= 1:
                there = scratch.point[other]
                metres += rate * shorter_way(offsets[here], offsets[there], lap)
                surplus[there] += ties * (partner.sent - partner.received)
                continue
            for gate in range(gates):
                if _gate_distance(plant, other, gate, scratch) <= scratch.reach[other]:
                    there = scratch.gate_point[gate]
                    metres += rate / ties * shorter_way(offsets[here], offsets[there], lap)
                    surplus[there] += (partner.sent - partner.received) / ties
    forward, backward = empty_metres(offsets, surplus, points, plant.eps)
    loaded = max(metres / plant.loaded_speed + loads * (plant.handling + plant.starts) + own_handling, 0.0)
    return loaded / SECONDS_PER_HOUR, min(forward, backward) / plant.speed / SECONDS_PER_HOUR


@inner
def _lay_out(plant: PlantArrays, route: Ints, scratch: Record) -> int:
    """Places the route's points and gates, and returns the number of gates."""
    scratch.visit += 1
    offset, gates = 0.0, 0
    for place in range(len(route)):
        a, b = route[place], route[place + 1 if place + 1 < len(route) else 0]
        leg = travel(plant.euclidean, plant.x[b] - plant.x[a], plant.y[b] - plant.y[a])
        scratch.seen[a], scratch.point[a], scratch.ties[a] = scratch.visit, 2 * place, 0
        scratch.offsets[2 * place], scratch.offsets[2 * place + 1] = offset, offset + leg / 2
        scratch.surplus[2 * place] = scratch.surplus[2 * place + 1] = 0.0
        offset += leg
        if leg > 0 or (offset == 0 and place + 1 == len(route)):
            scratch.gate_x[gates] = (plant.x[a] + plant.x[b]) / 2
            scratch.gate_y[gates] = (plant.y[a] + plant.y[b]) / 2
            scratch.gate_point[gates] = 2 * place + 1
            gates += 1
    scratch.offsets[2 * len(route)] = offset
    return gates


@inner
def _gate_distance(plant: PlantArrays, station: int, gate: int, scratch: Record) -> float:
    dx, dy = scratch.gate_x[gate] - plant.x[station], scratch.gate_y[gate] - plant.y[station]
    return travel(plant.euclidean, dx, dy)


@inner
def _find_gates(plant: PlantArrays, outsider: int, gates: int, scratch: Record) -> None:
    nearest, second, chosen = np.inf, np.inf, 0
    for gate in range(gates):
        distance = _gate_distance(plant, outsider, gate, scratch)
        chosen = gate if distance < nearest else chosen
        second, nearest = min(second, max(nearest, distance)), min(nearest, distance)
    reach, ties = nearest + plant.eps, 1
    if second <= reach:
        ties = 0
        for gate in range(gates):
            ties += _gate_distance(plant, outsider, gate, scratch) <= reach
    scratch.seen[outsider], scratch.point[outsider] = scratch.visit, scratch.gate_point[chosen]
    scratch.ties[outsider], scratch.reach[outsider] = ties, reach
