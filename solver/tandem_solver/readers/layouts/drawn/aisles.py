"""Draws aisles for a plant that has none.

Each station sends an aisle in all four directions, up to the first that it meets. That cuts the floor into
blocks, and leaves a loop several ways around another's stations. Flows that still go too far get shortcuts.
"""

from collections.abc import Iterator, Mapping
from itertools import product
from math import dist
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from tandem_solver.readers.layouts.drawn.grid import Grid, Rectangle, Run, Spot
from tandem_solver.readers.layouts.drawn.ports import aligned, choose_ports
from tandem_solver.schema.aisles.joining import unused_id
from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.instance import Instance

Floats = NDArray[np.float64]
Graph = dict[Spot, set[Spot]]

NODES_A_STATION = 12
MOST_DETOUR = 0.15  # over |dx| + |dy|
_SPACING = 3.0  # metres between aisles side by side, unless the stations are closer than that
_TRICKLE = 0.0005  # of all loads
_WAYS = list(product((0, 1), (False, True)))  # an axis, and whether forwards


def drawn_aisles(instance: Instance, rectangles: Mapping[str, Rectangle] | None = None) -> Instance:
    """The instance with a grid of aisles in place of any that it has. None runs through a rectangle."""
    stations = sorted(instance.stations, key=lambda station: station.id)
    names, points = [one.id for one in stations], [(one.x, one.y) for one in stations]
    boxes = list(aligned(rectangles or {}).values())
    loads = _loads(instance, names)
    ports = choose_ports(points, boxes, loads)
    apart = _rectilinear(np.array(ports))
    grid = Grid(ports, boxes, _spacing(apart))
    spots = [grid.spot(port) for port in ports]
    most_nodes = NODES_A_STATION * len(names)
    _draw_borders(grid, boxes)
    for k in _coarse_to_fine(apart, loads):
        _draw_cross(grid, spots[k])
    _extend_borders(grid, boxes, most_nodes * 3 // 4)
    spots = _in_one_piece(grid, spots)
    _draw_shortcuts(grid, spots, loads, _rectilinear(np.array(points)), most_nodes)
    aisles, node_of = _named(grid, dict(zip(names, spots, strict=True)))
    joined = [station.model_copy(update={"node": node_of[station.id]}) for station in instance.stations]
    return parse(Instance, dict(instance) | {"stations": joined, "aisles": aisles})


def detour(instance: Instance) -> float:
    """By what share the flows travel further on the aisles than |dx| + |dy|."""
    assert instance.aisles
    stations = sorted(instance.stations, key=lambda station: station.id)
    number: dict[str | None, int] = {node.id: k for k, node in enumerate(instance.aisles.nodes)}
    ways = instance.aisles.quickest_ways(1.0)
    lengths = _lengths(len(number), [(number[a], number[b], way.length) for (a, b), way in ways.items()])
    loads = np.triu(_loads(instance, [station.id for station in stations]))
    driven = _driven(lengths, np.array([number[station.node] for station in stations]), loads > 0)
    least = float((loads * _rectilinear(np.array([(one.x, one.y) for one in stations]))).sum())
    return float((loads * driven).sum()) / least - 1 if least else 0.0


def _loads(instance: Instance, names: list[str]) -> Floats:
    """Between each two stations, both ways together. Each period weighs the same, however quiet."""
    number = {name: k for k, name in enumerate(names)}
    loads = np.zeros((len(names), len(names)))
    periods: list[str | None] = [*sorted(period.name for period in instance.periods)]
    for period in periods or [None]:
        if rates := instance.nearest_rates(period):
            own = np.zeros_like(loads)
            own[[number[a] for a, _ in rates], [number[b] for _, b in rates]] = list(rates.values())
            loads += own / own.sum()
    return loads + loads.T


def _rectilinear(points: Floats) -> Floats:
    x, y = points.T
    return np.asarray(np.abs(x[:, None] - x) + np.abs(y[:, None] - y))


def _spacing(apart: Floats) -> float:
    to_nearest = np.where(apart > 0, apart, np.inf).min(1)
    return min(_SPACING, float(np.median(to_nearest)) / 2)


def _coarse_to_fine(apart: Floats, loads: Floats) -> Iterator[int]:
    """Early stations get long aisles, so those should be busy and spread over the floor."""
    weights = 1 + np.sqrt(loads.sum(1) / (loads.sum(1).max() or 1))
    room = np.full(len(apart), apart.max() + 1)
    for _ in apart:
        yield (chosen := int((weights * room).argmax()))
        room = np.minimum(room, apart[chosen])
        room[chosen] = -1


def _draw_cross(grid: Grid, spot: Spot) -> None:
    rays = [grid.ray(spot, axis, forwards) for axis, forwards in _WAYS]
    wanted = [(run, meets) for run, meets in rays if _has_room(grid, run)]
    if not grid.is_on_aisle(spot) and not any(meets for _, meets in wanted):
        joining = sorted((ray for ray in rays if ray[1]), key=lambda ray: grid.metres(ray[0]))
        wanted += joining[:1]
    grid.mark(spot)
    for run, _ in wanted:
        grid.paint(run)


def _has_room(grid: Grid, run: Run) -> bool:
    return run.low < run.high and grid.crowded_metres(run) < min(grid.spacing, grid.metres(run) / 2)


def _draw_borders(grid: Grid, boxes: list[Rectangle]) -> None:
    corners = [(grid.spot(box[:2]), grid.spot(box[2:])) for box in boxes]
    for low, high in corners:
        grid.paint_border(low, high)
    if corners:
        # Every rectangle is tied to something on its left, and in the end to the rim, so all are joined.
        grid.paint(Run(1, 0, 0, len(grid.values[1]) - 1))
    for (left, bottom), (_, top) in sorted(corners):
        ties = [grid.ray((left, y), 0, False)[0] for y in (bottom, top)]
        grid.paint(min(ties, key=grid.crowded_metres))


def _extend_borders(grid: Grid, boxes: list[Rectangle], most_nodes: int) -> None:
    for (axis, forwards), side, box in product(_WAYS, (0, 2), boxes):
        along, across = box[axis + 2 * forwards], box[1 - axis + side]
        run, meets = grid.ray(grid.spot((across, along) if axis else (along, across)), axis, forwards)
        if meets and grid.node_count < most_nodes and _has_room(grid, run):
            grid.paint(run)


def _in_one_piece(grid: Grid, spots: list[Spot]) -> list[Spot]:
    """Rectangles that overlap may wall a station in. It is then served from the nearest node outside."""
    graph = grid.graph(spots)
    piece_of = _pieces(graph)
    main = np.bincount(
        [piece_of[spot] for spot in spots], [bool(graph[spot]) + 1e-6 for spot in spots]
    ).argmax()
    reached = [spot for spot, piece in piece_of.items() if piece == main]
    at = np.array([grid.point(spot) for spot in reached])
    return [
        spot if piece_of[spot] == main else reached[np.abs(at - grid.point(spot)).sum(1).argmin()]
        for spot in spots
    ]


def _draw_shortcuts(grid: Grid, spots: list[Spot], loads: Floats, least: Floats, most_nodes: int) -> None:
    """In rounds, the worst detours first. A round measures all flows again, so a large plant gets few."""
    loads = np.triu(loads)
    rounds = int(np.clip(3_000 // len(spots), 3, 40))
    allowed = (1 + MOST_DETOUR) * least
    tried = np.zeros(loads.shape, bool)
    for done in range(2 * rounds):
        graph = grid.graph(spots)
        grid.node_count = len(graph)
        number = {spot: k for k, spot in enumerate(graph)}
        driven = _driven(_matrix(grid, graph), np.array([number[spot] for spot in spots]), loads > 0)
        is_within = (loads * driven).sum() <= (loads * allowed).sum()
        too_far = ~tried & (loads > 0) & (driven > allowed + 1e-6)
        if is_within:
            # Then neither a trickle nor a step aside to the next aisle is worth one more aisle.
            too_far &= (loads >= _TRICKLE * loads.sum()) & (driven > allowed + 2 * grid.spacing)
        if not too_far.any() or (is_within and done >= rounds - 1):
            return
        pairs = np.argwhere(too_far)
        worth = (loads * (driven - least))[too_far] / (least[too_far] + grid.spacing)
        batch = min(-(-len(pairs) // max(rounds - 1 - done, 1)), len(spots))
        for a, b in pairs[np.argsort(-worth, kind="stable")[:batch]].tolist():
            tried[a, b] = True
            runs = grid.shortcut(spots[a], spots[b])
            if grid.node_count + sum(map(grid.most_new_nodes, runs)) <= most_nodes:
                for run in runs:
                    grid.paint(run)


def _pieces(graph: Graph) -> dict[Spot, int]:
    number = {spot: k for k, spot in enumerate(graph)}
    pairs = np.array([(number[a], number[b]) for a in graph for b in graph[a]], np.int64)
    return dict(zip(graph, pieces(len(graph), pairs).tolist(), strict=True))


def _matrix(grid: Grid, graph: Graph) -> Any:
    number = {spot: k for k, spot in enumerate(graph)}
    at = {spot: grid.point(spot) for spot in graph}
    edges = [(number[a], number[b], dist(at[a], at[b])) for a in graph for b in graph[a] if a < b]
    return _lengths(len(graph), edges)


def _lengths(count: int, edges: list[tuple[int, int, float]]) -> Any:
    first, second, metres = np.array(edges).reshape(-1, 3).T
    one_way = csr_array((metres, (first.astype(np.int32), second.astype(np.int32))), shape=(count, count))
    return one_way + one_way.T


def _driven(lengths: Any, nodes: NDArray[np.intp], wanted: NDArray[np.bool_]) -> Floats:
    """The metres between the wanted pairs of these nodes, and 0 for the others."""
    driven = np.zeros(wanted.shape)
    sources = np.flatnonzero(wanted.any(1))
    for first in range(0, len(sources), 100):
        rows = sources[first : first + 100]
        driven[rows] = np.where(wanted[rows], dijkstra(lengths, indices=nodes[rows])[:, nodes], 0)
    return driven


def _named(grid: Grid, spot_of: dict[str, Spot]) -> tuple[dict[str, Any], dict[str, str]]:
    """The aisles as plain data, and each station's node. That takes the id of its first station."""
    graph = grid.graph(spot_of.values())
    piece_of = _pieces(graph)
    served = {piece_of[spot] for spot in spot_of.values()}
    graph = {spot: others for spot, others in graph.items() if piece_of[spot] in served}
    names = {spot: name for name, spot in reversed(spot_of.items())}
    taken = set(names.values())
    for number, spot in enumerate(sorted(set(graph) - set(names)), start=1):
        names[spot] = unused_id(f"J{number}", taken)
    nodes = [dict(zip(("id", "x", "y"), (names[s], *grid.point(s)), strict=True)) for s in sorted(graph)]
    edges = [{"from": names[a], "to": names[b]} for a in sorted(graph) for b in sorted(graph[a]) if a < b]
    return {"nodes": nodes, "edges": edges, "drawn": True}, {name: names[s] for name, s in spot_of.items()}
