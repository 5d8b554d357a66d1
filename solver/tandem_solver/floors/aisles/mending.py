"""An installed design on aisles. Its loops keep their nodes and stands wherever the plant still allows it."""

from dataclasses import replace

import numpy as np

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.aisles.installed_tracks import InstalledTracks
from tandem_solver.floors.aisles.layout import new_layout
from tandem_solver.floors.aisles.rejoining import Rejoining
from tandem_solver.floors.aisles.restanding import Restanding, located
from tandem_solver.floors.floor import in_order_of_stations
from tandem_solver.floors.keeping import LOOPS_TRIED, NEW, Doubt, Mended
from tandem_solver.kernels.aisles.floor import FREE
from tandem_solver.kernels.arrays import Flags, Ints
from tandem_solver.plant.reach import cut_off
from tandem_solver.schema.job.design import Design

ATTEMPTS = 8  # each avoids the nodes that the ones before it took


class AisleMender:
    def __init__(self, floor: AisleFloor, installed: Design) -> None:
        self._floor, self._graph, self._installed = floor, floor.graph, installed
        numbers, tracks = floor.graph.numbers, InstalledTracks(installed, floor.plant.instance)
        self._moved = tracks.moved
        self._nodes = {
            loop: np.unique(np.array([numbers[name] for name in names or [] if name in numbers], np.int64))
            for loop, names in tracks.nodes.items()
        }
        given = installed.transfers_on("aisles")
        self._stands = None if given is None else [located(floor.graph, stand) for stand in given]
        self._rejoining, self._built_in = Rejoining(floor.graph), installed.installed_loops()

    def _own_nodes(self, ids: list[str]) -> list[Ints]:
        return [self._nodes.get(name, np.zeros(0, np.int64)) for name in ids]

    def _owners(self, ids: list[str]) -> Ints:
        owner = np.full(self._graph.size, FREE)
        for loop, nodes in enumerate(self._own_nodes(ids)):
            owner[nodes] = loop
        return owner

    def doubts(self, home: Ints, ids: list[str], movable: Flags) -> list[Doubt]:
        owner, node_of, rejoining = self._owners(ids), self._graph.node_of, self._rejoining
        piece, in_main = rejoining.pieces(owner), np.zeros(self._graph.size, bool)
        for loop in range(len(ids)):
            in_main |= rejoining.main_piece(owner, piece, loop)
        is_away = (home == NEW) | (owner[node_of] != home)
        groups: dict[tuple[bool, int], list[int]] = {}
        for station in np.flatnonzero(movable & (is_away | ~in_main[node_of])).tolist():
            key = station if is_away[station] else piece[node_of[station]]
            groups.setdefault((not is_away[station], key), []).append(station)
        found = []
        for _, stations in sorted(groups.items()):
            sources, own = np.isin(np.arange(owner.size), node_of[stations]), int(home[stations[0]])
            metres = rejoining.reach(sources, np.ones(owner.size, bool))[0]
            near = owner[np.argsort(metres, kind="stable")][np.sort(metres) < np.inf]
            loops = dict.fromkeys([int(owner[node_of[stations[0]]]), own, *near.tolist()])
            tried = [loop for loop in loops if loop not in (FREE, NEW)][: LOOPS_TRIED + 1]
            found.append(Doubt(np.array(stations), tried or [0]))
        return found

    def mended(self, home: Ints, ids: list[str], reassigned: int) -> Mended:
        floor, graph, numbers = self._floor, self._graph, in_order_of_stations(home)
        home, ids = numbers[home], [ids[place] for place in np.argsort(numbers)]
        installed, given = self._owners(ids), self._own_nodes(ids)
        if sum(map(len, given)) > (installed != FREE).sum():
            # Two loops share a node. That is a fault of the design, and no change of the plant.
            return Mended(
                new_layout(floor.plant, graph, floor.options, home, given, [], []), {}, 1, (reassigned, 0)
            )
        anchors, tolls, tried = np.zeros(graph.size, bool), np.zeros(graph.size), []
        anchors[graph.ends[[stand.edge for stand in self._stands or [] if stand.edge is not None]]] = True
        for _ in range(ATTEMPTS):
            owner = self._rejoining.joined(installed, home, anchors, tolls)
            tried.append(self._with_stands(installed, owner, home, ids, reassigned))
            taken = (owner != installed) & (owner != FREE)
            taken[graph.node_of] = False
            if not tried[-1].faults or not taken.any():
                break
            tolls[taken] += self._rejoining.toll
        return min(tried, key=lambda one: (one.faults, one.work))

    def _with_stands(self, installed: Ints, owner: Ints, home: Ints, ids: list[str], changed: int) -> Mended:
        floor, graph = self._floor, self._graph
        stands = Restanding(floor, self._rejoining, home, ids, owner)
        layout, numbers = stands.layout(), {}
        if broken := layout.lasting_violations(ids, floor.options):
            # Worse than any number of loops that only lack room.
            faults = sum(len(ids) ** 2 + graph.size + len(one.stations) for one in broken)
        else:
            if self._stands is None:
                layout = floor.on_nodes(home, layout.nodes)
            else:
                arrived = [
                    self._built_in.get(name) != ids[loop] or name in self._moved
                    for name, loop in zip(floor.plant.ids, home, strict=True)
                ]
                changed += stands.keep(self._stands, installed, np.flatnonzero(arrived))
                layout, numbers = stands.layout(), stands.numbers()
                layout = replace(
                    layout.with_short_laps().polled_as(self._installed, numbers, ids), is_kept=True
                )
            faults = len(layout.violations(ids, floor.options)) if layout.is_kept else 0
            faults += cut_off(floor.plant, home, layout.pairs).size
        is_changed = (layout.owner != installed)[graph.ends].any(axis=1)
        return Mended(layout, numbers, faults, (changed, graph.metres[is_changed].sum()))
