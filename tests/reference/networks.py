"""Routes over transfers, and the workloads that follow from them, on either floor."""

from collections import defaultdict

from tests.reference.aisles import place_transfers
from tests.reference.figures import close, mismatches, spread
from tests.reference.open_floor import conveyor_faults


def network_faults(floor, loops, network, options):
    transfers, on_aisles = network["transfers"], options.get("floor") == "aisles"
    if on_aisles:
        if wrong := list(place_transfers(floor.aisles, loops, transfers)):
            yield from wrong
            return
        ends = {t["id"]: {e["loop"]: ("transfer", t["id"]) for e in t["ends"]} for t in transfers}
        stop = {s: ("station", s) for s in floor.at}
    else:
        ends = {t["id"]: {e["loop"]: e["offset"] for e in t["ends"]} for t in transfers}
        stop = {s: offset for loop in loops.values() for s, offset in loop.offset.items()}
        if len({frozenset(pair) for pair in ends.values()}) < len(transfers):
            yield "two transfers join the same loops"
        for transfer in transfers:
            yield from conveyor_faults(floor, loops, transfer, ends[transfer["id"]], options)
    trips = defaultdict(list)
    if wrong := list(follow_routes(floor, loops, network, stop, ends, trips, options)):
        yield from wrong
        return
    workloads, routes = {}, [(route["from"], route["to"], route["rate"]) for route in network["routes"]]
    for entry in network["loops"]:
        name, loop = entry["id"], loops[entry["id"]]
        workloads[name] = floor.own_handling(set(loop.route), routes)
        if entry.get("time"):
            usual = sum(rate for *_, rate in trips[name]) * floor.handling / 3600 / floor.availability
            yield from time_faults(entry, usual + workloads[name])
        if not on_aisles:
            workloads[name] += sum(loop.workload(trips[name]))
            continue
        polling = [
            (kind, stop_id) for listed in entry["stops"] for kind, stop_id in listed.items() if stop_id
        ]
        if sorted(polling) != sorted(loop.stops):
            yield f"{name} does not poll each of its stations and transfers once"
            return
        workloads[name] += loop.workload(trips[name], polling, floor.handling) / floor.availability
    if workloads.keys() != loops.keys():
        yield "the network does not list every loop"
        return
    yield from mismatches("network ", {e["id"]: e["workload"] for e in network["loops"]}, workloads)
    yield from mismatches("network ", network, spread(workloads.values()))


def time_faults(entry, handling):
    time, driving = entry["time"], entry["workload"] - handling
    expected = {
        "handling": handling,
        "loaded_driving": driving - entry["empty"],
        "empty_driving": entry["empty"],
    }
    yield from mismatches(f"{entry['id']}.time.", time, expected)
    if not 0 <= time["starts_and_turns"] <= driving + 1e-9:
        yield f"the starts and turns of {entry['id']} are no part of its driving"


def follow_routes(floor, loops, network, stop, ends, trips, options):
    """Adds each route's trips to their loops' lists, and yields what is wrong with the routes."""
    home = {s: name for name, loop in loops.items() for s in loop.route}
    carried = defaultdict(list)
    for route in network["routes"]:
        here, at = home[route["from"]], stop[route["from"]]
        for name in route["via"]:
            if here not in ends[name]:
                yield f"route {route['from']} to {route['to']} cannot reach {name} from {here}"
                return
            trips[here].append((at, ends[name][here], route["rate"]))
            (here,) = ends[name].keys() - {here}
            at = ends[name][here]
        if here != home[route["to"]] or route["rate"] < 0:
            yield f"route {route['from']} to {route['to']} does not deliver"
            return
        trips[here].append((at, stop[route["to"]], route["rate"]))
        carried[floor.serves[route["from"]], floor.serves[route["to"]]].append(route["rate"])
    for pair in carried.keys() | floor.flows.keys():
        if not close(sum(carried[pair]), floor.flows.get(pair, 0)):
            yield f"flow {pair} is routed at {sum(carried[pair])}, not {floor.flows.get(pair, 0)}"
        if len(carried[pair]) > 1 and options.get("split_flows") is False:
            yield f"flow {pair} is split"
