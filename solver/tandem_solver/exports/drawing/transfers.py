"""Transfers on the drawing: a conveyor with the ways that it runs, or a stand."""

from math import dist
from xml.etree.ElementTree import Element

from tandem_solver.exports.drawing import svg
from tandem_solver.exports.drawing.canvas import Canvas
from tandem_solver.exports.drawing.colours import INK, MUTED
from tandem_solver.exports.drawing.labels import TRACK, Box, boxes_around
from tandem_solver.exports.drawing.marks import Key, add_arrowhead, add_box, add_label
from tandem_solver.exports.formatting import amount, shortened
from tandem_solver.exports.geometry import Point, between
from tandem_solver.exports.plan import Plan
from tandem_solver.schema.job.result import Transfer

_NAME_SIZE = 10.5
_STAND_SIZE = 7
_ARROW_SIZE = 6.5


class TransferMarks:
    """Takes its room at once. `add_names` makes do with what stations and badges have left."""

    def __init__(self, canvas: Canvas, plan: Plan) -> None:
        self._canvas, self._plan = canvas, plan
        self._stations = canvas.line([*plan.frame.at.values()])
        self._ends = [canvas.line(list(ends)) for ends in plan.tracks.of_transfers()]
        layer = svg.add(canvas.picture, "g", font_size=_NAME_SIZE, text_anchor="middle", fill=MUTED)
        self._groups = [
            self._add(layer, transfer, *ends)
            for transfer, ends in zip(plan.transfers, self._ends, strict=True)
        ]

    def key(self) -> Key:
        if not self._groups:
            return []
        if self._plan.on_aisles:
            return [(_add_stand, "Transfer stand")]
        return [(_conveyor_symbol, "Conveyor and its direction")]

    def add_names(self) -> None:
        """Left out where there is no room: the tables name every transfer by its loops."""
        space = self._canvas.space
        for transfer, group, (p, q) in zip(self._plan.transfers, self._groups, self._ends, strict=True):
            name = shortened(transfer.id, 12)
            size = svg.text_width(name, _NAME_SIZE) + 2, _NAME_SIZE + 1
            spots = dict.fromkeys(between(p, q, share) for share in (0.5, 0.3, 0.7))
            boxes = {
                box: spot for gap in (4, 7, 10) for spot in spots for box in boxes_around(spot, *size, [gap])
            }
            if box := space.place((box for box in boxes if not space.covers_line(box, TRACK)), patience=8):
                add_label(svg.add_pin(group, boxes[box]), name, box, _NAME_SIZE)

    def _add(self, layer: Element, transfer: Transfer, p: Point, q: Point) -> Element:
        plan, space = self._plan, self._canvas.space
        group = svg.add(layer, "g", data_transfer=transfer.id)
        if rates := plan.rates_from_ends(transfer):
            group.set("data-rates", " ".join(f"{rate:.10g}" for rate in rates))
        length = "" if plan.on_aisles else f"{amount(transfer.length)} m, "
        figures = f"{length}{amount(transfer.rate)} loads/h"
        svg.add(group, "title", f"Transfer {transfer.id}, {plan.direction(transfer)}: {figures}")
        if plan.on_aisles:
            # Right beside a station, it needs to be larger to show from under the station's mark.
            is_covered = any(dist(p, station) < _STAND_SIZE for station in self._stations)
            size = _STAND_SIZE * (1.5 if is_covered else 1)
            _add_stand(group, p, size)
            space.take(Box(*p, size + 3, size + 3))
            return group
        senders = plan.senders(transfer)
        _add_conveyor(group, p, q, [end.loop in senders for end in transfer.ends])
        space.trace([[p, q]])
        for spot in p, between(p, q, 0.5), q:
            space.take(Box(*spot, 5, 5))
        return group


def _add_stand(parent: Element, spot: Point, size: float = _STAND_SIZE) -> None:
    x, y = spot
    corners = [(x - size, y), (x, y - size), (x + size, y), (x, y + size)]
    pin = svg.add_pin(parent, spot)
    svg.add(pin, "polygon", points=svg.points(corners), fill=INK, stroke="#fff", stroke_width=1.2)


def _add_conveyor(parent: Element, p: Point, q: Point, sends: list[bool]) -> None:
    """`sends` says for each end whether loads start there."""
    svg.add_line(parent, p, q, stroke=MUTED, stroke_width=3, stroke_dasharray="1.6 2.2")
    for end in p, q:
        add_box(svg.add_pin(parent, end), Box(*end, 6, 6), fill=INK)
    for (start, end), sending in zip(((p, q), (q, p)), sends, strict=True):
        if sending and start != end:
            share = 0.5 + (1.2 * _ARROW_SIZE / dist(p, q) if all(sends) else 0)
            heading = end[0] - start[0], end[1] - start[1]
            add_arrowhead(parent, between(start, end, share), heading, _ARROW_SIZE, INK)


def _conveyor_symbol(parent: Element, spot: Point) -> None:
    _add_conveyor(parent, (spot[0] - 13, spot[1]), (spot[0] + 13, spot[1]), [True, False])
