"""Whether a design can be scored while a caller waits."""

from tandem_solver.routing.work import routing_seconds
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.plant.instance import Instance

QUICK_SECONDS = 1.0
SECONDS_PER_FLOW = 2e-5
SECONDS_PER_STATION_PAIR = 2e-7


def can_evaluate_at_once(instance: Instance, design: Design, options: Options | None = None) -> bool:
    """Whether evaluating takes under about a second, once the kernels are compiled."""
    options = options or Options()
    stations = len(instance.stations)
    flows = len(instance.flows) + sum(len(routing.stations) for routing in instance.routings)
    careful = options.algorithm == "auto" if options.transit is None else options.transit
    preparing = flows * SECONDS_PER_FLOW + stations**2 * SECONDS_PER_STATION_PAIR
    routing = routing_seconds(stations, min(flows, stations**2), len(design.loops), careful)
    return not options.target and preparing + routing < QUICK_SECONDS
