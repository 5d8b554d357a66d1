"""What every kind of layout file is read into. Metres, with y pointing up."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from math import isclose
from typing import Any, NamedTuple

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.units import LENGTHS
from tandem_solver.readers.findings import Report
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.aisles.graph import Point, length_of, size_faults
from tandem_solver.schema.limits import MAX_COORDINATE

Line = list[Point]

NO_LAYER = "none"
NO_AISLES_HERE = "If the drawing has no aisles, pass --draw-aisles, or --layer none for the open floor."
WIDEST_FLOOR = 2_000.0  # metres
FASTEST = 10  # metres a second. A higher limit is in another unit

_SAME_COURSE = 0.05  # metres between two lines that are taken for one aisle


class Link(NamedTuple):
    """An edge as a file gives it, with the fields of `Edge`."""

    source: str
    target: str
    id: str | None = None
    back_id: str | None = None
    points: tuple[Point, ...] = ()
    length: float | None = None
    speed: float | None = None
    one_way: bool = False
    transfers: bool = True
    lanes: int = 1

    @property
    def label(self) -> str:
        return quoted(self.id or f"{self.source}-{self.target}")

    def turned(self) -> "Link":
        return self._replace(source=self.target, target=self.source, points=self.points[::-1])


class Fleet(NamedTuple):
    """What a file says of the vehicle."""

    place: str
    figures: dict[str, float]  # by the keys of `Vehicle`


@dataclass
class Layout:
    place: str
    kind: str  # for the note, as "an openTCS model in millimetres"
    nodes: dict[str, Point] = field(default_factory=dict)
    links: list[Link] = field(default_factory=list)
    sites: list[Site] = field(default_factory=list)
    unlinked: list[Site] = field(default_factory=list)  # without a node: stations only if a flow names them
    several: set[str] = field(default_factory=set)  # the ids of sites that the file gives more than one spot
    backdrop: list[Line] = field(default_factory=list)
    names_its_nodes: bool = True  # a drawing does not
    names_junctions: bool = True  # so that a place is a station only if a flow names it
    drawn: bool = False  # by Tandem
    barred: list[Site] = field(
        default_factory=list
    )  # that the vehicle may not reach, so no flow may name them
    guessed_layer: str | None = None  # a drawing's layer that was taken unasked, and whose name says nothing
    has_floors: bool = False  # whether the option `layout` had floors to pick from
    floors: dict[str, str] = field(default_factory=dict)  # of the nodes, where the file tells them
    elsewhere: set[str] = field(default_factory=set)  # the nodes on floors that are not read
    fleet: Fleet | None = None

    def line(self, link: Link) -> Line:
        return [self.nodes[link.source], *link.points, self.nodes[link.target]]

    def aisles(self) -> dict[str, Any]:
        """As the instance's JSON has them."""
        keys, defaults = ("from", "to", *Link._fields[2:]), Link("", "")
        edges = [
            {key: value for key, value, usual in zip(keys, link, defaults, strict=True) if value != usual}
            | ({"points": list(link.points)} if link.points else {})
            for link in self.links
        ]
        nodes = [
            {"id": name, "x": x, "y": y} for name, (x, y) in self.nodes.items() if name not in self.elsewhere
        ]
        return {"nodes": nodes, "edges": edges, "drawn": self.drawn}

    def add_node(self, name: str, point: Point, place: str, report: Report) -> None:
        if not name:
            report.refuse(place, "The node has no id. Give it one.")
        elif self.nodes.setdefault(name, point) != point:
            report.refuse(place, f"Several nodes have the id {name[:80]!r}. Give each node its own id.")

    def has_ends(self, link: Link, place: str, report: Report) -> bool:
        unknown = [end for end in (link.source, link.target) if end not in self.nodes]
        for end in unknown:
            report.refuse(place, f"Unknown node {end[:80]!r}.")
        return not unknown

    def pair_directions(self) -> None:
        """Makes one edge of an aisle that is written once for each direction, where the two agree."""
        between: defaultdict[frozenset[str], list[int]] = defaultdict(list)
        links: list[Link] = []
        for link in self.links:
            others = between[frozenset((link.source, link.target))]
            twin = next((k for k in others[:8] if self._agree(links[k], link)), None)
            if twin is None:
                others.append(len(links))
                links.append(link)
            else:
                first = links[twin]
                is_back = link.source != first.source
                links[twin] = first._replace(
                    back_id=first.back_id or (link.id if is_back and link.id != first.id else None),
                    one_way=first.one_way and link.one_way and not is_back,
                    lanes=max(first.lanes, link.lanes),
                )
        self.links = links

    def _agree(self, one: Link, other: Link) -> bool:
        if (one.speed, one.transfers) != (other.speed, other.transfers):
            return False
        lines = self.line(one), self.line(other)
        if not isclose(one.length or length_of(lines[0]), other.length or length_of(lines[1]), abs_tol=1e-3):
            return False
        # Each direction of a curve is drawn freehand, and the stated lengths are all that counts.
        return bool(one.length and other.length) or same_course(*lines)


class Choice(NamedTuple):
    """One of the graphs in a file, and the values of --layout and --layer that pick it."""

    read: Callable[[Report], Layout]
    layout: tuple[str, ...] = ()  # its id, then other names
    layer: str | None = None
    about: str = ""  # its size, for a list of choices
    is_likely: bool = True  # whether it may be taken unasked


def same_course(one: Line, other: Line) -> bool:
    """Whether two lines between the same ends are one aisle."""
    if len(one) == len(other) == 2:
        return True
    from shapely import LineString  # only curves need it

    first, second = (LineString(line[:: len(line) // 500 + 1] + line[-1:]) for line in (one, other))
    return first.hausdorff_distance(second) <= _SAME_COURSE


def number(value: object) -> float | None:
    """What a file gives as a number or as its text, if it is finite and not absurdly large."""
    try:
        found = float(value) if isinstance(value, str | int | float) and not isinstance(value, bool) else None
    except (ValueError, OverflowError):
        return None
    return found if found is not None and abs(found) <= 1000 * MAX_COORDINATE else None


def in_metres(value: float, unit: str) -> float:
    return value * LENGTHS[unit].metres / LENGTHS[unit].units


def rounded(points: Iterable[Iterable[float]]) -> Line:
    """To a micrometre, so that computed coordinates print short."""
    return [(round(x, 6) + 0.0, round(y, 6) + 0.0) for x, y in points]


def check_size(place: str, nodes: int = 0, edges: int = 0, corners: int = 0) -> None:
    for _, why in size_faults(nodes, edges, corners):
        raise InputError(Problem(place, why))
