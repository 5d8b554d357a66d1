"""A plant as a workbook that reads back, and an empty one to fill in."""

from tandem_solver.schema.instance import Instance
from tandem_solver.workbook import Tab, Value, write_workbook

_GUIDE = [
    "How to fill in this workbook",
    "Stations: one row for each place where loads are picked up or delivered, with its position.",
    "Flows: one row for each pair of stations between which loads move. Each direction has its own row.",
    "Routings: one row for each product, with the stations that it visits in order. Add steps as needed.",
    "Fill in Flows, Routings or both. What stands on both sheets is added up.",
    "Settings: the vehicle, and the metric (rectilinear or euclidean). A blank takes the default.",
    "To use other units, change them in the headers.",
    "Check what is read with: tandem convert plant.xlsx",
]
_FEWEST_STEPS = 8
_MOST_STEPS = 200  # in columns; a longer routing needs a row for each step


def template_workbook() -> bytes:
    """An xlsx workbook with headers and no data."""
    return _workbook(None)


def instance_workbook(instance: Instance) -> bytes:
    """The template, filled in with this instance."""
    return _workbook(instance)


def _workbook(instance: Instance | None) -> bytes:
    stations: list[list[Value]] = [[s.id, s.x, s.y] for s in instance.stations] if instance else []
    flows: list[list[Value]] = [[f.source, f.target, f.rate] for f in instance.flows] if instance else []
    vehicle = instance.vehicle if instance else None
    settings: list[list[Value]] = [
        ["Setting", "Value"],
        ["Plant name", instance.name if instance else None],
        ["Metric", instance.metric if instance else "rectilinear"],
        ["Speed (m/s)", vehicle.speed if vehicle else None],
        ["Pickup time (s)", vehicle.pickup_time if vehicle else None],
        ["Drop-off time (s)", vehicle.dropoff_time if vehicle else None],
    ]
    as_text = dict.fromkeys(["Station", "From", "To"], "@")  # so that a typed 0010 or 1-2 stays as typed
    return write_workbook(
        [
            Tab("Read me", [[line] for line in _GUIDE]),
            Tab("Stations", [["Station", "X (m)", "Y (m)"], *stations], as_text),
            Tab("Flows", [["From", "To", "Loads per hour"], *flows], as_text),
            _routings(instance),
            Tab("Settings", settings),
        ]
    )


def _routings(instance: Instance | None) -> Tab:
    routings = instance.routings if instance else []
    longest = max([_FEWEST_STEPS, *(len(routing.stations) for routing in routings)])
    header: list[Value] = ["Product", "Units per hour", "Units per load"]
    rows: list[list[Value]]
    if longest > _MOST_STEPS:
        rows = [
            [f"{number}: {r.product or ''}", r.rate, r.units_per_load, step, station]
            for number, r in enumerate(routings, 1)
            for step, station in enumerate(r.stations, 1)
        ]
        return Tab("Routings", [[*header, "Step", "Station"], *rows])
    steps = [f"Step {number}" for number in range(1, longest + 1)]
    rows = [[r.product, r.rate, r.units_per_load, *r.stations] for r in routings]
    return Tab("Routings", [[*header, *steps], *rows], dict.fromkeys(["Product", *steps], "@"))
