"""Where compiled kernels are kept, and what tells a stale or damaged one from a good one."""

import hashlib
import os
import re
import zlib
from functools import cache
from pathlib import Path

from platformdirs import user_cache_path

_PACKAGE = Path(__file__).parents[1]
# The folders whose functions numba compiles. Kernels also take constants from the limits.
_COMPILED = ("kernels", "driving", "simulation")
_IMPORT = re.compile(
    rf"^from tandem_solver\.((?:{'|'.join(_COMPILED)})[\w.]*|schema\.limits) import (\([^)]*\)|.*)".encode(),
    re.MULTILINE,
)
_CHECKSUM_BYTES = 4


def cache_folder() -> Path:
    """Outside the package, which may be read-only."""
    chosen = os.environ.get("TANDEM_CACHE_DIR")
    return Path(chosen) if chosen else user_cache_path("tandem", appauthor=False)


def folder_of(module: Path) -> Path:
    """Where one module's kernels are kept."""
    name = ".".join(module.relative_to(_PACKAGE).with_suffix("").parts[1:])
    return cache_folder() / "kernels" / f"{name}-{fingerprint(module)}"


@cache
def fingerprint(module: Path) -> str:
    """Changes with a kernel module and all that it imports. numba alone would watch just the one file."""
    source = module.read_bytes()
    imported = "".join(map(fingerprint, _imported(source)))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


def folders_of_all() -> list[Path]:
    """Where today's kernels are kept. The cache may hold those of other releases too."""
    modules = (module for folder in _COMPILED for module in (_PACKAGE / folder).rglob("*.py"))
    return [folder_of(module) for module in sorted(modules)]


def sealed(content: bytes) -> bytes:
    """With a checksum at its end. Damaged machine code might load well, and then crash or miscalculate."""
    return content + zlib.crc32(content).to_bytes(_CHECKSUM_BYTES)


def unsealed(file: Path) -> bytes | None:
    """The content of a sealed file, or None if the file is missing, unreadable, empty or damaged."""
    try:
        whole = file.read_bytes()
    except OSError:
        return None
    content = whole[:-_CHECKSUM_BYTES]
    return content if content and sealed(content) == whole else None


def _imported(source: bytes) -> list[Path]:
    """The files that `from a.b import c` may mean: the module a/b.py, or a/b/c.py."""
    files = []
    for origin, names in _IMPORT.findall(source):
        place = _PACKAGE.joinpath(*origin.decode().split("."))
        files += [
            place.with_suffix(".py"),
            *(place / f"{name}.py" for name in re.findall(r"\w+", names.decode())),
        ]
    return [file for file in files if file.is_file()]
