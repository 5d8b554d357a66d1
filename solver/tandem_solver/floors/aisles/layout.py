"""A design on aisles: each loop's nodes, its stands, and its polling orders."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Self

import numpy as np

from tandem_solver.driving.motion import Motion
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.places import Leeway, StandPlaces
from tandem_solver.floors.aisles.room import Approaches, too_near
from tandem_solver.floors.aisles.stands import best_shifts
from tandem_solver.floors.aisles.times import Known, PlainTimes, Stops, Times, TimesWithMotion
from tandem_solver.floors.aisles.tracks import Segments, Tracks
from tandem_solver.floors.aisles.validity import misplaced_nodes
from tandem_solver.floors.floor import CLOSE_METRES, Layout, Usage
from tandem_solver.kernels.aisles.floor import FREE
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.polling import SCRATCH_ROWS, improve_order
from tandem_solver.plant.plant import Plant
from tandem_solver.plant.sums import sums
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.result import Loop
from tandem_solver.schema.notice import Violation
from tandem_solver.selection.objectives import met_limit
from tandem_solver.wording import listed

POLLING_PASSES = 8
PARTS_OF_A_SHIFT = (1.0, 0.75, 0.5, 0.25)  # tried in turn, until the stands keep the rules on room


@dataclass(frozen=True)
class AisleLayout(Layout):
    graph: AisleGraph
    nodes: list[Ints]  # by loop
    edges: Ints  # by transfer
    shares: Floats  # by transfer: how far along its edge the stand is, from the lower node
    anchors: Ints  # by stop: the node that it is at, or that its vehicle drives out from
    known: Known
    options: ResolvedOptions
    places: StandPlaces | None = None  # where the search lets a stand be. None if the nodes were given

    @cached_property
    def owner(self) -> Ints:
        return _owners(self.graph, self.nodes)

    @cached_property
    def _out(self) -> Floats:
        """By stop: the share of its edge that lies between its node and it."""
        edges, shares = np.repeat(self.edges, 2), np.repeat(self.shares, 2)
        from_lower = self.anchors[self.home.size :] == self.graph.ends[edges, 0]
        return np.append(np.zeros(self.home.size), np.where(from_lower, shares, 1 - shares))

    @cached_property
    def _times(self) -> Times:
        owners = self.owner[self.graph.ends]
        own = (owners[:, 0] == owners[:, 1]) & (owners[:, 0] != FREE)
        stops = Stops(own, self.loop_of, self.anchors, np.repeat(self.edges, 2), self._out)
        kind = TimesWithMotion if self.plant.timing.has_motion else PlainTimes
        return kind(self.graph, stops, self.known)

    def hours(self, stops: Ints, *, loaded: bool = False) -> Floats:
        return self._times.hours(stops, self.plant.timing.motion(loaded=loaded))

    def delays(self, stops: Ints, *, loaded: bool) -> Floats:
        """With the longer ways that the vehicle takes to save a turn."""
        motion = self.plant.timing.motion(loaded=loaded)
        return self._times.hours(stops, motion) - self._times.hours(stops, motion.without_delays())

    def with_short_laps(self) -> Self:
        """Polling orders for a layout without routes: always on to the nearest stop, and then improved."""
        turns = np.zeros((1, self.loop_of.size))
        for stops in self.building(np.ones(len(self.pairs), bool)).polling(0):
            hours, order = self.hours(stops), [0]
            left = hours.copy()
            while len(order) < stops.size:
                left[:, order[-1]] = np.inf
                order.append(int(left[order[-1]].argmin()))
            turns[0, stops[_improved(hours, np.zeros(stops.size), np.array(order))]] = np.arange(stops.size)
        return replace(self, turns=turns)

    def polled_as(self, design: Design, transfers: dict[str, int], ids: list[str]) -> Self:
        """With the design's polling orders. A stop that they lack goes where it lengthens the lap least.

        `transfers` gives the number for each of the design's ids, and `ids` names this layout's loops.
        """
        plant, loop_of = self.plant, self.loop_of
        turns = np.repeat(self.turns[:1], len(plant.demands), axis=0)
        for period, demand in enumerate(plant.demands):
            network = design.network_in(demand.period)
            listed_by = {loop.id: loop.stops or [] for loop in (network.loops if network else [])}
            for loop, stops in enumerate(self.polling(0)):
                named = []
                for stop in listed_by.get(ids[loop], []):
                    if stop.station in plant.numbers:
                        named.append(plant.numbers[stop.station])
                    elif stop.transfer in transfers:
                        end = plant.size + 2 * transfers[stop.transfer]
                        named.append(end + int(loop_of[end] != loop))
                place = {stop: number for number, stop in enumerate(stops.tolist())}
                if order := [place[stop] for stop in dict.fromkeys(named) if stop in place]:
                    turns[period, stops[self._completed(stops, order)]] = np.arange(stops.size)
        return replace(self, turns=turns)

    def _completed(self, stops: Ints, order: list[int]) -> list[int]:
        hours = self.hours(stops)
        for new in sorted(set(range(stops.size)) - set(order)):
            following = np.roll(order, -1)
            detours = hours[order, new] + hours[new, following] - hours[order, following]
            order.insert(int(detours.argmin()) + 1, new)
        return order

    def tuned(self, usages: list[Usage]) -> Self:
        """Better polling orders, and then the stands where they balance the loops best."""
        graph, count, ends = self.graph, self.loop_of.size, np.s_[self.home.size :]
        edges, slowing = np.repeat(self.edges, 2), np.ones(count)
        np.divide(graph.loaded_hours[edges], graph.hours[edges], slowing[ends], where=graph.hours[edges] > 0)
        turns = np.array([self.turns[period % len(self.turns)] for period in range(len(usages))])
        workloads, slopes = np.array([usage.loaded for usage in usages]), np.zeros((len(usages), count))
        for period, usage in enumerate(usages):
            delivered, picked_up = (sums(at, usage.rates, count) for at in (usage.ends, usage.starts))
            for loop, stops in enumerate(self.polling(period)):
                hours, surplus = self.hours(stops), (delivered - picked_up)[stops].astype(float)
                order = _improved(hours, surplus, np.arange(stops.size))
                gaps, levels = hours[order, np.roll(order, -1)], surplus[order].cumsum()
                if gaps.any():
                    empties = (levels - levels[gaps > 0].min(), levels[gaps > 0].max() - levels)
                    empty = min(empties, key=lambda rates: float(rates @ gaps))
                    workloads[period, loop] += empty @ gaps
                    slopes[period, stops[order]] = empty + np.roll(empty, 1)
                turns[period, stops[order]] = np.arange(stops.size)
            slopes[period] += (delivered + picked_up) * slowing

        polled = replace(self, turns=turns)
        if self.is_kept:
            return polled
        signs = np.where(self.anchors[ends].reshape(-1, 2) == graph.ends[self.edges, :1], 1, -1)
        slopes = slopes[:, ends].reshape(len(usages), -1, 2) * signs * graph.hours[self.edges, None]
        if leeways := self._leeways():
            return polled._slid(best_shifts(workloads, self.pairs, slopes, *self._reach(leeways)), leeways)
        least, most = np.where(self.built, self.roomy_shares(), self.shares)
        least, most = np.minimum(least, self.shares), np.maximum(most, self.shares)
        shifts = best_shifts(workloads, self.pairs, slopes, least - self.shares, most - self.shares)
        names = [str(loop) for loop in range(self.loop_count)]
        for part in PARTS_OF_A_SHIFT if shifts.any() else ():
            shifted = replace(polled, shares=np.clip(self.shares + part * shifts, least, most))
            if not shifted.as_driven(usages).violations(names, self.options):
                return shifted
        return polled

    def _leeways(self) -> dict[int, Leeway]:
        """By built transfer. Empty unless the search's own rules vouch for every one."""
        found = {}
        for stand in np.flatnonzero(self.built).tolist():
            leeway = self.places and self.places.leeway(int(self.edges[stand]), float(self.shares[stand]))
            if not leeway or not self.places:
                return {}
            if not np.isin(self.owner[self.places.nodes[leeway.corridor]], self.pairs[stand]).all():
                return {}
            found[stand] = leeway
        return found

    def _reach(self, leeways: dict[int, Leeway]) -> Floats:
        """By how many of its edge's lengths each stand may move at least, and at most."""
        reach = np.zeros((2, self.edges.size))
        for stand, (_, rising, at, begin, end) in leeways.items():
            if hours := self.graph.hours[self.edges[stand]]:
                reach[:, stand] = np.sort(np.array([begin - at, end - at]) / (hours if rising else -hours))
        return reach

    def _slid(self, shifts: Floats, leeways: dict[int, Leeway]) -> Self:
        """A stand that leaves its edge hands the nodes that it passes to the loop behind it."""
        graph, places, owner = self.graph, self.places, self.owner.copy()
        edges, shares, anchors = self.edges.copy(), self.shares.copy(), self.anchors.copy()
        assert places
        for stand, (corridor, rising, at, _, _) in leeways.items():
            hours = shifts[stand] * graph.hours[edges[stand]]
            if hours and (place := places.nearest(corridor, at + (hours if rising else -hours))):
                edges[stand], shares[stand] = places.put(corridor, *place, owner)
                nodes, first = graph.ends[edges[stand]], self.home.size + 2 * stand
                anchors[first : first + 2] = nodes if owner[nodes[0]] == self.pairs[stand, 0] else nodes[::-1]
        if np.array_equal(edges, self.edges):
            return replace(self, shares=shares)
        nodes_of = [np.flatnonzero(owner == loop) for loop in range(self.loop_count)]
        return replace(self, nodes=nodes_of, edges=edges, shares=shares, anchors=anchors, known={})

    def roomy_shares(self) -> Floats:
        """The least and the most share of each stand that keep `stand_room`, while the others stay."""
        room = self.graph.room[self.edges]
        bounds = np.array([room, 1 - room])
        if self.options.stand_room:
            approaches = Approaches(self.graph, self.owner, self._stands)
            least, most = approaches.roomy_shares(self.plant, self.options.stand_room)
            bounds[:, self.built] = (
                np.maximum(least, room[self.built]),
                np.minimum(most, 1 - room[self.built]),
            )
        return bounds

    def roomy_stands(self, kept: set[int]) -> tuple[list[int], list[float]]:
        """The stands' edges, and shares that keep `stand_room`.

        A stand that cannot is left out, unless its edge is `kept` or its two loops have none that can.
        """
        least, most = self.roomy_shares()
        fits, borders = least <= most + 1e-9, self.pairs @ (self.loop_count, 1)
        staying = fits | ~np.isin(borders, borders[fits]) | np.isin(self.edges, list(kept))
        shares = np.where(fits, np.clip(self.shares, least, most), self.shares)
        return self.edges[staying].tolist(), shares[staying].tolist()

    def as_driven(self, usages: list[Usage]) -> Self:
        """Also with each polling order turned to run forward from its first station."""
        timing, turns = self.plant.timing, np.zeros((len(usages), self.loop_of.size))
        drives: defaultdict[Motion, set[tuple[int, int]]] = defaultdict(set)
        for period, usage in enumerate(usages):
            drives[timing.loaded] |= set(zip(usage.starts.tolist(), usage.ends.tolist(), strict=True))
            for stops, forward in zip(self.polling(period), usage.forward, strict=True):
                stops = stops if forward else stops[::-1]
                stops = np.roll(stops, -stops.argmin())
                turns[period, stops] = np.arange(stops.size)
                drives[timing.empty] |= set(zip(stops.tolist(), np.roll(stops, -1).tolist(), strict=True))
        if self.is_kept:
            return replace(self, turns=turns)
        driven = np.zeros(self.graph.size, bool)
        for motion, pairs in drives.items():
            starts, ends = np.array(sorted(pairs), np.int64).reshape(-1, 2).T
            driven |= self._times.passed(starts, ends, motion)
        # With motion, `delays` asks for ways that are not driven, and so may be gone.
        known = {} if timing.has_motion else self.known
        return replace(self, nodes=[nodes[driven[nodes]] for nodes in self.nodes], turns=turns, known=known)

    def lasting_violations(self, ids: list[str], options: ResolvedOptions) -> list[Violation]:
        """The rules on room depend on which stands are built, and on which aisles are driven."""
        return list(misplaced_nodes(self.plant, self.graph, self.home, self.nodes, ids))

    def violations(self, ids: list[str], options: ResolvedOptions) -> list[Violation]:
        if misplaced := self.lasting_violations(ids, options):
            return misplaced
        found = list(too_near(self.plant, self._tracks, ids, options.clearance))
        if options.stand_room:
            approaches = Approaches(self.graph, self.owner, self._stands)
            found += approaches.cramped(self.plant, self._tracks, ids, options.stand_room)
        return found

    def close_loops(self) -> list[tuple[int, int]]:
        return [(gap.one, gap.other) for gap in self._tracks.gaps(CLOSE_METRES)]

    @property
    def _stands(self) -> list[tuple[int, float]]:
        return list(zip(self.edges[self.built].tolist(), self.shares[self.built].tolist(), strict=True))

    @cached_property
    def _tracks(self) -> Tracks:
        segments = self.plant.once("segments", lambda: Segments(self.graph))
        return Tracks(self.graph, segments, self.owner, self._stands)

    @cached_property
    def _laps(self) -> list[tuple[Floats, Floats]]:
        """For each period: every stop's metres along its polling lap, and each lap's length."""
        laps = []
        for period in range(len(self.turns)):
            orders = self.polling(period)
            starts, ends = np.concatenate(orders), np.concatenate([np.roll(stops, -1) for stops in orders])
            gaps, offsets = np.zeros((2, self.loop_of.size))
            gaps[starts] = self._times.metres(starts, ends, self.plant.timing.empty)
            for stops in orders:
                offsets[stops[1:]] = gaps[stops[:-1]].cumsum()
            laps.append((offsets, sums(self.loop_of, gaps)))
        return laps

    def describe_loops(self, ids: list[str], period: int, usage: Usage | None, limit: float) -> list[Loop]:
        """Without a network there are no figures, and they are all 0."""
        nothing = np.zeros(self.loop_of.size)
        offsets, laps = self._laps[period] if usage else (nothing, nothing)
        loaded, empty = (usage.loaded, usage.empty) if usage else (nothing, nothing)
        served = [(x, y) for x, y in self.graph.points[self.graph.node_of].tolist()]
        return [
            Loop(
                id=ids[loop],
                stations=self.plant.named(stops[stops < self.home.size]),
                nodes=[self.graph.ids[node] for node in self.nodes[loop]],
                served_at={self.plant.ids[one]: served[one] for one in np.flatnonzero(self.home == loop)},
                offsets=offsets[stops[stops < self.home.size]].tolist(),
                length=laps[loop],
                loaded=loaded[loop],
                empty=empty[loop],
                workload=met_limit(loaded[loop] + empty[loop], limit),
            )
            for loop, stops in enumerate(self.polling(period))
        ]

    def describe_transfer(self, transfer: int, period: int) -> tuple[Floats, dict[str, Any]]:
        graph, edge, first = self.graph, self.edges[transfer], self.home.size + 2 * transfer
        x, y = graph.point_on(edge, self.shares[transfer])
        ends = np.array([(x, y, offset) for offset in self._laps[period][0][first : first + 2]])
        nodes = [graph.ids[node] for node in self.anchors[first : first + 2]]
        return ends, {"edge": nodes, "at": float(self._out[first] * graph.metres[edge])}

    def why_cut_off(self, loops: list[str], options: ResolvedOptions) -> str:
        return (
            f"No stand joins {listed(loops)} to the other loops, because no edge between them allows "
            "transfers."
        )


def _owners(graph: AisleGraph, nodes: list[Ints]) -> Ints:
    owner = np.full(graph.size, FREE)
    for loop, own in enumerate(nodes):
        owner[own] = loop
    return owner


def _improved(hours: Floats, surplus: Floats, order: Ints) -> Ints:
    scratch = np.zeros((SCRATCH_ROWS, order.size))
    for _ in range(POLLING_PASSES):
        if not improve_order(hours, surplus, order, order.size, scratch):
            break
    return order


def new_layout(
    plant: Plant,
    graph: AisleGraph,
    options: ResolvedOptions,
    home: Ints,
    nodes: list[Ints],
    edges: Sequence[int],
    shares: Sequence[float],
) -> AisleLayout:
    """With a stand on each of these edges, and stops polled in order of their numbers."""
    on = np.array(edges, np.int64)
    owners = _owners(graph, nodes)[graph.ends[on]]
    pairs = np.sort(owners, axis=1)
    ends = np.where(owners[:, :1] == pairs[:, :1], graph.ends[on], graph.ends[on, ::-1])
    order = np.lexsort((on, pairs[:, 1], pairs[:, 0]))
    return AisleLayout(
        plant,
        home,
        pairs[order],
        lengths=np.zeros(on.size),
        built=np.ones(on.size, bool),
        turns=np.arange(home.size + 2.0 * on.size)[None],
        graph=graph,
        nodes=nodes,
        edges=on[order],
        shares=np.array(shares)[order],
        anchors=np.append(graph.node_of, ends[order]),
        known={},
        options=options,
    )
