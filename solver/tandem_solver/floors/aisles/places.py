"""Where on each corridor the search may put a stand, whichever loops meet there."""

from itertools import pairwise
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

    A corridor's stands lie in one window, clear of all that is near it. So each place that is near something
    belongs to the loop at a known end.
    """

    def __init__(
        self, graph: AisleGraph, nodes: list[list[int]], edges: list[list[int]], near: Nearness, room: float
    ) -> None:
        self.graph, self.nodes, self.edges, self._near = graph, nodes, edges, near
        self.step_of = {
            edge: (corridor, step) for corridor, own in enumerate(edges) for step, edge in enumerate(own)
        }
        zones: list[list[list[float]]] = [
            [bend] if bend[0] <= bend[1] else [] for bend in near.bends.tolist()
        ]
        for part, zone in zip(near.pairs.ravel().tolist(), near.zones.reshape(-1, 2).tolist(), strict=True):
            if part < len(edges):
                zones[part].append(zone)
        self.spans: list[list[Span]] = []
        self._windows = np.zeros(len(edges))  # by corridor: metres along its line to the middle of its window
        for corridor, own in enumerate(zones):
            self.spans.append(self._widest_window(corridor, own, room))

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
                self._windows[corridor] = (begin + end) / 2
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
        near, count = self._near, len(self.edges)
        pairs, zones = (np.concatenate([one, one[:, ::-1]]) for one in (near.pairs, near.zones))
        rest = np.zeros(len(ends) - count)
        is_open = np.append([bool(spans) for spans in self.spans], rest).astype(bool)
        drivers = ends[pairs, (zones.mean(axis=2) > np.append(self._windows, rest)[pairs]).astype(np.int64)]
        rows = np.flatnonzero(is_open[pairs[:, 0]])
        rows = rows[np.argsort(pairs[rows, 0], kind="stable")]
        (corridors, others), names = pairs[rows].T, ("own", "their", "one", "other")
        bars = records(rows.size, **dict.fromkeys(names, np.int64), prior=np.bool_)
        (bars["own"], bars["their"]), (bars["one"], bars["other"]) = drivers[rows].T, ends[others].T
        bars["prior"] = is_open[others] & (others < corridors)
        return np.searchsorted(corridors, np.arange(count + 1)), bars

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
