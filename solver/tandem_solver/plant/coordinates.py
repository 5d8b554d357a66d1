"""Where the stations are, and which of them can never be parted."""

from collections.abc import Sequence
from itertools import chain

import numpy as np

from tandem_solver.schema.instance import Instance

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

    def bundles(self, together: Sequence[Sequence[str]] = (), clearance: float = 0.0) -> list[list[str]]:
        """Splits the stations into those that must share a loop: held `together`, or too near to part."""
        x, y, margin = np.array(self.x), np.array(self.y), self.margin(clearance)
        numbers = {name: number for number, name in enumerate(self.ids)}
        near = (np.flatnonzero(np.hypot(x - x[s], y - y[s]) <= margin) for s in range(len(x)))
        labels = np.arange(len(x))
        held = (np.array([numbers[name] for name in names]) for names in together)
        for group in chain(near, held):
            if len(group) > 1:
                labels[np.isin(labels, labels[group])] = labels[group[0]]
        bundles: dict[int, list[str]] = {}
        for name, label in zip(self.ids, labels.tolist(), strict=True):
            bundles.setdefault(label, []).append(name)
        return list(bundles.values())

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
