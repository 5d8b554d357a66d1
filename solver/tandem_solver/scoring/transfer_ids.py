"""Which installed transfer each one of a new design is."""

from itertools import count
from math import dist, inf

from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.given_network import GivenTransfer
from tandem_solver.schema.job.result import Transfer

SAME_PLACE = 1e-3  # metres


def inherited_ids(installed: Design, floor: str, transfers: list[Transfer]) -> dict[str, str]:
    """The id for each of these transfers, by the one that it has now. The installed ones come first.

    One in the place of an installed one takes its id. Then the nearest between the same loops count as moved.
    """
    before = installed.transfers_on(floor) or []
    offers = sorted(
        (max(shift, SAME_PLACE), not _joins_the_same(old, new), row, new.id)
        for row, old in enumerate(before)
        for new in transfers
        if (shift := metres_moved(old, new)) <= SAME_PLACE or _joins_the_same(old, new)
    )
    heirs: dict[int, str] = {}
    for *_, row, name in offers:
        if row not in heirs and name not in heirs.values():
            heirs[row] = name
    ids = {heirs[row]: before[row].id for row in sorted(heirs)}
    unused = (f"T{number}" for number in count(installed.numbers_used().transfer + 1))
    return ids | {new.id: next(unused) for new in transfers if new.id not in ids}


def metres_moved(old: GivenTransfer, new: Transfer) -> float:
    """By its end that moves most. A design that was written by hand may lack the coordinates."""
    if old.points:
        (a, b), (p, q) = old.points.values(), ((end.x, end.y) for end in new.ends)
        return min(max(dist(a, p), dist(b, q)), max(dist(a, q), dist(b, p)))
    if old.edge and new.edge:
        if list(old.edge) == new.edge and old.at is not None and new.at is not None:
            return abs(old.at - new.at)
        return 0.0 if set(old.edge) == set(new.edge) else inf
    return 0.0 if _joins_the_same(old, new) else inf


def _joins_the_same(old: GivenTransfer, new: Transfer) -> bool:
    return {end.loop for end in old.ends} == {end.loop for end in new.ends}
