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

from tandem_solver.kernels.cache import cache_folder, folders_of_all


def cache_is_whole() -> bool:
    try:
        files = _marker().read_text().splitlines()
    except OSError:
        return False
    return bool(files) and all(os.access(cache_folder() / file, os.R_OK) for file in files)


def mark_cache_whole() -> None:
    """Call it when every kernel has run. It marks nothing if one of them could not be kept."""
    from tandem_solver.kernels.compiled import all_are_on_disk

    if not all_are_on_disk() or cache_is_whole():
        return
    with suppress(OSError):
        files = [file for folder in folders_of_all() for file in sorted(folder.glob("*.nb[ic]"))]
        _marker().write_text("".join(f"{file.relative_to(cache_folder())}\n" for file in files))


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
