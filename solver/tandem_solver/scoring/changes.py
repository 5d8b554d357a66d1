"""What differs between the installed design and a scenario, as work to be done."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from math import dist, isclose

from tandem_solver.floors.aisles.installed_tracks import InstalledTracks
from tandem_solver.schema.aisles.graph import Aisles, pieces_of
from tandem_solver.schema.job.changes import Change, ChangeKind, HighestNumbers, handing, station_change
from tandem_solver.schema.job.design import Design, DesignLoop, highest_number
from tandem_solver.schema.job.given_network import GivenTransfer
from tandem_solver.schema.job.result import Loop, Move, Scenario, Transfer
from tandem_solver.schema.notice import Place
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.scoring.transfer_ids import SAME_PLACE, metres_moved
from tandem_solver.wording import listed, spot


def with_changes(scenario: Scenario, installed: Design, instance: Instance, floor: str) -> Scenario:
    """What the installed design does not say of itself, such as its transfers, cannot be compared."""
    before = installed.installed_loops()
    after = {name: loop.id for loop in scenario.loops for name in loop.stations}
    moves = _moves(before, after)
    changes = [*_of_loops(before.values(), after.values()), *_of_stations(moves, instance)]
    if floor == "aisles" and instance.aisles:
        if installed.has_nodes:
            changes += _of_aisles(InstalledTracks(installed, instance), scenario.loops, instance.aisles)
    elif not installed.has_nodes:
        changed = {loop for move in moves for loop in (move.from_loop, move.to_loop)}
        changes += _of_routes(installed, [loop for loop in scenario.loops if loop.id not in changed])
    transfers = scenario.network.transfers if scenario.network else []
    if scenario.network and (built := installed.transfers_on(floor)) is not None:
        changes += _of_transfers(built, transfers, "stand" if floor == "aisles" else "conveyor")
    used = installed.numbers_used()
    # `max_moves` counts from the loops as they are listed, which may have been edited since they were built.
    moves = _moves({name: loop for loop, names in installed.named_loops().items() for name in names}, after)
    update = {
        "moves": [move for move in moves if move.from_loop and move.to_loop],
        "added": [move for move in moves if not move.from_loop],
        "removed": [move for move in moves if not move.to_loop],
        "changes": changes,
        "highest_numbers": HighestNumbers(
            loop=highest_number("L", after.values(), used.loop),
            transfer=highest_number("T", (transfer.id for transfer in transfers), used.transfer),
        ),
    }
    return scenario.model_copy(update=update)


def _moves(before: dict[str, str], after: dict[str, str]) -> list[Move]:
    return [
        Move(station=name, from_loop=before.get(name), to_loop=after.get(name))
        for name in sorted(before | after)
        if before.get(name) != after.get(name)
    ]


def _of_loops(before: Iterable[str], after: Iterable[str]) -> Iterator[Change]:
    old, new = dict.fromkeys(before), dict.fromkeys(after)
    for loop in (loop for loop in new if loop not in old):
        yield Change(kind="loop_added", message=f"Add loop {loop} with its vehicle.", to_loop=loop)
    for loop in (loop for loop in old if loop not in new):
        yield Change(kind="loop_removed", message=f"Remove loop {loop} with its vehicle.", from_loop=loop)


def _of_stations(moves: list[Move], instance: Instance) -> Iterator[Change]:
    places = {station.id: Place(x=station.x, y=station.y) for station in instance.stations}
    return (station_change(one.station, one.from_loop, one.to_loop, places.get(one.station)) for one in moves)


def _of_aisles(tracks: InstalledTracks, loops: list[Loop], aisles: Aisles) -> Iterator[Change]:
    """One for each run of nodes that go from the same owner to the same other."""
    given = tracks.nodes
    before = {node: loop for loop, nodes in given.items() for node in nodes or []}
    after = {
        node: loop.id for loop in loops if given.get(loop.id, []) is not None for node in loop.nodes or []
    }
    owners = {node: (before.get(node), after.get(node)) for node in before | after}
    handed = {node: pair for node, pair in owners.items() if pair[0] != pair[1]}
    joins = ((edge.source, edge.target) for edge in aisles.edges if edge.source in handed)
    piece = pieces_of(handed, ((a, b) for a, b in joins if handed[a] == handed.get(b)))
    runs = defaultdict(list)
    for node in handed:
        runs[piece[node]].append(node)
    points = {node.id: (node.x, node.y) for node in aisles.nodes}
    metres = _metres_by_run(aisles, tracks, piece, {node: new or old for node, (old, new) in owners.items()})
    for run, nodes in sorted(runs.items()):
        (old, new), place = handed[run], _most_central([points[node] for node in nodes if node in points])
        what = f"{metres[run]:,.1f} m of aisle" if metres[run] else f"node {listed([*map(repr, nodes)])}"
        yield Change(
            kind="aisle_reassigned",
            message=handing(what + _words("near", place), old, new),
            nodes=nodes,
            from_loop=old,
            to_loop=new,
            place=place,
        )


def _metres_by_run(
    aisles: Aisles, tracks: InstalledTracks, run_of: dict[str, str], loop_of: dict[str, str | None]
) -> dict[str, float]:
    """Of the edges within each run of nodes, and from it to the rest of its loop."""
    metres: dict[str, float] = defaultdict(float)
    for (a, b), way in aisles.quickest_ways(1.0).items() if run_of else []:
        if (run := run_of.get(a) or run_of.get(b)) and loop_of.get(a) == loop_of.get(b):
            metres[run] += way.length - sum(
                tracks.metres_along(way, end) for end in (a, b) if end not in run_of
            )
    return metres


def _most_central(points: list[tuple[float, float]]) -> Place | None:
    middle = _middle(points)
    return middle and _middle([min(points, key=lambda point: dist(point, (middle.x, middle.y)))])


def _of_routes(installed: Design, loops: list[Loop]) -> Iterator[Change]:
    """On the open floor, a loop's track follows a station that has moved."""
    before = dict(zip(installed.named_loops(), installed.loops, strict=True))
    for loop in loops:
        if (old := before.get(loop.id)) and old.length is not None and not _has_the_same_route(old, loop):
            message = (
                f"Lay the route of loop {loop.id} again. "
                f"One round is now {loop.length:,.1f} m, and was {old.length:,.1f} m."
            )
            yield Change(kind="route_changed", message=message, from_loop=loop.id, to_loop=loop.id)


def _has_the_same_route(old: DesignLoop, new: Loop) -> bool:
    before = [*(old.offsets or new.offsets), old.length or 0.0]
    after = [*new.offsets, new.length]
    return len(before) == len(after) and all(
        isclose(a, b, abs_tol=SAME_PLACE) for a, b in zip(before, after, strict=True)
    )


def _of_transfers(before: list[GivenTransfer], after: list[Transfer], noun: str) -> Iterator[Change]:
    old_ones, new_ones = {one.id: one for one in before}, {one.id: one for one in after}
    for name in old_ones | new_ones:
        old, new = old_ones.get(name), new_ones.get(name)
        was = _middle(list(old.points.values())) if old else None
        now = _middle([(end.x, end.y) for end in new.ends]) if new else None
        what = f"{noun} {name} between {listed([end.loop for end in (new or old_ones[name]).ends])}"
        kind: ChangeKind
        if not new:
            kind, message = "transfer_removed", f"Remove {what}{_words('at', was)}."
        elif not old:
            kind, message = "transfer_added", f"Build {what}{_words('at', now)}."
        elif metres_moved(old, new) > SAME_PLACE:
            kind, message = "transfer_moved", f"Move {what}{_words('from', was)}{_words('to', now)}."
        else:
            continue
        if new and new.length:
            message += f" Its length is {new.length:,.1f} m."
        yield Change(kind=kind, message=message, transfer=name, from_place=was, place=now)


def _middle(points: list[tuple[float, float]]) -> Place | None:
    if not points:
        return None
    x, y = (sum(axis) / len(points) for axis in zip(*points, strict=True))
    return Place(x=x, y=y)


def _words(preposition: str, place: Place | None) -> str:
    return f" {preposition} {spot(place.x, place.y)}" if place else ""
