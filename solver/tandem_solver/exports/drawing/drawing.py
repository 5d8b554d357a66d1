"""The one drawing of a plant, which the report and the web page show too."""

from tandem_solver.exports.delays import ran_in_lanes
from tandem_solver.exports.drawing.design_drawing import draw_design
from tandem_solver.exports.drawing.flow_drawing import draw_flows
from tandem_solver.exports.drawing.traffic_drawing import draw_traffic
from tandem_solver.exports.plan import Plan, check_period
from tandem_solver.exports.simulated import check_fleet, parse_simulation
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance


def draw(
    instance: Instance | Plain,
    result: Result | None = None,
    loop_count: int | None = None,
    *,
    period: str | None = None,
    simulation: Simulation | Plain | None = None,
) -> str:
    """A design as SVG or, without a result, the floor with its flows.

    The design is that with `loop_count` loops: by default the selected one, or else the closest to feasible.
    The figures are those of `period`: by default the busiest, or without a result that with the most loads.
    The `simulation` of a shared fleet in lanes is drawn in place of either, to show where time is lost.
    Raises `InputError` if the result has no such design or period, or is for another instance.
    """
    instance = parse(Instance, instance)
    if (simulated := parse_simulation(simulation)) and ran_in_lanes(simulated):
        check_fleet(instance, simulated, period)
        return draw_traffic(instance, simulated).svg
    if result is not None:
        return draw_design(Plan(instance, result, loop_count, period)).svg
    if period is not None:
        check_period(instance, period)
    return draw_flows(instance, period).svg
