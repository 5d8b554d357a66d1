"""The tables of a simulation."""

from tandem_solver.exports import delays, simulated
from tandem_solver.exports.operation import standing
from tandem_solver.exports.tables.sheet import AMOUNT, SHARE, WHOLE, Columns, Row, sheet, spread
from tandem_solver.schema.job.simulation import SimulatedFlow, Simulation
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.workbook import Tab


def simulation_tables(instance: Instance, simulation: Simulation) -> list[Tab]:
    tables = [_buffers(simulation), flow_table("Lead times", simulation.flows), _vehicles(simulation)]
    return [*tables, _delays(instance, simulation)] if delays.ran_in_lanes(simulation) else tables


def _buffers(simulation: Simulation) -> Tab:
    columns: Columns = dict.fromkeys(
        ("buffer", "kind", "loop", "places for 95% of loads", "most places in use")
    )
    rows: list[Row] = [
        [buffer.id, kind, buffer.loop, buffer.places, buffer.most_places, buffer.loads, *spread(buffer.wait)]
        for kind, buffer in simulated.buffers(simulation)
    ]
    return sheet("Buffers", columns | {"loads seen": None} | _time_columns("wait"), rows)


def flow_table(title: str, flows: list[SimulatedFlow]) -> Tab:
    columns: Columns = dict.fromkeys(("from", "to", "loads seen")) | _time_columns("lead time")
    rows: list[Row] = [[flow.source, flow.target, flow.loads, *spread(flow.lead_time)] for flow in flows]
    if any(flow.on_time for flow in flows):
        columns["on time"] = SHARE
        rows = [[*row, spread(flow.on_time)[0]] for row, flow in zip(rows, flows, strict=True)]
    return sheet(title, columns, rows)


def _vehicles(simulation: Simulation) -> Tab:
    columns: Columns = {"loop": None, "verdict": None, "busy": SHARE, "loaded": SHARE, "blocked": SHARE}
    columns |= {"trips an hour": AMOUNT} | _time_columns("wait")
    blocked = spread(simulation.fleet.blocked if simulation.fleet else None)[0]
    rows: list[Row] = []
    for loop in simulation.loops:
        busy = simulation.fleet.workload if simulation.fleet else loop.busy
        row: Row = [loop.id, standing(simulation, loop), spread(busy)[0], loop.loaded.mean, blocked]
        rows.append([*row, loop.trips_per_hour.mean, *spread(loop.wait)])
    return sheet("Simulated vehicles", columns, rows)


def _delays(instance: Instance, simulation: Simulation) -> Tab:
    columns: Columns = dict.fromkeys(("x (m)", "y (m)", "minutes lost an hour"), AMOUNT)
    rows: list[Row] = [[*holdup] for holdup in delays.holdups(instance, simulation)]
    return sheet("Delays", columns | {"nearest station": None}, rows)


def _time_columns(name: str) -> Columns:
    return dict.fromkeys((f"mean {name} (s)", "95% interval from (s)", "95% interval to (s)"), WHOLE)
