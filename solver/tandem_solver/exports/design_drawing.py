"""A design on its floor: guide paths, polling directions, transfers and workloads."""

from collections.abc import Iterator
from itertools import pairwise
from math import dist
from xml.etree.ElementTree import Element

import numpy as np
import shapely

from tandem_solver.exports import svg
from tandem_solver.exports.colours import ALARM, INK, MUTED, PALETTE
from tandem_solver.exports.figures import amount, percent, shortened
from tandem_solver.exports.labels import Box, boxes_around
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.sheet import Sheet, Symbol, add_arrowhead, add_box, add_station_mark
from tandem_solver.exports.staircase import Point, between
from tandem_solver.exports.verdict import alarms, headline
from tandem_solver.wording import counted

_TRACK_WIDTH = 3
_ARROW_SIZE = 7
_ARROW_EVERY = 170
_TRANSFER_SIZE = 9.5


def draw_design(plan: Plan) -> str:
    sheet = Sheet(plan.floor, plan.instance.name or "Tandem design")
    tracks = {name: [sheet.spot(stop.point) for stop in plan.polling_order(name)] for name in plan.paths}
    loops = _add_loops(sheet, plan, tracks)
    transfers = _add_conveyors(sheet, plan)
    for name in plan.network_loops:
        _add_arrows(sheet, loops[name], tracks[name], plan.colours[name])
    tips = {station: f"{station}, in loop {loop}" for station, loop in plan.loop_of.items()}
    sheet.add_stations({station: plan.colours[loop] for station, loop in plan.loop_of.items()}, tips)
    for name, track in tracks.items():
        _add_badge(sheet, plan, name, track)
    for transfer, group, (p, q) in zip(plan.transfers, transfers, plan.conveyors, strict=True):
        _add_transfer_name(sheet, group, transfer.id, sheet.spot(p), sheet.spot(q))

    key: list[tuple[Symbol, str]] = [(add_station_mark, "Station")]
    if plan.network_loops:
        key += [(_track_symbol, "Guide path and polling direction"), (_conveyor_symbol, "Transfer conveyor")]
    key.append((_badge_symbol, f"Workload, {plan.estimate}"))
    return sheet.finish(headline(plan), alarms(plan), key)


def _add_loops(sheet: Sheet, plan: Plan, tracks: dict[str, list[Point]]) -> dict[str, Element]:
    layer = svg.add(sheet.picture, "g", stroke_width=_TRACK_WIDTH, stroke_linejoin="round")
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
            sheet.space.take(Box(*track[0], 18, 18))
        else:
            outline = svg.add(group, "polygon", points=svg.points(track))
        outline.attrib |= {"fill": colour, "fill-opacity": "0.13"}
        if loop.id in unsound:
            outline.set("stroke-dasharray", "9 4")
        for p, q in pairwise([*track, track[0]]):
            sheet.space.trace(p, q)
    return groups


def _add_conveyors(sheet: Sheet, plan: Plan) -> list[Element]:
    layer = svg.add(sheet.picture, "g", font_size=_TRANSFER_SIZE, text_anchor="middle", fill=MUTED)
    groups = []
    for transfer, ends in zip(plan.transfers, plan.conveyors, strict=True):
        p, q = map(sheet.spot, ends)
        groups.append(svg.add(layer, "g", data_transfer=transfer.id))
        joined = " and ".join(end.loop for end in transfer.ends)
        size = f"{amount(transfer.length)} m, {amount(transfer.rate)} loads/h"
        svg.add(groups[-1], "title", f"Transfer {transfer.id} between {joined}: {size}")
        _add_conveyor(groups[-1], p, q)
        sheet.space.trace(p, q)
        for end in p, q:
            sheet.space.take(Box(*end, 5, 5))
    return groups


def _add_conveyor(parent: Element, p: Point, q: Point) -> None:
    svg.add_line(parent, p, q, stroke=MUTED, stroke_width=4, stroke_dasharray="1.6 2.2")
    for end in p, q:
        add_box(parent, Box(*end, 7, 7), fill=INK)


def _add_transfer_name(sheet: Sheet, group: Element, name: str, p: Point, q: Point) -> None:
    """Left out where there is no room: the tables name every transfer by its loops."""
    name = shortened(name, 12)
    width, height = svg.text_width(name, _TRANSFER_SIZE) + 2, _TRANSFER_SIZE + 1
    spots = (between(p, q, share) for share in (0.5, 0.35, 0.65))
    boxes = (box for spot in spots for box in boxes_around(spot, width, height, [3]))
    if box := sheet.space.place((box for box in boxes if not sheet.space.covers_line(box)), patience=0):
        sheet.add_label(group, name, box, _TRANSFER_SIZE)


def _add_arrows(sheet: Sheet, group: Element, track: list[Point], colour: str) -> None:
    runs = sorted((run for run in pairwise([*track, track[0]]) if dist(*run)), key=lambda run: -dist(*run))
    if not runs:
        return
    lap = sum(dist(*run) for run in runs)
    wanted = max(2, round(lap / _ARROW_EVERY))
    if _area(track).area < lap:
        # Out and back look like one line, on which opposed arrows would say nothing. Show the way out.
        home = min(runs, key=lambda run: (track[0] not in run, -dist(*run)))
        runs = [run for run in runs if np.dot(np.subtract(*run), np.subtract(*home)) < 0]
        wanted = max(1, wanted // 2)
    drawn = 0
    for p, q in runs:
        for share in 0.5, 0.3, 0.7:
            spot = between(p, q, share)
            if drawn < wanted and dist(p, q) > 2 * _ARROW_SIZE and sheet.space.is_free(Box(*spot, 14, 14)):
                add_arrowhead(group, spot, (q[0] - p[0], q[1] - p[1]), _ARROW_SIZE, colour)
                sheet.space.take(Box(*spot, 10, 10))
                drawn += 1
                break
    if runs and not drawn:
        p, q = runs[0]
        add_arrowhead(group, between(p, q, 0.5), (q[0] - p[0], q[1] - p[1]), _ARROW_SIZE, colour)


def _add_badge(sheet: Sheet, plan: Plan, loop: str, track: list[Point]) -> None:
    """The loop's id and workload, inside it if they fit. Drawn last, so that no line runs over them."""
    over = plan.workloads[loop] > plan.limit
    name, figure = shortened(loop, 16), percent(plan.workloads[loop], plan.limit, digits=0) + " !" * over
    size = 12.5 * min(sheet.zoom**0.4, 1.5)
    width, height = svg.text_width(f"{name} {figure}", size) + 1.3 * size, 1.6 * size
    inside = (Box(*spot, width + 6, height + 6) for spot in _inner_spots(track))
    box = sheet.space.place((box for box in inside if not sheet.space.covers_line(box)), patience=0)
    group = svg.add(sheet.picture, "g", data_workload=loop, font_size=size, text_anchor="middle")
    if not box:
        middles = [between(p, q, 0.5) for p, q in pairwise([*track, track[0]])]
        centre = _area(track).centroid.coords[0] if _area(track).area else np.mean(track, axis=0)
        anchors = sorted(middles, key=lambda spot: dist(spot, centre))[:8]
        nearby = {
            box: anchor
            for gap in (3, 10, 20, 34, 52, 76)
            for anchor in anchors
            for box in boxes_around(anchor, width + 4, height + 4, [gap])
        }
        box = sheet.space.place(nearby, patience=24 * len(anchors)) or next(iter(nearby))
        svg.add_line(group, nearby[box], (box.x, box.y), stroke=plan.colours[loop], stroke_width=1.2)
    outline = {"fill": ALARM if over else "#fff", "stroke": plan.colours[loop]}
    add_box(group, Box(box.x, box.y, width, height), rx=height / 2, stroke_width=1.6, **outline)
    text = svg.add(group, "text", x=box.x, y=box.y + 0.35 * size, fill="#fff" if over else INK)
    svg.add(text, "tspan", name, font_weight="bold").tail = f" {figure}"


def _area(track: list[Point]) -> shapely.Polygon:
    return shapely.Polygon(track if len(track) > 2 else None)


def _inner_spots(track: list[Point]) -> Iterator[Point]:
    """Points inside the track, the deepest first."""
    area = _area(track)
    if area.area < 500:
        return
    left, top, right, bottom = area.bounds
    x, y = (grid.ravel() for grid in np.meshgrid(np.linspace(left, right, 21), np.linspace(top, bottom, 21)))
    inside = shapely.contains_xy(area, x, y)
    x, y = x[inside], y[inside]
    off_centre = np.hypot(x - area.centroid.x, y - area.centroid.y)
    depth = shapely.distance(area.exterior, shapely.points(x, y)) - off_centre / 20
    for index in np.argsort(-depth, kind="stable")[:80]:
        yield float(x[index]), float(y[index])


def _track_symbol(parent: Element, spot: Point) -> None:
    x, y = spot
    svg.add_line(parent, (x - 14, y), (x + 14, y), stroke=PALETTE[0], stroke_width=_TRACK_WIDTH)
    add_arrowhead(parent, spot, (1, 0), _ARROW_SIZE, PALETTE[0])


def _conveyor_symbol(parent: Element, spot: Point) -> None:
    _add_conveyor(parent, (spot[0] - 11, spot[1]), (spot[0] + 11, spot[1]))


def _badge_symbol(parent: Element, spot: Point) -> None:
    add_box(parent, Box(*spot, 26, 16), rx=8, fill="#fff", stroke=PALETTE[0], stroke_width=1.6)
    svg.add(parent, "text", "%", x=spot[0], y=spot[1] + 4, font_size=11, text_anchor="middle")
