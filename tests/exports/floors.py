"""Valid designs made from geometry alone: more tangled than a solver's, and quick to make."""

import math
import random
from itertools import accumulate, combinations, pairwise

import shapely

from tandem_solver.exports.frame import Frame
from tandem_solver.schema.job.result import Loop, Transfer, TransferEnd
from tests.plants import instance_of, plant_of


def shape_of(points):
    hull = shapely.MultiPoint(points).convex_hull
    return shapely.Polygon(points) if hull.area > 1e-9 else shapely.LineString([min(points), max(points)])


def route_of(points):
    """In order along their line, or else around their centre."""
    points = sorted(points)
    if shapely.MultiPoint(points).convex_hull.area <= 1e-9:
        return points
    x, y = (sum(axis) / len(points) for axis in zip(*points, strict=True))
    points.sort(key=lambda p: math.atan2(p[1] - y, p[0] - x))
    return points[points.index(min(points)) :] + points[: points.index(min(points))]


def tangled_routes(seed, stations, grid=None):
    """Strips of stations, which then change loop at random wherever the design stays valid."""
    rng = random.Random(seed)
    draw = (lambda: 10.0 * rng.randrange(grid)) if grid else (lambda: rng.uniform(0, 100))
    spots = sorted({(draw(), draw()) for _ in range(stations)} | {(0.0, 0.0), (0.0, 10.0), (10.0, 0.0)})
    cuts = sorted(rng.sample(range(1, len(spots)), max(1, len(spots) // rng.randint(3, 7))))
    routes = [route_of(spots[a:b]) for a, b in pairwise([0, *cuts, len(spots)])]
    shapes = [_outline(route) for route in routes]
    for _ in range(2 * stations):
        a, b = rng.sample(range(len(routes)), 2)
        if len(routes[a]) > 1:
            spot = min(routes[a], key=lambda p: math.dist(p, rng.choice(routes[b])))
            moved = {a: route_of(set(routes[a]) - {spot}), b: route_of([*routes[b], spot])}
            tried = [_outline(moved[n]) if n in moved else shape for n, shape in enumerate(shapes)]
            if all(tried[n].is_valid and shapely.dwithin(tried[n], tried, 1e-6).sum() == 1 for n in moved):
                routes[a], routes[b], shapes = moved[a], moved[b], tried
    return routes


def laid_out(routes, metric="rectilinear"):
    """The floor, the loops and a transfer between every two neighbours, for routes given as points."""
    ids = [[f"S{n}.{k}" for k in range(len(route))] for n, route in enumerate(routes)]
    positions = {name: routes[n][k] for n, names in enumerate(ids) for k, name in enumerate(names)}
    floor = Frame(instance_of(plant_of(positions, metric=metric)))
    loops = []
    for n, route in enumerate(routes):
        *offsets, lap = accumulate((floor.distance(*leg) for leg in pairwise(route + route[:1])), initial=0)
        figures = {"loaded": 0, "empty": 0, "workload": 0}
        loops.append(Loop(id=f"L{n}", stations=ids[n], offsets=offsets, length=lap, **figures))
    shapes, transfers = [_outline(route) for route in routes], []
    for a, b in combinations(range(len(routes)), 2):
        link = shapely.shortest_line(shapes[a], shapes[b])
        if shapely.dwithin(link.centroid, shapes, link.length / 2 + floor.eps).sum() == 2:
            ends = [_end(floor, loops[n], routes[n], p) for n, p in zip((a, b), link.coords, strict=True)]
            transfers.append(Transfer(id=f"T{len(transfers)}", ends=ends, length=link.length, rate=1))
    return floor, loops, transfers


def _outline(route):
    return shape_of(route) if len(route) > 1 else shapely.Point(route[0])


def _end(floor, loop, route, point):
    offset = next(
        start + floor.distance(p, point)
        for start, (p, q) in zip(loop.offsets, pairwise(route + route[:1]), strict=True)
        if shapely.LineString([p, q]).distance(shapely.Point(point)) <= floor.eps
    )
    return TransferEnd(loop=loop.id, offset=offset, x=point[0], y=point[1])
