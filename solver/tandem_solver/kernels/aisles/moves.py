"""The annealer's random changes to a design on aisles. Each leaves every loop in one piece."""

from tandem_solver.kernels.aisles.floor import FREE, AisleArrays, give, spread_hours
from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner
from tandem_solver.kernels.walk import below, touch_place, uniform

SLIDE_SHARE = 0.14
HAND_OVER_SHARE = 0.6
RECUT_SHARE = 0.18  # the rest join two loops and split another
FREEING_SHARE = 0.2  # give a junction up, where there is a clearance to keep
LONGEST_CHAIN = 4
NO_BORDER = -1


def propose(floor: AisleArrays, walk: Record, station: int) -> bool:
    graph, kind = floor.graph, uniform(walk)
    start = graph.junction_of[station]
    if kind < SLIDE_SHARE:
        floor.state.sliding, walk.mark = True, below(walk, 1 << 40)
        touch_place(walk, walk.home[station])
        return True
    if graph.has_clearance and uniform(walk) < FREEING_SHARE:
        _hand_over(floor, walk, floor.members[below(walk, spread_hours(floor, walk, start, 0))], FREE)
    elif kind < SLIDE_SHARE + HAND_OVER_SHARE:
        _hand_over_some(floor, walk, start)
    else:
        recutting = kind < SLIDE_SHARE + HAND_OVER_SHARE + RECUT_SHARE
        half = _border(floor, walk, start if recutting else graph.junction_of[below(walk, walk.size)])
        if half != NO_BORDER and floor.owner[graph.half_at[half ^ 1]] != FREE:
            freed = floor.owner[graph.half_at[half ^ 1]]
            for member in range(spread_hours(floor, walk, graph.half_at[half ^ 1], 0)):
                give(floor, walk, floor.members[member], floor.owner[graph.half_at[half]])
            _split(floor, walk, start, freed)
    changed = False
    for item in range(floor.state.shifted):
        changed |= floor.owner[floor.shifted[item]] != floor.marks[floor.shifted[item]].was
    return changed


@inner
def _border(floor: AisleArrays, walk: Record, start: int) -> int:
    """A random half of a corridor that leads out of the loop which holds a junction."""
    graph, chosen, met = floor.graph, NO_BORDER, 0
    for member in range(spread_hours(floor, walk, start, 0)):
        here = floor.members[member]
        for row in range(graph.junctions[here].first_half, graph.junctions[here + 1].first_half):
            if floor.owner[graph.halves[row].other] != floor.owner[start]:
                met += 1
                chosen = chosen if below(walk, met) else graph.halves[row].half
    return chosen


@inner
def _hand_over_some(floor: AisleArrays, walk: Record, start: int) -> None:
    """A junction crosses a border. More may follow it, or cross another border of one of the two loops."""
    graph, half = floor.graph, _border(floor, walk, start)
    half ^= half != NO_BORDER and uniform(walk) < 0.3
    for _ in range(LONGEST_CHAIN):
        if half == NO_BORDER:
            return
        junction, heir, shifted = graph.half_at[half], floor.owner[graph.half_at[half ^ 1]], walk.shifted
        _hand_over(floor, walk, junction, heir)
        if floor.owner[junction] == FREE or uniform(walk) < (0.55 if walk.shifted > shifted else 0.3):
            return
        first, stop = graph.junctions[junction].first_half, graph.junctions[junction + 1].first_half
        onward = graph.halves[first + below(walk, stop - first)]
        if floor.owner[onward.other] != floor.owner[junction]:
            half = onward.half ^ 1
        else:
            half = _border(floor, walk, junction)


@inner
def _count_stations(floor: AisleArrays, members: int) -> int:
    junctions, count = floor.graph.junctions, 0
    for member in floor.members[:members]:
        count += junctions[member + 1].first_station - junctions[member].first_station
    return count


@inner
def _hand_over(floor: AisleArrays, walk: Record, junction: int, heir: int) -> None:
    """Gives a junction away with all that hangs on it: its loop keeps the piece with the most stations."""
    graph, place = floor.graph, floor.owner[junction]
    has_stations = graph.junctions[junction + 1].first_station > graph.junctions[junction].first_station
    if place == heir or (heir == FREE and has_stations):
        return
    first, stop = graph.junctions[junction].first_half, graph.junctions[junction + 1].first_half
    floor.owner[junction] = FREE
    kept, most, peopled, before = junction, 0.0, 0, floor.state.visit
    for row in range(first, first if place == FREE else stop):
        there = graph.halves[row].other
        if floor.owner[there] == place and floor.marks[there].visit <= before:
            stations = _count_stations(floor, spread_hours(floor, walk, there, 0))
            peopled += stations > 0
            weight = stations * (1 + uniform(walk))
            kept, most = (there if weight > most else kept), max(weight, most)
    floor.owner[junction] = place
    if heir == FREE and peopled > 1:
        return
    give(floor, walk, junction, heir)
    staying = floor.marks[kept].visit if kept != junction else -1
    for row in range(first, first if place == FREE else stop):
        there = graph.halves[row].other
        if floor.owner[there] == place and floor.marks[there].visit != staying:
            for member in range(spread_hours(floor, walk, there, 0)):
                give(floor, walk, floor.members[member], heir)


@inner
def _split(floor: AisleArrays, walk: Record, start: int, freed: int) -> None:
    """Parts a loop in two, each junction going to the nearer of two of them, give or take a head start."""
    marks, count = floor.marks, spread_hours(floor, walk, start, 0)
    other = floor.members[below(walk, count)]
    spread_hours(floor, walk, other, 1)
    head_start = (2 * uniform(walk) - 1) * marks[other].hours[0]
    # The side that had more of the freed loop's junctions gets its place back, so that fewer flows are cut.
    agreeing = 0
    for member in floor.members[:count]:
        nearer = marks[member].hours[1] + head_start < marks[member].hours[0]
        agreeing += nearer == (marks[member].moved and marks[member].was == freed)
    for member in floor.members[:count]:
        if (marks[member].hours[1] + head_start < marks[member].hours[0]) == (2 * agreeing >= count):
            give(floor, walk, member, freed)
