"""Numbered entries in the order of their times: a heap in which an entry's time can change."""

from dataclasses import dataclass

import numpy as np

from tandem_solver.kernels.arrays import Ints, Record, Records, record, records
from tandem_solver.kernels.bundle import Bundle
from tandem_solver.kernels.compiled import inner


@dataclass(frozen=True, eq=False)
class Agenda(Bundle):
    """Of two entries with one time, the one that was scheduled first comes first."""

    entries: Records  # `rank` is 1 for the heap's first place, and 0 for an entry that is not in it
    heap: Ints  # by rank
    counts: Record


def new_agenda(entries: int) -> Agenda:
    return Agenda(
        records(entries, due=np.float64, ticket=np.int64, rank=np.int64),
        np.zeros(entries + 1, np.int64),
        record(listed=np.int64, tickets=np.int64),
    )


@inner
def first_due(agenda: Agenda) -> float:
    return float(agenda.entries[agenda.heap[1]].due) if agenda.counts.listed else np.inf


@inner
def schedule(agenda: Agenda, number: int, due: float) -> None:
    entry, counts = agenda.entries[number], agenda.counts
    counts.tickets += 1
    entry.due, entry.ticket = due, counts.tickets
    if not entry.rank:
        counts.listed += 1
        entry.rank = counts.listed
    _settle(agenda, number, entry.rank)


@inner
def take_first(agenda: Agenda) -> int:
    first, last = agenda.heap[1], agenda.heap[agenda.counts.listed]
    agenda.counts.listed -= 1
    if first != last:
        _settle(agenda, last, 1)
    agenda.entries[first].rank = 0
    return int(first)


@inner
def clear(agenda: Agenda) -> None:
    for rank in range(1, agenda.counts.listed + 1):
        agenda.entries[agenda.heap[rank]].rank = 0
    agenda.counts.listed = 0


@inner
def _is_before(agenda: Agenda, number: int, other: int) -> bool:
    one, two = agenda.entries[number], agenda.entries[other]
    return bool(one.due < two.due or (one.due == two.due and one.ticket < two.ticket))


@inner
def _settle(agenda: Agenda, number: int, rank: int) -> None:
    """Moves an entry from this rank up or down to where it belongs."""
    heap, listed = agenda.heap, agenda.counts.listed
    while True:
        other = 2 * rank
        if rank > 1 and _is_before(agenda, number, heap[rank // 2]):
            other = rank // 2
        else:
            if other < listed and _is_before(agenda, heap[other + 1], heap[other]):
                other += 1
            if other > listed or not _is_before(agenda, heap[other], number):
                break
        heap[rank] = heap[other]
        agenda.entries[heap[rank]].rank = rank
        rank = other
    heap[rank] = number
    agenda.entries[number].rank = rank
