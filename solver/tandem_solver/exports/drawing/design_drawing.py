"""A design on its floor: guide paths, polling directions, transfers and workloads."""

from itertools import pairwise
from math import dist
from xml.etree.ElementTree import Element

import numpy as np

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.badges import Badges, enclosed
from tandem_solver.exports.drawing.canvas import (
    Canvas,
    Symbol,
    add_arrowhead,
    add_box,
    add_label,
    add_station_mark,
)
from tandem_solver.exports.drawing.colours import INK, MUTED, PALETTE
from tandem_solver.exports.drawing.labels import Box, boxes_around
from tandem_solver.exports.drawing.staircase import Point, between
from tandem_solver.exports.formatting import amount, shortened
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.wording import counted, percent

_TRACK_WIDTH = 3
_ARROW_SIZE = 7
_TRANSFER_SIZE = 9.5


def draw_design(plan: Plan) -> str:
    canvas = Canvas(plan.frame, plan.instance.name or "Tandem design")
    tracks = {name: [canvas.spot(stop.point) for stop in plan.polling_order(name)] for name in plan.paths}
    loops = _add_loops(canvas, plan, tracks)
    transfers = _add_conveyors(canvas, plan)
    for name in plan.network_loops:
        _add_arrows(canvas, loops[name], tracks[name], plan.colours[name])
    badges = Badges(canvas, plan, tracks)
    tips = {station: f"{station}, in loop {loop}" for station, loop in plan.loop_of.items()}
    canvas.add_stations({station: plan.colours[loop] for station, loop in plan.loop_of.items()}, tips)
    badges.finish()
    for transfer, group, (p, q) in zip(plan.transfers, transfers, plan.conveyors, strict=True):
        _add_transfer_name(canvas, group, transfer.id, canvas.spot(p), canvas.spot(q))

    key: list[tuple[Symbol, str]] = [(add_station_mark, "Station")]
    if plan.network_loops:
        key += [(_track_symbol, "Guide path and polling direction"), (_conveyor_symbol, "Transfer conveyor")]
    key.append((_badge_symbol, f"Workload, {plan.estimate}"))
    return canvas.finish(headline(plan), alarms(plan), key)


def _add_loops(canvas: Canvas, plan: Plan, tracks: dict[str, list[Point]]) -> dict[str, Element]:
    layer = svg.add(canvas.picture, "g", stroke_width=_TRACK_WIDTH, stroke_linejoin="round")
    # A loop that is merely overloaded can be built, and its badge says so. These cannot.
    unsound = {
        name for v in plan.scenario.violations if v.code in ("overlap", "clearance") for name in v.loops
    }
    groups = {}
    for loop in plan.scenario.loops:
        colour, track = plan.colours[loop.id], tracks[loop.id]
        group = groups[loop.id] = svg.add(layer, "g", data_loop=loop.id, stroke=colour)
        workload = percent(plan.workloads[loop.id], plan.limit)
        size = f"{counted(len(loop.stations), 'station')}, {amount(loop.length)} m a lap"
        svg.add(group, "title", f"Loop {loop.id}: {size}, workload {workload} ({plan.estimate})")
        if len(track) == 1:
            outline = svg.add(group, "circle", cx=track[0][0], cy=track[0][1], r=10)
            canvas.space.take(Box(*track[0], 18, 18))
        else:
            outline = svg.add(group, "polygon", points=svg.points(track))
        outline.attrib |= {"fill": colour, "fill-opacity": "0.13"}
        if loop.id in unsound:
            outline.set("stroke-dasharray", "9 4")
        for p, q in pairwise([*track, track[0]]):
            canvas.space.trace(p, q)
    return groups


def _add_conveyors(canvas: Canvas, plan: Plan) -> list[Element]:
    layer = svg.add(canvas.picture, "g", font_size=_TRANSFER_SIZE, text_anchor="middle", fill=MUTED)
    groups = []
    for transfer, ends in zip(plan.transfers, plan.conveyors, strict=True):
        p, q = map(canvas.spot, ends)
        groups.append(svg.add(layer, "g", data_transfer=transfer.id))
        joined = " and ".join(end.loop for end in transfer.ends)
        size = f"{amount(transfer.length)} m, {amount(transfer.rate)} loads/h"
        svg.add(groups[-1], "title", f"Transfer {transfer.id} between {joined}: {size}")
        _add_conveyor(groups[-1], p, q)
        canvas.space.trace(p, q)
        for end in p, q:
            canvas.space.take(Box(*end, 5, 5))
    return groups


def _add_conveyor(parent: Element, p: Point, q: Point) -> None:
    svg.add_line(parent, p, q, stroke=MUTED, stroke_width=4, stroke_dasharray="1.6 2.2")
    for end in p, q:
        add_box(parent, Box(*end, 7, 7), fill=INK)


def _add_transfer_name(canvas: Canvas, group: Element, name: str, p: Point, q: Point) -> None:
    """Left out where there is no room: the tables name every transfer by its loops."""
    name = shortened(name, 12)
    width, height = svg.text_width(name, _TRANSFER_SIZE) + 2, _TRANSFER_SIZE + 1
    spots = (between(p, q, share) for share in (0.5, 0.35, 0.65))
    boxes = (box for spot in spots for box in boxes_around(spot, width, height, [3]))
    if box := canvas.space.place((box for box in boxes if not canvas.space.covers_line(box)), patience=0):
        add_label(group, name, box, _TRANSFER_SIZE)


def _add_arrows(canvas: Canvas, group: Element, track: list[Point], colour: str) -> None:
    runs = sorted((run for run in pairwise([*track, track[0]]) if dist(*run)), key=lambda run: -dist(*run))
    if not runs:
        return
    lap = sum(dist(*run) for run in runs)
    apart = min(max(lap / 8, 30), 130)
    if enclosed(track).area < 2 * lap:
        # Out and back look like one line, on which opposed arrows would say nothing. Show the way out.
        home = min(runs, key=lambda run: (track[0] not in run, -dist(*run)))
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


def _track_symbol(parent: Element, spot: Point) -> None:
    x, y = spot
    svg.add_line(parent, (x - 14, y), (x + 14, y), stroke=PALETTE[0], stroke_width=_TRACK_WIDTH)
    add_arrowhead(parent, spot, (1, 0), _ARROW_SIZE, PALETTE[0])


def _conveyor_symbol(parent: Element, spot: Point) -> None:
    _add_conveyor(parent, (spot[0] - 11, spot[1]), (spot[0] + 11, spot[1]))


def _badge_symbol(parent: Element, spot: Point) -> None:
    add_box(parent, Box(*spot, 26, 16), rx=8, fill="#fff", stroke=PALETTE[0], stroke_width=1.6)
    svg.add(parent, "text", "%", x=spot[0], y=spot[1] + 4, font_size=11, text_anchor="middle")
