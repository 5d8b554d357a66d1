"""From a valid design to its network."""

import numpy as np

from tandem_solver.floors.open.conveyors import Neighbours, find_neighbours, graph_of
from tandem_solver.kernels.arrays import Ints
from tandem_solver.kernels.routing.graph import Graph
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.assignment import Assignment
from tandem_solver.routing.careful import route_carefully
from tandem_solver.routing.quick import route_quickly
from tandem_solver.routing.result import describe
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.notice import Violation
from tandem_solver.schema.options import ResolvedOptions
from tandem_solver.schema.result import Network
from tandem_solver.wording import listed


def build_network(
    plant: Plant,
    routes: list[Ints],
    loop_ids: list[str],
    options: ResolvedOptions,
    *,
    careful: bool,
    clock: Clock,
) -> Network | Violation:
    """The network of a valid design, or the violation if `max_conveyor_length` cuts it in two.

    Unless the clock cuts in, it depends on the design and the options alone. Its workloads are always exact
    for the routes that it lists.
    """
    # Numbering the loops by their first stations keeps their given order from deciding any tie.
    order = np.argsort([route[0] for route in routes])
    ids = [loop_ids[loop] for loop in order]
    neighbours = find_neighbours(plant, [routes[loop] for loop in order])
    allowed = neighbours.within(options.max_conveyor_length)
    if options.max_conveyor_length and (cut_off := {ids[loop] for loop in allowed.cut_off()}):
        return _disconnected(
            [name for name in loop_ids if name in cut_off], options.max_conveyor_length, neighbours
        )
    graph = graph_of(plant, allowed)
    routing = route_flows(plant, graph, careful=careful, clock=clock)
    network = describe(plant, neighbours.rings, graph, routing, ids, options.max_workload, careful)
    network.loops = [network.loops[place] for place in np.argsort(order)]
    return network


def route_flows(plant: Plant, graph: Graph, *, careful: bool, clock: Clock) -> Assignment:
    quick = route_quickly(plant, graph, clock)
    return route_carefully(graph, quick, clock) if careful else quick


def _disconnected(loops: list[str], limit: float, neighbours: Neighbours) -> Violation:
    enough = np.ceil((neighbours.length_to_join() - neighbours.rings.eps) * 100) / 100
    message = (
        f"No conveyor of at most {limit:g} m joins {listed(loops)} to the other loops. "
        f"This design needs a max_conveyor_length of {enough:.12g} m."
    )
    return Violation(code="disconnected", message=message, loops=loops)
