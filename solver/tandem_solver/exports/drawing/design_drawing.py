"""A design on its floor: tracks, transfers and workloads."""

from functools import partial
from itertools import pairwise
from math import dist
from xml.etree.ElementTree import Element

import numpy as np

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.badges import Badges, enclosed
from tandem_solver.exports.drawing.canvas import SCREEN, Canvas, Drawing, Paper
from tandem_solver.exports.drawing.changes import add_highlights, add_old_places
from tandem_solver.exports.drawing.colours import PALETTE
from tandem_solver.exports.drawing.ground import add_ground
from tandem_solver.exports.drawing.labels import Box
from tandem_solver.exports.drawing.marks import Key, add_arrowhead, add_box, add_station_mark
from tandem_solver.exports.drawing.transfers import TransferMarks
from tandem_solver.exports.drawing.violations import add_violations
from tandem_solver.exports.floors.track import Track
from tandem_solver.exports.formatting import amount
from tandem_solver.exports.geometry import Line, Point, between
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.schema.aisles.graph import length_of
from tandem_solver.wording import counted, percent

_TRACK_WIDTH = 3
_BAND_WIDTH = 13
_TINT = 0.13
_LANE_TINT = 0.3
_ARROW_SIZE = 7
# A loop that is merely overloaded can be built, and its badge says so. One with these faults cannot.
_UNSOUND = ("overlap", "clearance", "unreachable")


def draw_design(plan: Plan, paper: Paper = SCREEN) -> Drawing:
    canvas = Canvas(plan.frame, plan.instance.name or "Tandem design", paper)
    key: Key = [(add_station_mark, "Station"), *add_ground(canvas, plan.instance)]
    tracks = {
        loop: Track([canvas.line(line) for line in track.lines], track.is_ring, canvas.line(track.spots))
        for loop, track in plan.tracks.of_loops().items()
    }
    changed = add_highlights(canvas, plan)
    layer = svg.add(canvas.picture, "g", stroke_linejoin="round")
    groups = {loop: _add_loop(canvas, layer, plan, loop, track) for loop, track in tracks.items()}
    changed += add_old_places(canvas, plan)
    transfers = TransferMarks(canvas, plan)
    broken = add_violations(canvas, plan)
    polled = [loop for loop in plan.network_loops if tracks[loop].is_ring]
    for loop in polled:
        _add_arrows(canvas, groups[loop], tracks[loop].lines[0], plan.colours[loop])
    badges = Badges(canvas, plan, tracks)
    canvas.add_stations({station: plan.colours[loop] for station, loop in plan.loop_of.items()}, _tips(plan))
    badges.finish()
    transfers.add_names()

    if any(track.lines for track in tracks.values()):
        meaning = "Loop, and its direction when empty" if polled else "Loop of one vehicle"
        key.append((partial(_track_symbol, bool(polled)), meaning))
        if width := _lane_width(plan):
            key.append((_lane_symbol, f"Lane at the vehicle's width, {width:g} m"))
    key += [*transfers.key(), *changed, *broken]
    if plan.workloads:
        key.append((_badge_symbol, f"Workload, {plan.estimate}"))
    return canvas.finish(headline(plan), alarms(plan), key)


def _tips(plan: Plan) -> dict[str, str]:
    docks = {one.id: f", a dock of {one.dock_of}" for one in plan.instance.stations if one.dock_of}
    return {name: f"{name}{docks.get(name, '')}, in loop {loop}" for name, loop in plan.loop_of.items()}


def _add_loop(canvas: Canvas, layer: Element, plan: Plan, loop: str, track: Track) -> Element:
    colour, lap = plan.colours[loop], plan.laps[loop]
    group = svg.add(layer, "g", data_loop=loop, stroke=colour)
    facts = [counted(len(lap.offsets), "station")]
    if lap.length is not None:
        facts.append(f"{amount(lap.length)} m a lap")
    if loop in plan.workloads:
        facts.append(f"workload {percent(plan.workloads[loop], plan.limit)} ({plan.estimate})")
    svg.add(group, "title", f"Loop {loop}: {', '.join(facts)}")

    look: dict[str, svg.Value] = {"stroke_width": _TRACK_WIDTH}
    if any(v.code in _UNSOUND and loop in v.loops for v in plan.scenario.violations):
        look["stroke_dasharray"] = "9 4"
    tinted: dict[str, svg.Value] = look | {"fill": colour, "fill_opacity": _TINT}
    if track.is_ring:
        svg.add(group, "polygon", None, points=svg.points(track.lines[0][:-1]), **tinted)
    elif track.lines:
        lines = svg.path(track.lines)
        ends = "butt" if "stroke_dasharray" in look else "round"  # round ones would close the gaps
        svg.add(group, "path", None, d=lines, fill="none", stroke_linecap=ends, **look)
        # Beside a lane that is to scale, the band only makes the loop easy to point at.
        tint = 0 if _lane_width(plan) else _TINT
        _add_band(group, track, stroke_width=_BAND_WIDTH, stroke_opacity=tint)
    if track.lines and (width := _lane_width(plan)):
        _add_band(group, track, stroke_width=width * canvas.scale, stroke_opacity=_LANE_TINT, data_lane="")
    for x, y in track.spots:
        svg.add(group, "circle", None, cx=x, cy=y, r=10, data_pin=svg.pin((x, y)), **tinted)
        canvas.space.take(Box(x, y, 18, 18))
    canvas.space.trace(track.lines)
    return group


def _lane_width(plan: Plan) -> float | None:
    return plan.instance.vehicle.width if plan.instance.vehicle else None


def _add_band(group: Element, track: Track, **look: svg.Value) -> None:
    svg.add(group, "path", None, d=svg.path(track.lines), fill="none", stroke_linecap="round", **look)


def _add_arrows(canvas: Canvas, group: Element, ring: Line, colour: str) -> None:
    runs = sorted((run for run in pairwise(ring) if dist(*run)), key=lambda run: -dist(*run))
    if not runs:
        return
    lap = length_of(ring)
    apart = min(max(lap / 8, 30), 130)
    if enclosed(ring).area < 2 * lap:
        # Out and back look like one line, on which opposed arrows would say nothing. Show the way out.
        home = min(runs, key=lambda run: (ring[0] not in run, -dist(*run)))
        runs = [run for run in runs if np.dot(np.subtract(*run), np.subtract(*home)) < 0]
    places = [(between(p, q, share), p, q) for p, q in runs for share in (0.5, 0.25, 0.75)]
    drawn: list[Point] = []
    # A cramped loop makes do with less room around its arrow, and at worst with none.
    for room in 14, 6, 0:
        for spot, p, q in places:
            fits = not room or (dist(p, q) > room and canvas.space.is_free(Box(*spot, room, room)))
            if fits and all(dist(spot, other) > apart for other in drawn):
                add_arrowhead(group, spot, (q[0] - p[0], q[1] - p[1]), _ARROW_SIZE, colour)
                canvas.space.take(Box(*spot, 10, 10))
                drawn.append(spot)
        if drawn:
            return


def _track_symbol(with_arrow: bool, parent: Element, spot: Point) -> None:
    x, y = spot
    svg.add_line(parent, (x - 14, y), (x + 14, y), stroke=PALETTE[0], stroke_width=_TRACK_WIDTH)
    if with_arrow:
        add_arrowhead(parent, spot, (1, 0), _ARROW_SIZE, PALETTE[0])


def _lane_symbol(parent: Element, spot: Point) -> None:
    add_box(parent, Box(*spot, 28, 10), fill=PALETTE[0], fill_opacity=_LANE_TINT)


def _badge_symbol(parent: Element, spot: Point) -> None:
    add_box(parent, Box(*spot, 26, 16), rx=8, fill="#fff", stroke=PALETTE[0], stroke_width=1.6)
    svg.add(parent, "text", "%", x=spot[0], y=spot[1] + 4, text_anchor="middle")
