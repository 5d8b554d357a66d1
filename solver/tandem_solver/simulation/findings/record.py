"""What one replication measured. It refers to no plant, and travels between workers as bytes."""

from dataclasses import dataclass, fields
from io import BytesIO

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True)
class Record:
    # By track: the seconds of all its vehicles together, and the part of them that traffic took.
    loaded: NDArray[np.float64]
    fetching: NDArray[np.float64]
    paused: NDArray[np.float64]
    loaded_lost: NDArray[np.float64]
    fetching_lost: NDArray[np.float64]
    growth: NDArray[np.int64]  # by track: the loads by which its queues grew
    cleared: NDArray[np.bool_]  # by stretch and track: whether each of its queues ran empty
    # By site.
    looks: NDArray[np.int64]
    pickups: NDArray[np.int64]
    waited: NDArray[np.float64]
    places_taken: NDArray[np.int64]  # each row is a site, a place, and how many arriving loads took that
    locked: NDArray[np.int64]  # the sites that ended in gridlock
    waited_in_traffic: NDArray[np.float64]  # seconds, by spot of the lanes
    # For each flow that is reported, and last for all the others together.
    delivered: NDArray[np.float64]
    lead_time_sums: NDArray[np.float64]
    due: NDArray[np.float64]  # the loads that are known to be on time or late
    on_time: NDArray[np.float64]
    lead_time_p95: NDArray[np.float64]  # of the plant: one figure, or none if no load arrived


def packed(records: list[Record]) -> bytes:
    file = BytesIO()
    for record in records:
        for field in fields(Record):
            np.save(file, getattr(record, field.name), allow_pickle=False)
    return file.getvalue()


def unpacked(content: bytes) -> list[Record]:
    file, records = BytesIO(content), []
    while file.tell() < len(content):
        records.append(Record(*(np.load(file, allow_pickle=False) for _ in fields(Record))))
    return records
