"""The measures of the floor that paths and drawings are sized by."""

import numpy as np
import shapely
from numpy.typing import NDArray

from tandem_solver.exports.geometry import Line, Point
from tandem_solver.schema.plant.instance import Instance

# How far a backdrop may widen the frame, as a share of it. A CAD file's title block may lie far off.
_BACKDROP_REACH = 0.25


class Frame:
    """Where the stations and aisles are, and how densely the stations stand."""

    def __init__(self, instance: Instance) -> None:
        self.at: dict[str, Point] = {station.id: (station.x, station.y) for station in instance.stations}
        self.rectilinear = instance.metric == "rectilinear"
        nodes, edges = (instance.aisles.nodes, instance.aisles.edges) if instance.aisles else ([], [])
        self.nodes: dict[str, Point] = {node.id: (node.x, node.y) for node in nodes}
        self.node_of = {s.id: s.node for s in instance.stations if s.node in self.nodes and s.node}
        # One for each of the instance's edges, from its source to its target.
        self.aisles: list[Line] = [[self.nodes[e.source], *e.points, self.nodes[e.target]] for e in edges]

        spots = np.unique(list(self.at.values()), axis=0)
        self.eps = 1e-9 * float(np.ptp(spots, axis=0).sum())
        points = np.asarray(shapely.points(spots))
        _, gaps = shapely.STRtree(points).query_nearest(
            points, exclusive=True, all_matches=False, return_distance=True
        )
        # Metres from a typical station to its nearest neighbour.
        self.spacing = max(float(np.median(gaps)), self.eps) if len(gaps) else 1.0

        shown = np.array([*self.at.values(), *(point for line in self.aisles for point in line)])
        shown = np.vstack([shown, _backdrop_near(instance, shown)])
        self.left, self.bottom = map(float, shown.min(axis=0))
        self.right, self.top = map(float, shown.max(axis=0))
        self.width, self.height = self.right - self.left, self.top - self.bottom

    def distance(self, p: Point, q: Point) -> float:
        dx, dy = abs(q[0] - p[0]), abs(q[1] - p[1])
        return dx + dy if self.rectilinear else float(np.hypot(dx, dy))


def _backdrop_near(instance: Instance, shown: NDArray[np.float64]) -> NDArray[np.float64]:
    """The backdrop's points that the frame should hold too, such as the outer walls."""
    if not instance.backdrop:
        return np.empty((0, 2))
    reach = _BACKDROP_REACH * np.ptp(shown, axis=0).max()
    low, high = shown.min(axis=0) - reach, shown.max(axis=0) + reach
    points = np.array([point for line in instance.backdrop.lines for point in line]).reshape(-1, 2)
    points = points[((low <= points) & (points <= high)).all(axis=1)]
    if picture := instance.backdrop.picture:
        corners = [(picture.x, picture.y), (picture.x + picture.width, picture.y + picture.height)]
        points = np.vstack([points, np.clip(corners, low, high)])
    return points
