"""The floor with its flows, before there is a design."""

from heapq import nlargest
from math import dist, fsum
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import SCREEN, Canvas, Drawing, Paper
from tandem_solver.exports.drawing.colours import PALETTE
from tandem_solver.exports.drawing.ground import add_ground
from tandem_solver.exports.drawing.marks import Key, add_arrowhead, add_station_mark
from tandem_solver.exports.formatting import amount
from tandem_solver.exports.frame import Frame
from tandem_solver.exports.geometry import Point, between
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import counted, percent

_LEAST_SHOWN = 250
_WIDEST = 7
_ALONG = (0, 0.1, 0.3, 0.5, 0.7, 0.9, 1)


def draw_flows(instance: Instance, period: str | None = None, paper: Paper = SCREEN) -> Drawing:
    """A flow to or from a hub is drawn at its nearest dock."""
    period = period or instance.heaviest_period()
    frame, rates = Frame(instance), instance.nearest_rates(period)
    canvas = Canvas(frame, instance.name or "Stations and flows", paper)
    key: Key = [(add_station_mark, "Station"), *add_ground(canvas, instance)]
    shown = nlargest(max(_LEAST_SHOWN, len(frame.at)), rates, key=rates.__getitem__)
    layer = svg.add(canvas.picture, "g")
    for source, target in reversed(shown):
        p, q = canvas.spot(frame.at[source]), canvas.spot(frame.at[target])
        if dist(p, q) > 1:
            rate = rates[source, target]
            group = _add_flow(layer, p, q, rate / rates[shown[0]])
            arc = [between(between(p, _bow(p, q), t), between(_bow(p, q), q, t), t) for t in _ALONG]
            canvas.space.trace([arc])
            svg.add(group, "title", f"{source} to {target}: {amount(rate)} loads/h")

    sent, received = dict.fromkeys(frame.at, 0.0), dict.fromkeys(frame.at, 0.0)
    for (source, target), rate in rates.items():
        sent[source] += rate
        received[target] += rate
    tips = {
        name: f"{name}: {amount(sent[name])} loads/h out, {amount(received[name])} in" for name in frame.at
    }
    canvas.add_stations({}, tips)

    total = fsum(rates.values())
    subtitle = (
        f"{counted(len(frame.at), 'station')}, {counted(len(rates), 'flow')}, {amount(total)} loads an hour."
    )
    if period:
        subtitle = f"Period {period}: {subtitle}"
    if len(shown) < len(rates):
        share = percent(fsum(rates[pair] for pair in shown) / total, digits=0)
        subtitle += f" The heaviest {len(shown):,} flows are drawn: {share} of the loads."
    if shown:
        key.append(
            (
                _flow_symbol,
                f"Flow (wider means more loads): the heaviest is {amount(rates[shown[0]])} loads/h",
            )
        )
    return canvas.finish(subtitle, [], key)


def _bow(p: Point, q: Point) -> Point:
    """The control point of an arc that bows to its left, so that the flow back has a place of its own."""
    share, (x, y) = min(0.16, 70 / dist(p, q)), between(p, q, 0.5)
    return x + share * (q[1] - p[1]), y - share * (q[0] - p[0])


def _add_flow(parent: Element, p: Point, q: Point, weight: float) -> Element:
    heading, control = (q[0] - p[0], q[1] - p[1]), _bow(p, q)
    width = 0.8 + (_WIDEST - 0.8) * weight
    group = svg.add(parent, "g", opacity=0.3 + 0.4 * weight)
    curve = f"M{svg.points([p])}Q{svg.points([control, q])}"
    svg.add(group, "path", d=curve, fill="none", stroke=PALETTE[0], stroke_width=width)
    add_arrowhead(group, between(between(p, q, 0.5), control, 0.5), heading, 3.5 + width, PALETTE[0])
    return group


def _flow_symbol(parent: Element, spot: Point) -> None:
    _add_flow(parent, (spot[0] - 14, spot[1] + 2), (spot[0] + 14, spot[1] + 2), 0.4)
