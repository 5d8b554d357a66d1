"""Where the stations are, and which of them can never be parted."""

from collections.abc import Hashable, Sequence
from itertools import pairwise

import numpy as np
from scipy.spatial import KDTree

from tandem_solver.schema.aisles.pieces import pieces
from tandem_solver.schema.plant.instance import Instance

RELATIVE_EPS = 1e-9


class Spots:
    """Stations in order of (x, y, id), measured from the floor's `corner`.

    Survey coordinates would otherwise cost the geometry most of its digits.
    """

    def __init__(self, instance: Instance) -> None:
        xs, ys = [s.x for s in instance.stations], [s.y for s in instance.stations]
        self.corner = (min(xs), min(ys))
        self.eps = RELATIVE_EPS * (max(xs) - min(xs) + max(ys) - min(ys))
        ids = [station.id for station in instance.stations]
        rows = sorted(zip(_snapped(xs, self.eps), _snapped(ys, self.eps), ids, strict=True))
        self.x, self.y, self.ids = [r[0] for r in rows], [r[1] for r in rows], [r[2] for r in rows]
        self._at_nodes: dict[str | None, list[str]] = {}
        for station in instance.stations:
            self._at_nodes.setdefault(station.node, []).append(station.id)
        self._bundles: dict[Hashable, list[list[str]]] = {}

    def bundles(
        self, together: Sequence[Sequence[str]] = (), clearance: float = 0.0, floor: str = "open"
    ) -> list[list[str]]:
        """Splits the stations into those that must share a loop: held `together`, or too near to part."""
        key = tuple(map(tuple, together)), clearance, floor
        if key not in self._bundles:
            numbers = {name: number for number, name in enumerate(self.ids)}
            groups = [*together, *(self._at_nodes.values() if floor == "aisles" else [])]
            pairs = np.array([(numbers[a], numbers[b]) for group in groups for a, b in pairwise(group)], int)
            if floor == "open":
                near = KDTree(np.column_stack((self.x, self.y))).query_pairs(
                    self.margin(clearance), output_type="ndarray"
                )
                pairs = np.append(pairs, near)
            bundles: dict[int, list[str]] = {}
            for name, piece in zip(self.ids, pieces(len(self.ids), pairs).tolist(), strict=True):
                bundles.setdefault(piece, []).append(name)
            self._bundles[key] = list(bundles.values())
        return self._bundles[key]

    def margin(self, clearance: float) -> float:
        """Two loops that come this near each other are too near."""
        return max(clearance - self.eps, self.eps)


def most_loops(bundles: Sequence[Sequence[str]], max_singletons: int) -> int:
    """No valid design has more loops than this."""
    loose = sum(len(bundle) == 1 for bundle in bundles)
    singletons = min(loose, max_singletons)
    return len(bundles) - loose + singletons + (loose - singletons) // 2


def _snapped(values: list[float], eps: float) -> list[float]:
    """From the least value, with those that differ by rounding alone made equal."""
    level = least = min(values)
    levels = {}
    for value in sorted(values):
        level = value if value - level > eps else level
        levels[value] = float(level - least)
    return [levels[value] for value in values]
