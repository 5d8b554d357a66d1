"""Where on each corridor the search may put a stand, whichever loops meet there."""

from itertools import pairwise, product
from typing import NamedTuple

import numpy as np

from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.nearness import Nearness
from tandem_solver.kernels.arrays import Floats, Ints, Records, records
from tandem_solver.schema.aisles.graph import STAND_ROOM, length_of

ROUNDING = 1e-9


class Span(NamedTuple):
    """Part of one step of a corridor: from and to which share of the step, and so many hours along."""

    step: int
    least: float
    most: float
    begin: float
    end: float


class Leeway(NamedTuple):
    """In hours along a corridor: where a stand is, and from and to where it may be."""

    corridor: int
    rising: bool  # whether the corridor takes the stand's edge from its lower node to its higher
    at: float
    begin: float
    end: float


class StandPlaces:
    """Corridor c runs over `nodes[c]` by `edges[c]`. A place is a step's number plus a share of that step.

    A corridor's stands lie in one window, clear of all that is near it if it can be. So a place that is
    near something belongs to the loop at a known end. What is near the window itself bars it while driven.
    """

    def __init__(
        self, graph: AisleGraph, nodes: list[list[int]], edges: list[list[int]], near: Nearness, room: float
    ) -> None:
        self.graph, self.nodes, self.edges, self._near = graph, nodes, edges, near
        self.step_of = {
            edge: (corridor, step) for corridor, own in enumerate(edges) for step, edge in enumerate(own)
        }
        zones: list[list[list[float]]] = [[] for _ in edges]
        for part, zone in zip(near.pairs.ravel().tolist(), near.zones.reshape(-1, 2).tolist(), strict=True):
            if part < len(edges):
                zones[part].append(zone)
        self.spans: list[list[Span]] = []
        self._windows = np.zeros((len(edges), 2))  # by corridor: from and to how many metres along its line
        for corridor, (own, bend) in enumerate(zip(zones, near.bends.tolist(), strict=True)):
            bends = [bend] if bend[0] <= bend[1] else []
            at_one_end = [zone for zone in own if np.isinf(zone).sum() == 1]
            spans = self._widest_window(corridor, bends + own, room)
            self.spans.append(spans or self._widest_window(corridor, bends + at_one_end, room))

    def _widest_window(self, corridor: int, zones: list[list[float]], room: float) -> list[Span]:
        graph, edges = self.graph, self.edges[corridor]
        drawn = np.cumsum([0.0, *(length_of(graph.ways[edge].line) for edge in edges)])
        stated, places = np.append(0.0, graph.metres[edges].cumsum()), np.arange(drawn.size)
        first, last = np.interp([room, stated[-1] - room], stated, places) if room else (0.0, len(edges))
        (begin, back), gaps = self._near.margins[corridor], []
        for least, most in [*sorted(zones), [np.inf, np.inf]] if stated[-1] >= 2 * room else []:
            gaps.append((begin, min(least, drawn[-1] - back)))
            begin = max(begin, most)
        for begin, end in sorted(gaps, key=lambda gap: gap[0] - gap[1]):
            least, most = np.interp([begin, end], drawn, places) if drawn[-1] else (0.0, len(edges))
            if begin <= end and (spans := self._spans(edges, max(least, first), min(most, last))):
                self._windows[corridor] = begin, end
                return spans
        return []

    def _spans(self, edges: list[int], first: float, last: float) -> list[Span]:
        graph, reached, spans = self.graph, 0.0, []
        for step, edge in enumerate(edges):
            room, hours = float(graph.room[edge]), float(graph.hours[edge])
            least, most = max(room, float(first) - step), min(1 - room, float(last) - step)
            if graph.takes_stand[edge] and least <= most + ROUNDING:
                least = min(least, 1 - room)
                most = max(least, most)
                spans.append(Span(step, least, most, reached + least * hours, reached + most * hours))
            reached += hours
        return spans

    def bars(self, ends: Ints) -> tuple[Ints, Records]:
        """The `first_bar` and `bars` of `Corridors`. `ends` are the junctions of each part."""
        near, count, found = self._near, len(self.edges), set()
        for parts, zones in zip(near.pairs.tolist(), near.zones.tolist(), strict=True):
            drivers = [
                self._drivers(part, zone, ends[part].tolist())
                for part, zone in zip(parts, zones, strict=True)
            ]
            is_open = [part < count and bool(self.spans[part]) for part in parts]
            for side in (0, 1):
                prior, theirs = side == 1 and is_open[0], ends[parts[1 - side]].tolist()
                for own, their in product(drivers[side], drivers[1 - side]) if is_open[side] else ():
                    found.add((parts[side], own, their, *theirs, prior))
        corridors, *columns = np.array(sorted(found), np.int64).reshape(-1, 6).T
        names = "own", "their", "one", "other", "prior"
        bars = records(corridors.size, **dict.fromkeys(names[:-1], np.int64), prior=np.bool_)
        for name, column in zip(names, columns, strict=True):
            bars[name] = column
        return np.searchsorted(corridors, np.arange(count + 1)), bars

    def _drivers(self, part: int, zone: list[float], ends: list[int]) -> list[int]:
        """The junctions whose loops may drive in a zone of a part."""
        if part >= len(self.edges) or not self.spans[part] or zone[1] <= self._windows[part, 0]:
            return ends[:1]
        return ends[1:] if zone[0] >= self._windows[part, 1] else ends

    def nearest(self, corridor: int, hours: float) -> tuple[int, float] | None:
        """The step that takes a stand nearest to so many hours along a corridor, and that step's share.

        A corridor without a window has the most room in its middle. None if no edge of it takes a stand.
        """
        spans, edges = self.spans[corridor], self.edges[corridor]
        if not spans:
            spans, hours = self._spans(edges, 0, len(edges)), float(self.graph.hours[edges].sum()) / 2
        if not spans:
            return None
        span = min(spans, key=lambda span: max(span.begin - hours, hours - span.end))
        along = min(max((hours - span.begin) / (span.end - span.begin), 0), 1) if span.end > span.begin else 0
        return span.step, span.least + along * (span.most - span.least)

    def put(self, corridor: int, step: int, share: float, owner: Ints) -> tuple[int, float]:
        """Gives the nodes on each side of a stand to that end's `owner`. Returns its edge and share of it."""
        run = self.nodes[corridor]
        owner[run[: step + 1]], owner[run[step + 1 :]] = owner[run[0]], owner[run[-1]]
        return self.edges[corridor][step], share if run[step] < run[step + 1] else 1 - share

    def leeway(self, edge: int, share: float) -> Leeway | None:
        """Where a stand may slide to. None if it is not on a span.

        It slides from edge to edge only where they are short, and so leave no wide gaps between their spans.
        """
        corridor, step = self.step_of.get(edge, (0, -1))
        own = [span for span in self.spans[corridor] if span.step == step] if step >= 0 else []
        if not own:
            return None
        run, spans, span = self.nodes[corridor], self.spans[corridor], own[0]
        share = share if run[step] < run[step + 1] else 1 - share
        if not span.least - ROUNDING <= share <= span.most + ROUNDING:
            return None
        metres: Floats = self.graph.metres[self.edges[corridor]]
        breaks = [
            (before.end, after.begin, after.step)
            for before, after in pairwise(spans)
            if after.step > before.step + 1 or metres[before.step : after.step + 1].min() >= 2 * STAND_ROOM
        ]
        begin = max([spans[0].begin, *(begin for _, begin, at in breaks if at <= step)])
        end = min([spans[-1].end, *(end for end, _, at in breaks if at > step)])
        hours = span.begin + (share - span.least) * float(self.graph.hours[edge])
        return Leeway(corridor, run[step] < run[step + 1], min(max(hours, begin), end), begin, end)
