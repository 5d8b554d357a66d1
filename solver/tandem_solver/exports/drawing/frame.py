"""The measures of the floor that paths and drawings are sized by."""

import numpy as np
import shapely

from tandem_solver.exports.drawing.staircase import Point
from tandem_solver.schema.instance import Instance


class Frame:
    """Where the stations are, and how densely they stand."""

    def __init__(self, instance: Instance) -> None:
        self.at: dict[str, Point] = {station.id: (station.x, station.y) for station in instance.stations}
        self.rectilinear = instance.metric == "rectilinear"
        spots = np.unique(list(self.at.values()), axis=0)
        self.left, self.bottom = map(float, spots.min(axis=0))
        self.right, self.top = map(float, spots.max(axis=0))
        self.width, self.height = self.right - self.left, self.top - self.bottom
        self.eps = 1e-9 * (self.width + self.height)
        points = np.asarray(shapely.points(spots))
        _, gaps = shapely.STRtree(points).query_nearest(
            points, exclusive=True, all_matches=False, return_distance=True
        )
        # Metres from a typical station to its nearest neighbour.
        self.spacing = max(float(np.median(gaps)), self.eps) if len(gaps) else 1.0

    def distance(self, p: Point, q: Point) -> float:
        dx, dy = abs(q[0] - p[0]), abs(q[1] - p[1])
        return dx + dy if self.rectilinear else float(np.hypot(dx, dy))
