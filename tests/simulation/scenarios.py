"""Scenarios on aisles whose nodes, stands, polling orders and routes a test lays down itself."""

from itertools import pairwise

from tandem_solver.schema.job.result import Scenario
from tests.plants import AISLE_EXAMPLE, instance_of


def laid_out(data, loops, stands, routes):
    """An instance and its scenario, with every figure 0: the simulation must do without them.

    `loops` is {id: (nodes, polling order)}, `stands` is {id: (edge, at)}, `routes` has (from, to, rate, via).
    """
    owner = {node: name for name, (nodes, _) in loops.items() for node in nodes}
    network = {
        **dict.fromkeys(("peak", "mse", "mad", "handovers_per_load"), 0),
        "headroom": None,
        "routing": "careful",
        "loops": [
            {
                "id": name,
                **dict.fromkeys(("workload", "own", "transit", "empty"), 0),
                "direction": "forward",
                "stops": [{"transfer" if stop in stands else "station": stop} for stop in order],
            }
            for name, (_, order) in loops.items()
        ],
        "transfers": [
            {"id": name, "edge": list(edge), "at": at, "length": 0, "rate": 0}
            | {"ends": [{"loop": owner[node], "offset": 0, "x": 0, "y": 0} for node in edge]}
            for name, (edge, at) in stands.items()
        ],
        "routes": [{"from": a, "to": b, "rate": rate, "via": via} for a, b, rate, via in routes],
    }
    listed = [
        {"id": name, "nodes": list(nodes), "stations": [stop for stop in order if stop not in stands]}
        | {"offsets": [], **dict.fromkeys(("length", "loaded", "empty", "workload"), 0)}
        for name, (nodes, order) in loops.items()
    ]
    scenario = {"loop_count": len(loops), "status": "succeeded", "loops": listed, "network": network}
    return instance_of(data), Scenario.model_validate(scenario)


def worked_example(data=AISLE_EXAMPLE, at=10):
    """The design of docs/aisles.md, for its plant or a variant of it."""
    loops = {"L1": ("abcf", ["A", "B", "C", "T1"]), "L2": ("de", ["T1", "D", "E"])}
    routes = [
        (f["from"], f["to"], f["rate"], ["T1"] if (f["from"] in "DE") != (f["to"] in "DE") else [])
        for f in data["flows"]
    ]
    return laid_out(data, loops, {"T1": ("cd", at)}, routes)


def one_loop(data):
    """Every node in one loop, which polls the stations as they are listed."""
    nodes, order = [n["id"] for n in data["aisles"]["nodes"]], [s["id"] for s in data["stations"]]
    routes = [(f["from"], f["to"], f["rate"], []) for f in data["flows"]]
    return laid_out(data, {"L1": (nodes, order)}, {}, routes)


def scaled(data, factor=1.0, **vehicle):
    flows = [flow | {"rate": flow["rate"] * factor} for flow in data["flows"]]
    return data | {"flows": flows, "vehicle": data["vehicle"] | vehicle}


def steps(vehicle):
    """The state, the seconds and the two ends of each stretch between keyframes."""
    spots = pairwise(zip(vehicle.x, vehicle.y, strict=True))
    for state, (start, end), (p, q) in zip(vehicle.states, pairwise(vehicle.times), spots, strict=False):
        yield state, end - start, p, q


def by_id(rows):
    return {row.id: row for row in rows}


def loaded_shares(simulation):
    return {loop.id: loop.loaded.mean for loop in simulation.loops}
