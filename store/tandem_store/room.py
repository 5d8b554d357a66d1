"""Whether the database's disk has room."""

import os
from pathlib import Path

from tandem_store.errors import UnavailableError

# Postgres stops if it cannot begin a new file of its log, which takes 16 MB. Running jobs need room too.
RESERVE_BYTES = 32 * 2**20
_RESERVE_FILES = 16


def lack_of_room(folder: Path | None) -> UnavailableError | None:
    """None also where the folder is not known, or cannot be seen from here."""
    try:
        disk = os.statvfs(folder) if folder else None
    except OSError:
        return None
    if disk is None or not disk.f_blocks:
        return None
    if (free := disk.f_bavail * disk.f_frsize) < RESERVE_BYTES:
        return full_disk(folder, f"{free // 2**20} MB are free, and {RESERVE_BYTES // 2**20} MB are needed.")
    if disk.f_files and disk.f_favail < _RESERVE_FILES:
        return full_disk(folder, "The disk can hold no more files.")
    return None


def check_room(folder: Path | None) -> None:
    if error := lack_of_room(folder):
        raise error


def full_disk(folder: Path | None, cause: str) -> UnavailableError:
    where = folder or "Postgres's data folder"
    message = (
        f"The database's disk is full. Make room on the disk that holds {where}. The work then continues."
    )
    return UnavailableError(message, cause)
