"""A plant as a workbook that reads back, and an empty one to fill in."""

from collections.abc import Collection

from tandem_solver.readers.cells.sheets import EXACT_NAMES, SETTING, Sheet
from tandem_solver.readers.exact_names import exact_names
from tandem_solver.readers.flows.period_columns import TEMPLATE_HEADER
from tandem_solver.readers.layouts.graphs.tables import DRAWN_EDGES
from tandem_solver.schema.aisles.graph import Aisles
from tandem_solver.schema.plant.instance import Instance, Period
from tandem_solver.schema.plant.vehicle import FIGURES, HANDLING_KEYS
from tandem_solver.workbook import Tab, Value, write_workbook

_GUIDE = [
    "How to fill in this workbook",
    "Stations: one row for each place where loads are picked up or delivered, with its position.",
    "Flows: one row for each pair of stations between which loads move. Each direction has its own row.",
    "Routings: one row for each product, with the stations that it visits in order. Add steps as needed.",
    "Fill in Flows, Routings or both. The loads of both sheets are added up.",
    "Dock of: where a store has several docks, list each as a station. Name the store here and in flows.",
    "Pickup and drop-off time: fill them in beside a station only where they differ from the vehicle's.",
    "Period name: the shift, mix or year that a row belongs to. A row without one counts in every period.",
    "Settings: the vehicle, and the metric (rectilinear or euclidean). A blank takes the default.",
    "Acceleration and turn rate: without them, starts and turns take no time, and workloads are too low.",
    "Availability is the share of the time that a vehicle is not charging or down, from 0 to 1.",
    "Prices are optional. If you give a vehicle price, Tandem looks for the cheapest design.",
    "To use other units, change them in the headers.",
    "Check what is read with: tandem convert plant.xlsx",
]
_STATIONS = ["Station", "X (m)", "Y (m)"]
_TIMES = [FIGURES[key].header for key in HANDLING_KEYS]
_FIGURES = {
    *_TIMES,
    "X (m)",
    "Y (m)",
    "Loads per hour",
    "Units per hour",
    "Units per load",
    "Step",
    "Lanes",
    "Length (m)",
    "Speed (m/s)",
}
_FEWEST_STEPS = 8
_MOST_STEPS = 200  # in columns; a longer routing needs a row for each step


def template_workbook() -> bytes:
    """An xlsx workbook with headers and no data."""
    return _workbook(None)


def instance_workbook(instance: Instance) -> bytes:
    """The template, filled in with this instance."""
    return _workbook(instance)


def is_unfilled_template(sheet: Sheet) -> bool:
    return [cells[:3] for _, cells in sheet.filled_rows()] == [_STATIONS]


def _workbook(instance: Instance | None) -> bytes:
    return write_workbook(
        [
            Tab("Read me", [[line] for line in _GUIDE]),
            _stations(instance),
            _flows(instance),
            _routings(instance),
            _settings(instance),
            *(_aisles(instance.aisles) if instance and instance.aisles else []),
            *(_exact_names(instance) if instance else []),
        ]
    )


def _exact_names(instance: Instance) -> list[Tab]:
    """Most plants have none."""
    header = "These names are read exactly as they are written, with all their spaces"
    rows: list[list[Value]] = [[name] for name in exact_names(instance)]
    return [_tab(EXACT_NAMES, [[header], *rows], [])] if rows else []


def _tab(title: str, rows: list[list[Value]], optional: Collection[str]) -> Tab:
    """A filled sheet leaves out those of the `optional` columns that it does not need."""
    header, *body = rows
    kept = [
        c
        for c, name in enumerate(header)
        if name not in optional or not body or any(row[c] is not None for row in body)
    ]
    # As text, so that a typed 0010 or 1-2 stays as typed.
    formats = {str(name): "@" for name in header if name not in _FIGURES}
    return Tab(title, [[row[c] for c in kept if c < len(row)] for row in rows], formats)


def _stations(instance: Instance | None) -> Tab:
    rows: list[list[Value]] = (
        [[s.id, s.x, s.y, s.dock_of, s.pickup_time, s.dropoff_time, s.node] for s in instance.stations]
        if instance
        else []
    )
    header: list[Value] = [*_STATIONS, "Dock of", *_TIMES, *(["Node"] if instance else [])]
    return _tab("Stations", [header, *rows], ["Dock of", *_TIMES, "Node"])


def _aisles(aisles: Aisles) -> list[Tab]:
    nodes: list[list[Value]] = [[node.id, node.x, node.y] for node in aisles.nodes]
    has_two_lanes = any(edge.lanes == 2 for edge in aisles.edges)
    optional = ["Edge", "Back id", "Length (m)", "Speed (m/s)", "Stands allowed", "Corners (m)", "Lanes"]
    edges: list[list[Value]] = [
        [
            edge.source,
            edge.target,
            "yes" if edge.one_way else "no",
            edge.id,
            edge.back_id,
            edge.length,
            edge.speed,
            None if edge.transfers else "no",
            "; ".join(f"{x!r} {y!r}" for x, y in edge.points) or None,
            edge.lanes if has_two_lanes else None,
        ]
        for edge in aisles.edges
    ]
    return [
        _tab("Nodes", [["Node", *_STATIONS[1:]], *nodes], []),
        _tab(
            DRAWN_EDGES if aisles.drawn else "Aisles",
            [["From node", "To node", "One way", *optional], *edges],
            optional,
        ),
    ]


def _demands(instance: Instance | None) -> list[tuple[str | None, Instance | Period]]:
    return [(None, instance), *((period.name, period) for period in instance.periods)] if instance else []


def _flows(instance: Instance | None) -> Tab:
    rows: list[list[Value]] = []
    for name, demand in _demands(instance):
        rows += [[flow.source, flow.target, flow.rate, name] for flow in demand.flows]
        if instance and name and not demand.flows:
            # A row that moves nothing keeps the period, and its place in the order.
            anywhere = next(iter(instance.docks()))
            rows.append([anywhere, anywhere, 0, name])
    return _tab("Flows", [["From", "To", "Loads per hour", TEMPLATE_HEADER], *rows], [TEMPLATE_HEADER])


def _routings(instance: Instance | None) -> Tab:
    routings = [(name, routing) for name, demand in _demands(instance) for routing in demand.routings]
    longest = max([_FEWEST_STEPS, *(len(routing.stations) for _, routing in routings)])
    header: list[Value] = ["Product", "Units per hour", "Units per load", TEMPLATE_HEADER]
    rows: list[list[Value]]
    if longest > _MOST_STEPS:
        header += ["Step", "Station"]
        rows = [
            [f"{number}: {r.product or ''}", r.rate, r.units_per_load, name, step, station]
            for number, (name, r) in enumerate(routings, 1)
            for step, station in enumerate(r.stations, 1)
        ]
    else:
        header += [f"Step {number}" for number in range(1, longest + 1)]
        rows = [[r.product, r.rate, r.units_per_load, name, *r.stations] for name, r in routings]
    return _tab("Routings", [header, *rows], [TEMPLATE_HEADER])


def _settings(instance: Instance | None) -> Tab:
    vehicle, costs = (instance.vehicle, instance.costs) if instance else (None, None)
    rows: list[list[Value]] = [
        [SETTING, "Value"],
        ["Plant name", instance.name if instance else None],
        ["Metric", instance.metric if instance else "rectilinear"],
        *([figure.header, getattr(vehicle, key, None)] for key, figure in FIGURES.items()),
        ["Availability", vehicle.availability if vehicle else None],
        ["Vehicle price", costs.vehicle if costs else None],
        ["Transfer price", costs.transfer if costs else None],
        ["Conveyor price per metre", costs.conveyor_per_metre if costs else None],
        ["Currency", costs.currency if costs else None],
    ]
    return Tab("Settings", rows)
