"""Aisles: a loop owns a connected set of nodes, and loads change loops on a stand on an edge between two."""

from dataclasses import replace
from functools import cached_property, partial

import numpy as np

from tandem_solver.floors.aisles.corridors import Contraction
from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.layout import AisleLayout, new_layout
from tandem_solver.floors.floor import (
    NO_TRANSFER,
    Layout,
    LayoutArrays,
    Sketch,
    in_order_of_stations,
    transfer_prices,
)
from tandem_solver.kernels.aisles.floor import FREE, new_aisle_arrays
from tandem_solver.kernels.aisles.stands import MOST_STANDS
from tandem_solver.kernels.annealing.floors import FloorArrays
from tandem_solver.kernels.arrays import Floats, Ints, Records
from tandem_solver.kernels.routing.live import MOST_TRANSFERS
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import ResolvedOptions


class AisleFloor:
    """A sketch's `owner` gives each junction's loop, or FREE."""

    is_fixed_by_stations = False
    starts = 0.0

    def __init__(self, plant: Plant, options: ResolvedOptions, *, whole: bool = False) -> None:
        """`whole` searches every aisle, even of a floor that has very many."""
        self.plant, self.options, self._whole = plant, options, whole
        self.graph = plant.once("aisles", lambda: AisleGraph(plant))

    @cached_property
    def contraction(self) -> Contraction:
        rules = self.options.model_dump_json(include={"clearance", "stand_room", "together", "apart"})
        return self.plant.once(
            ("corridors", rules, self._whole),
            lambda: Contraction(self.plant, self.graph, self.options, whole=self._whole),
        )

    def least_hours(self) -> Floats:
        return self.graph.least_station_hours

    def fleet_hours(self, *, loaded: bool) -> Floats:
        return self.graph.lawful_station_hours(loaded=loaded)

    def lay_out(self, home: Ints, design: Design | None = None, *, transfers: bool = True) -> AisleLayout:
        """A loop without given nodes has just those of its stations.

        Stands are in the middle of their edges, or as near to it as `stand_room` allows.
        """
        graph, numbers = self.graph, in_order_of_stations(home)
        nodes = [np.unique(graph.node_of[numbers[home] == loop]) for loop in range(numbers.size)]
        for loop, given in enumerate(design.node_lists() if design else []):
            if given is not None:
                known = [graph.numbers[name] for name in given if name in graph.numbers]
                nodes[numbers[loop]] = np.unique(np.array(known, np.int64))
        if not transfers:
            return new_layout(self.plant, graph, self.options, numbers[home], nodes, [], [])
        return self.on_nodes(numbers[home], nodes, design)

    def on_nodes(self, home: Ints, nodes: list[Ints], design: Design | None = None) -> AisleLayout:
        """With every stand that these loops could have. They are numbered as in a layout."""
        graph = self.graph
        layout = new_layout(self.plant, graph, self.options, home, nodes, [], [])
        owners = layout.owner[graph.ends]
        borders = np.flatnonzero(
            (owners >= 0).all(axis=1) & (owners[:, 0] != owners[:, 1]) & graph.takes_stand
        )
        named = set(self._given_edges(design).values()) & set(borders.tolist())
        edges = sorted(self._some_of_each_border(borders, owners) | named)
        laid = partial(new_layout, self.plant, graph, self.options, layout.home, nodes)
        return laid(*laid(edges, [0.5] * len(edges)).roomy_stands(named)).with_short_laps()

    @staticmethod
    def _some_of_each_border(edges: Ints, owners: Ints) -> set[int]:
        borders: dict[frozenset[int], list[int]] = {}
        for edge in edges.tolist():
            borders.setdefault(frozenset(owners[edge].tolist()), []).append(edge)
        most = min(2 * MOST_STANDS, MOST_TRANSFERS // (len(borders) + 1))
        return {edge for border in borders.values() for edge in border[:: 1 + len(border) // most]}

    def _given_edges(self, design: Design | None) -> dict[str, int]:
        numbers, found = self.graph.numbers, {}
        for transfer in design.network.transfers if design and design.network else []:
            if transfer.edge and all(name in numbers for name in transfer.edge):
                edge = self.graph.edge_between(numbers[transfer.edge[0]], numbers[transfer.edge[1]])
                if edge is not None:
                    found[transfer.id] = edge
        return found

    def restored(self, arrays: LayoutArrays) -> AisleLayout:
        given = {"graph": self.graph, "options": self.options, "places": self.contraction.places, "known": {}}
        return AisleLayout(self.plant, **given, **arrays)  # type: ignore[arg-type]

    def match(self, layout: Layout, design: Design) -> tuple[Layout, dict[str, int]]:
        assert design.network and isinstance(layout, AisleLayout)
        graph = self.graph
        on_edge = {edge: number for number, edge in enumerate(layout.edges.tolist())}
        numbers = {name: on_edge[edge] for name, edge in self._given_edges(design).items() if edge in on_edge}
        shares = layout.shares.copy()
        for transfer in design.network.transfers:
            if transfer.id in numbers and transfer.edge and transfer.at is not None:
                edge = layout.edges[numbers[transfer.id]]
                share = transfer.at / graph.metres[edge] if graph.metres[edge] else 0.5
                share = share if graph.numbers[transfer.edge[0]] == graph.ends[edge, 0] else 1 - share
                shares[numbers[transfer.id]] = np.clip(share, graph.room[edge], 1 - graph.room[edge])

        named = {
            int(layout.home[self.plant.numbers[station]]): name
            for name, stations in design.named_loops().items()
            for station in stations[:1]
        }
        ids = [named[loop] for loop in range(layout.loop_count)]
        return replace(layout, shares=shares).polled_as(design, numbers, ids), numbers

    def annealing_arrays(self, sketch: Sketch, previous: FloorArrays | None) -> tuple[FloorArrays, int]:
        broken = self.contraction.broken(sketch.owner)
        price = transfer_prices(self.plant, self.options)[0]
        return new_aisle_arrays(self.contraction.arrays, sketch.owner, price), int(broken.sum())

    def owners_of_nodes(self, owner: Ints) -> Ints:
        """Each junction keeps its owner, and a corridor within one loop is that loop's."""
        contraction, nodes = self.contraction, np.full(self.graph.size, FREE)
        nodes[contraction.junctions] = owner
        for run, (one, other) in zip(contraction.nodes, owner[contraction.ends].tolist(), strict=True):
            if one == other and len(run) > 2:
                nodes[run] = one
        return nodes

    def read(self, sketch: Sketch, ends: Records, turns: Ints) -> tuple[Layout, Ints]:
        contraction, size, numbers = self.contraction, self.plant.size, in_order_of_stations(sketch.home)
        owner = self.owners_of_nodes(np.append(numbers, FREE)[sketch.owner])
        edges, shares, first_ends = [], [], []
        # A stand that breaks a rule is there only if the walk had to use it. The exact check then judges it.
        faulty, used = (np.repeat(ends[name][::2] > 0, 2) for name in ("fault", "users"))
        for end in np.flatnonzero(
            (ends["loop"] >= 0) & (ends["anchor"] % 2 == 0) & (used | ~faulty)
        ).tolist():
            corridor = int(ends["anchor"][end]) // 2
            if place := contraction.places.nearest(corridor, float(ends["offset"][end])):
                edge, share = contraction.places.put(corridor, *place, owner)
                edges.append(edge)
                shares.append(share)
                first_ends.append(end)

        order = np.argsort(owner, kind="stable")
        nodes = np.split(order, np.searchsorted(owner[order], np.arange(numbers.size)))[1:]
        layout = new_layout(self.plant, self.graph, self.options, numbers[sketch.home], nodes, edges, shares)
        number_of = {edge: number for number, edge in enumerate(layout.edges.tolist())}
        mapped = np.full(len(ends), NO_TRANSFER)
        for edge, end in zip(edges, first_ends, strict=True):
            mapped[end] = 2 * number_of[edge] + (
                layout.pairs[number_of[edge], 1] == numbers[ends["loop"][end]]
            )
            mapped[end ^ 1] = mapped[end] ^ 1
        laid = np.zeros((len(turns), size + 2 * len(edges)))
        laid[:, :size], laid[:, size + mapped[mapped >= 0]] = (
            turns[:, :size],
            turns[:, -len(ends) :][:, mapped >= 0],
        )
        return replace(layout, turns=laid, places=contraction.places), mapped
