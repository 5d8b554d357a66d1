"""Where the stations are, and which of them can never be parted."""

from collections.abc import Sequence
from itertools import groupby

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

    def bundles(self, together: Sequence[Sequence[str]] = ()) -> list[list[str]]:
        """Splits the stations into those that must share a loop: at one spot, or held `together`."""
        leader = {name: name for name in self.ids}

        def root(name: str) -> str:
            while leader[name] != name:
                leader[name] = leader[leader[name]]
                name = leader[name]
            return name

        rows = zip(self.x, self.y, self.ids, strict=True)
        at_one_spot = [[row[2] for row in group] for _, group in groupby(rows, key=lambda row: row[:2])]
        for group in (*at_one_spot, *together):
            for name in group[1:]:
                leader[root(name)] = root(group[0])
        bundles: dict[str, list[str]] = {}
        for name in self.ids:
            bundles.setdefault(root(name), []).append(name)
        return list(bundles.values())


def _snapped(values: list[float], eps: float) -> list[float]:
    """From the least value, with those that differ by rounding alone made equal."""
    level = least = min(values)
    levels = {}
    for value in sorted(values):
        level = value if value - level > eps else level
        levels[value] = float(level - least)
    return [levels[value] for value in values]
