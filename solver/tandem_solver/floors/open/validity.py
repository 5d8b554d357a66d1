"""Checks a design with shapely, apart from the kernels that searched for it."""

from collections.abc import Iterator, Mapping

import shapely

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.limits import MAX_PROBLEMS
from tandem_solver.schema.notice import Violation, ViolationCode
from tandem_solver.schema.options import Options
from tandem_solver.wording import counted, listed


def broken_rules(plant: Plant, options: Options, routes: Mapping[str, Ints]) -> list[Violation]:
    """Why the design with these routes, by loop id, is not valid."""
    return [*_too_near(plant, options, routes), *_misplaced(plant, options, routes)]


def _shape(points: Floats, eps: float) -> shapely.Geometry:
    first, last = points[0], max(points, key=tuple)
    line = shapely.LineString([first, last]) if (first != last).any() else shapely.Point(first)
    in_line = shapely.distance(line, shapely.points(points)).max() <= eps
    return line if in_line else shapely.Polygon(points)


def _too_near(plant: Plant, options: Options, routes: Mapping[str, Ints]) -> Iterator[Violation]:
    ids, eps = list(routes), plant.arrays.eps
    tree = shapely.STRtree([_shape(plant.points[route], eps) for route in routes.values()])
    near = tree.query(tree.geometries, "dwithin", plant.spots.margin(options.clearance))
    near = near[:, near[0] < near[1]]
    gaps = shapely.distance(tree.geometries[near[0]], tree.geometries[near[1]])
    found: dict[ViolationCode, list[tuple[int, int, float]]] = {"overlap": [], "clearance": []}
    for a, b, gap in sorted(zip(*near.tolist(), gaps.tolist(), strict=True)):
        found["overlap" if gap <= eps else "clearance"].append((a, b, gap))

    for code, pairs in found.items():
        for a, b, gap in pairs[:MAX_PROBLEMS]:
            apart = f"are {gap:.6g} m apart; the clearance is {options.clearance:g} m"
            message = f"Loops {ids[a]} and {ids[b]} {'touch or overlap' if code == 'overlap' else apart}."
            yield Violation(code=code, message=message, loops=[ids[a], ids[b]])
        if rest := pairs[MAX_PROBLEMS:]:
            loops = [ids[loop] for loop in sorted({loop for pair in rest for loop in pair[:2]})]
            yield Violation(
                code=code, message=f"So it is with {counted(len(rest), 'more pair')}.", loops=loops
            )


def _misplaced(plant: Plant, options: Options, routes: Mapping[str, Ints]) -> Iterator[Violation]:
    home = {name: loop for loop, route in routes.items() for name in plant.named(route)}

    def violation(code: ViolationCode, stations: list[str], message: str) -> Violation:
        loops = list(dict.fromkeys(home[name] for name in stations))
        return Violation(code=code, message=message, stations=stations, loops=loops)

    alone = [plant.ids[route[0]] for route in routes.values() if len(route) == 1]
    if len(alone) > options.max_singletons:
        message = f"{listed(alone)}: {counted(len(alone), 'loop')} with one station"
        yield violation("singletons", alone, f"{message}, and max_singletons is {options.max_singletons}.")
    for group in options.together:
        if len({home[name] for name in group}) > 1:
            yield violation("together", group, f"{listed(group)} must share a loop, and do not.")
    for group in options.apart:
        by_loop: dict[str, list[str]] = {}
        for name in group:
            by_loop.setdefault(home[name], []).append(name)
        for loop, names in by_loop.items():
            if len(names) > 1:
                yield violation("apart", names, f"{listed(names)} must be apart, and share loop {loop}.")
