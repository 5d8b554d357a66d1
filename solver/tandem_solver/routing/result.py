"""A routing in the result's terms."""

import math

import numpy as np

from tandem_solver.kernels.open.conveyors import Rings
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.kernels.routing.paths import Paths, tally
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.assignment import Assignment
from tandem_solver.schema.result import FlowRoute, Network, NetworkLoop, Transfer, TransferEnd
from tandem_solver.selection.objectives import balance, met_limit


def describe(
    plant: Plant,
    rings: Rings,
    graph: Graph,
    routing: Assignment,
    loop_ids: list[str],
    max_workload: float,
    careful: bool,
) -> Network:
    paths = routing.paths
    own, transit, leaving = np.zeros(len(loop_ids)), np.zeros(len(loop_ids)), np.zeros(graph.mate.size)
    tally(graph, paths, own, transit, leaving)
    workloads = [met_limit(workload, max_workload) for workload in routing.workloads]
    rows = zip(loop_ids, workloads, own, transit, routing.empty, routing.forward, strict=True)
    loops = [
        NetworkLoop(
            id=name,
            workload=total,
            own=mine,
            transit=passing,
            empty=empty,
            direction="forward" if forward else "backward",
        )
        for name, total, mine, passing, empty, forward in rows
    ]

    rates = leaving + leaving[graph.mate]
    built = np.flatnonzero((rates > 0) & (graph.end_loop < graph.neighbour))
    transfers = [
        _transfer(plant, rings, loop_ids, f"T{number}", graph.end_loop[end], graph.neighbour[end], rates[end])
        for number, end in enumerate(built, 1)
    ]
    names = np.empty(graph.mate.size, object)
    names[built] = names[graph.mate[built]] = [transfer.id for transfer in transfers]

    headroom = max_workload / max(workloads) - 1 if routing.peak else math.inf
    return Network(
        **balance(workloads),
        routing="careful" if careful else "quick",
        loops=loops,
        transfers=transfers,
        routes=_flow_routes(plant, paths, names[paths.exits].tolist()),
        handovers_per_load=float(leaving.sum() / paths.rate.sum()) if paths.rate.size else 0.0,
        headroom=headroom if math.isfinite(headroom) else None,
    )


def _transfer(
    plant: Plant, rings: Rings, loop_ids: list[str], name: str, a: int, b: int, rate: float
) -> Transfer:
    ends = []
    for own, other in ((a, b), (b, a)):
        x, y, offset = rings.contact[own, other].tolist()
        ends.append(
            TransferEnd(loop=loop_ids[own], offset=offset, x=x + plant.corner[0], y=y + plant.corner[1])
        )
    length = math.dist(rings.contact[a, b, :2], rings.contact[b, a, :2])
    return Transfer(id=name, ends=ends, length=length, rate=rate)


def _flow_routes(plant: Plant, paths: Paths, transfer_ids: list[str]) -> list[FlowRoute]:
    columns = (paths.source, paths.target, paths.rate, paths.begin, paths.stop)
    return [
        FlowRoute(plant.ids[source], plant.ids[target], rate, transfer_ids[begin:stop])
        for source, target, rate, begin, stop in zip(*(column.tolist() for column in columns), strict=True)
    ]
