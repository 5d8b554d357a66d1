"""The rules on room: loops do not touch, keep their clearance, and leave a vehicle space at each stand."""

from collections.abc import Iterator

import numpy as np

from tandem_solver.floors.aisles.graph import AisleGraph
from tandem_solver.floors.aisles.tracks import TOUCHING, Gap, Tracks
from tandem_solver.floors.pair_violations import in_centimetres, loop_names, pair_violations
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.limits import MAX_PROBLEMS
from tandem_solver.schema.notice import Place, Violation
from tandem_solver.wording import counted, listed, spot

_MOST_NARROWINGS = 12


def too_near(plant: Plant, tracks: Tracks, ids: list[str], clearance: float) -> Iterator[Violation]:
    gaps = tracks.gaps(clearance)
    if touching := [gap for gap in gaps if gap.metres <= TOUCHING]:
        pairs = [(gap.one, gap.other, f"touch or cross {_where(plant, *gap.place)}") for gap in touching]
        yield from pair_violations("overlap", ids, pairs, [gap.place for gap in touching])
    if near := [gap for gap in gaps if gap.metres > TOUCHING]:
        rule = f"the clearance is {clearance:g} m"
        pairs = [
            (one, other, f"are {_short(metres)} apart {_where(plant, *place)}; {rule}")
            for one, other, metres, place in near
        ]
        places = [gap.place for gap in near]
        yield from pair_violations("clearance", ids, pairs, places, _clearance_kept(tracks, gaps))


def _clearance_kept(tracks: Tracks, gaps: list[Gap]) -> float | None:
    """A smaller clearance also leaves out less round each stand, where the loops may be nearer still."""
    for narrowing in range(_MOST_NARROWINGS + 1):
        least = min(gap.metres for gap in gaps)
        if least <= TOUCHING:
            return None
        clearance = in_centimetres(least) if narrowing < _MOST_NARROWINGS else 0.0
        if not (gaps := tracks.gaps(clearance)):
            return clearance
    return None


class Approaches:
    """The ways from the stands into their loops. A stand is its edge and its share of it."""

    def __init__(self, graph: AisleGraph, owner: Ints, stands: list[tuple[int, float]]) -> None:
        self._graph, self._owner, self._stands = graph, owner, stands
        self._shares = dict(stands)
        self._stations = {node: station for station, node in enumerate(graph.node_of.tolist())}
        owners = owner[graph.ends]
        driven = (owners[:, 0] == owners[:, 1]) & (owners[:, 0] >= 0)
        driven[list(self._shares)] = True
        at = graph.ends[driven].ravel()
        self._edges = np.repeat(np.flatnonzero(driven), 2)[np.argsort(at, kind="stable")]
        self._first = np.append(0, np.bincount(at, minlength=graph.size).cumsum())

    def cramped(self, plant: Plant, tracks: Tracks, ids: list[str], room: float) -> Iterator[Violation]:
        found = []
        for (edge, _), place in zip(self._stands, tracks.stands, strict=True):
            nodes = self._graph.ends[edge].tolist()
            sides = [(*self._first_obstacle(plant, edge, node, room), self._owner[node]) for node in nodes]
            metres, what, loop = min(sides, key=lambda side: (round(side[0], 6), side[2]))
            if metres < room * (1 - 1e-6):
                names = loop_names(ids, *self._owner[nodes])
                found.append((place.round(6).tolist(), metres, f"{what} of {ids[loop]}", names))
        found.sort()
        kept = in_centimetres(min((metres for _, metres, *_ in found), default=0.0))
        for (x, y), metres, what, names in found[:MAX_PROBLEMS]:
            message = (
                f"The stand between {listed(names)} {_where(plant, x, y)}, is {_short(metres)} from {what}. "
                f"It needs {room:g} m (stand_room)."
            )
            yield Violation(
                code="stand_room", message=message, loops=names, place=Place(x=x, y=y), passes_at=kept
            )
        if rest := found[MAX_PROBLEMS:]:
            message = f"There is also too little room at {counted(len(rest), 'more stand')}."
            loops = sorted({name for *_, names in rest for name in names})
            yield Violation(code="stand_room", message=message, loops=loops, passes_at=kept)

    def roomy_shares(self, plant: Plant, room: float) -> Floats:
        """The least and the most share of each stand that keep this room, while the others stay."""
        found = []
        for edge, share in self._stands:
            metres = self._graph.metres[edge] or TOUCHING
            back, on = (
                self._first_obstacle(plant, edge, node, room + metres)[0] - room
                for node in self._graph.ends[edge].tolist()
            )
            found.append((share - back / metres, share + on / metres))
        return np.reshape(found, (-1, 2)).T

    def _first_obstacle(self, plant: Plant, edge: int, node: int, limit: float) -> tuple[float, str]:
        """The metres from a stand, by one of its edge's nodes, to a fork or stop. It looks up to `limit`."""
        metres = self._to_stand(edge, node)
        while metres < limit:
            edges = self._edges[self._first[node] : self._first[node + 1]].tolist()
            if node in self._stations:
                return metres, f"station {plant.ids[self._stations[node]]}"
            if len(edges) != 2:
                return metres, "a fork"
            edge = sum(edges) - edge
            if edge in self._shares:
                return metres + self._to_stand(edge, node), "another stand"
            metres, node = metres + self._graph.metres[edge], int(self._graph.ends[edge].sum()) - node
        return np.inf, ""

    def _to_stand(self, edge: int, node: int) -> float:
        share = self._shares[edge] if node == self._graph.ends[edge, 0] else 1 - self._shares[edge]
        return float(share * self._graph.metres[edge])


def _short(metres: float) -> str:
    """Never rounded up to the value that it falls short of."""
    return f"{in_centimetres(metres) or round(metres, 6):g} m"


def _where(plant: Plant, x: float, y: float) -> str:
    away = np.hypot(*(plant.points + plant.spots.corner - (x, y)).T)
    return f"at {spot(x, y)}, near station {plant.ids[int(away.round(6).argmin())]}"
