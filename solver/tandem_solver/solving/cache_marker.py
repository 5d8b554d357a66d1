"""Tells, without loading numba, whether the cache holds every kernel for this machine.

The marker is a file that lists the kernels' files. It is written once all have been compiled.
"""

import hashlib
import os
import platform
import sys
from contextlib import suppress
from importlib.metadata import version
from itertools import takewhile
from pathlib import Path

from tandem_solver.kernels.cache import cache_folder, folders_of_all, sealed, unsealed


def cache_is_whole() -> bool:
    files = (unsealed(_marker()) or b"").decode().splitlines()
    return bool(files) and all(unsealed(cache_folder() / file) for file in files)


def mark_cache_whole() -> None:
    """Call it when every kernel has run. It marks nothing if one of them could not be kept."""
    from tandem_solver.kernels.disk_cache import all_are_on_disk, note_unsaved

    if not all_are_on_disk() or cache_is_whole():
        return
    try:
        files = [file for folder in folders_of_all() for file in sorted(folder.glob("*.nb[ic]"))]
        # A file that is still damaged was not needed: its kernel is part of another, or for another machine.
        listing = "".join(f"{file.relative_to(cache_folder())}\n" for file in files if unsealed(file))
        _marker().write_bytes(sealed(listing.encode()))
    except OSError as error:
        note_unsaved(error)


def _marker() -> Path:
    """Named after all that numba's own key depends on."""
    sources = [folder.name for folder in folders_of_all()]
    key = repr((sources, sys.implementation.cache_tag, version("numba"), platform.machine(), _processor()))
    return cache_folder() / f"compiled-{hashlib.sha256(key.encode()).hexdigest()[:16]}"


def _processor() -> list[str]:
    """numba compiles for the processor at hand, unless it is told to compile for none in particular."""
    chosen = [os.environ.get(name, "") for name in ("NUMBA_CPU_NAME", "NUMBA_CPU_FEATURES")]
    if chosen[0] == "generic":
        return chosen
    with suppress(OSError), Path("/proc/cpuinfo").open() as lines:
        first_core = takewhile(str.strip, lines)
        return chosen + [line for line in first_core if line.startswith(("model", "flags", "Features"))]
    return chosen
