"""Costs and the shared fleet."""

import math
from itertools import product

from scipy.optimize import linprog
from scipy.sparse import eye, kron, vstack

from tests.reference.figures import mismatches
from tests.reference.floor import Floor


def cost_faults(prices, scenario):
    transfers = scenario["network"]["transfers"]
    parts = {
        "vehicles": prices["vehicle"] * scenario["loop_count"],
        "transfers": prices.get("transfer", 0) * len(transfers),
        "conveyors": prices.get("conveyor_per_metre", 0) * sum(t["length"] for t in transfers),
    }
    yield from mismatches("cost.", scenario.get("cost") or {}, {**parts, "total": sum(parts.values())})


def shared_fleet(floor, options):
    """Vehicle-hours an hour for one fleet that serves every station."""
    flows = floor.nearest_flows
    if not flows:
        return dict.fromkeys(("loaded", "empty_least", "empty_random"), 0.0)
    used = sorted({s for pair in flows for s in pair})

    def times(motion):
        if options.get("floor") != "aisles":
            far = {(a, b): floor.distance(floor.at[a], floor.at[b]) for a in used for b in used}
            return {pair: motion.run(metres, metres / motion.speed) for pair, metres in far.items()}
        node = floor.aisles.node_of
        reach = {a: floor.aisles.lawful.times_from(node[a], motion) for a in used}
        return {(a, b): reach[a][node[b]] for a in used for b in used}

    time, loaded = times(floor.motion[False]), times(floor.motion[True])
    delivered, picked = (
        [sum(r for pair, r in flows.items() if pair[end] == s) for s in used] for end in (1, 0)
    )
    row, unit = [[1] * len(used)], eye(len(used))
    # The solver's usual tolerance shows in a plant whose pickups and deliveries all but cancel.
    sums, exactly = vstack([kron(unit, row), kron(row, unit)]), {"primal_feasibility_tolerance": 1e-10}
    least = linprog(list(time.values()), A_eq=sums, b_eq=delivered + picked, options=exactly).fun
    seconds = {
        "loaded": sum(rate * (loaded[pair] + floor.handling) for pair, rate in flows.items()),
        "empty_least": least,
        "empty_random": sum(
            t * d * p for t, (d, p) in zip(time.values(), product(delivered, picked), strict=True)
        )
        / sum(picked),
    }
    work = {key: value / 3600 / floor.availability for key, value in seconds.items()}
    work["loaded"] += floor.own_handling(floor.at, [(*pair, rate) for pair, rate in flows.items()])
    return work


def shared_fleet_faults(instance, reported, options):
    period = next((p for p in instance.get("periods") or [] if p["name"] == reported.get("period")), None)
    work = shared_fleet(Floor(instance, period), options)
    usable = options["max_workload"] * options.get("traffic_factor", 0.85)
    for key, empty in ("vehicles_least", "empty_least"), ("vehicles_most", "empty_random"):
        work[key] = math.ceil((work["loaded"] + work[empty]) / usable - 1e-9)
    yield from mismatches("shared_fleet.", reported, work)
