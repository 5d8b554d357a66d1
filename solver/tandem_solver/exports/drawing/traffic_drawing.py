"""The aisles under a shared fleet, and where its vehicles wait for each other."""

from math import sqrt
from xml.etree.ElementTree import Element

from tandem_solver.exports.delays import TITLE, Holdup, holdups
from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import SCREEN, Canvas, Drawing, Paper
from tandem_solver.exports.drawing.colours import AISLE_GREY, ALARM
from tandem_solver.exports.drawing.ground import add_ground
from tandem_solver.exports.drawing.labels import boxes_around
from tandem_solver.exports.drawing.marks import Key, add_box, add_label, add_station_mark
from tandem_solver.exports.formatting import amount
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Line, Point
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import counted, percent

_LARGEST = 26  # radius
_SMALLEST = 2
# Minutes an hour. Where even the worst place loses less, all discs stay small.
_LEAST_FOR_LARGEST = 5.0
_LABELLED = 6
_LABEL_SIZE = 12


def draw_traffic(instance: Instance, simulation: Simulation, paper: Paper = SCREEN) -> Drawing:
    canvas = Canvas(Frame(instance), instance.name or TITLE, paper)
    key: Key = [(add_station_mark, "Station"), *add_ground(canvas, instance), *_add_lanes(canvas, instance)]
    found = holdups(instance, simulation)
    full = max([_LEAST_FOR_LARGEST, *(one.minutes for one in found)])
    radii = [max(_SMALLEST, _LARGEST * sqrt(one.minutes / full)) for one in found]
    for holdup, radius in zip(found, radii, strict=True):
        spot = canvas.spot((holdup.x, holdup.y))
        group = svg.add(canvas.picture, "g", data_delay=f"{holdup.minutes:.6g}", data_pin=svg.pin(spot))
        svg.add(group, "title", f"Near {holdup.station}: {amount(holdup.minutes)} minutes lost in each hour")
        _add_disc(group, spot, radius)
    canvas.add_stations({}, {name: name for name in canvas.frame.at})
    for holdup, radius in zip(found[:_LABELLED], radii, strict=False):
        _add_minutes(canvas, holdup, radius)
    if found:
        key.append((_add_disc, "Waiting for other vehicles: minutes lost in each hour"))
    alarms = ["This fleet falls behind."] if simulation.verdict == "falls_behind" else []
    return canvas.finish(_subtitle(simulation, found), alarms, key)


def _subtitle(simulation: Simulation, found: list[Holdup]) -> str:
    fleet = simulation.fleet
    assert fleet and fleet.blocked
    when = f" in the period {simulation.period}" if simulation.period else ""
    worst = f"The worst place is near {found[0].station}." if found else "No vehicle waits for another."
    return (
        f"A shared fleet of {counted(fleet.vehicles, 'vehicle')} loses {percent(fleet.blocked.mean)} of its "
        f"busy time in traffic{when}. {worst}"
    )


def _add_minutes(canvas: Canvas, holdup: Holdup, radius: float) -> None:
    spot, text = canvas.spot((holdup.x, holdup.y)), f"{holdup.minutes:,.1f} min"
    gaps = (0.6 * radius + 1, radius + 2, radius + 8)
    boxes = boxes_around(spot, svg.text_width(text, _LABEL_SIZE) + 6, _LABEL_SIZE + 2, gaps)
    if holdup.minutes >= 0.05 and (box := canvas.space.place(boxes, patience=4)):
        label = svg.add_pin(
            canvas.picture, spot, fill=ALARM, font_weight="bold", font_size=_LABEL_SIZE, text_anchor="middle"
        )
        add_box(label, box, fill="#fff", fill_opacity=0.8, rx=2)
        add_label(label, text, box, _LABEL_SIZE)


def _add_disc(parent: Element, spot: Point, radius: float = 8) -> None:
    x, y = spot
    svg.add(
        parent, "circle", cx=x, cy=y, r=radius, fill=ALARM, fill_opacity=0.3, stroke=ALARM, stroke_width=1
    )


def _add_lanes(canvas: Canvas, instance: Instance) -> Key:
    edges = zip(instance.aisles.edges if instance.aisles else [], canvas.frame.aisles, strict=True)
    if not (lines := [canvas.line(line) for edge, line in edges if edge.lanes == 2 and not edge.one_way]):
        return []
    _add_double_lines(canvas.picture, lines)
    return [(_two_lanes_symbol, "One lane for each direction")]


def _add_double_lines(parent: Element, lines: list[Line]) -> None:
    layer = svg.add(parent, "g", fill="none", stroke_linejoin="round", stroke_linecap="round")
    for colour, width in (AISLE_GREY, 7), ("#fff", 1.5):
        svg.add(layer, "path", d=svg.path(lines), stroke=colour, stroke_width=width)


def _two_lanes_symbol(parent: Element, spot: Point) -> None:
    x, y = spot
    _add_double_lines(parent, [[(x - 11, y), (x + 11, y)]])
