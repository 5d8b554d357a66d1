"""Where compiled kernels are kept."""

import hashlib
import os
import re
import sys
from functools import cache
from pathlib import Path

_KERNELS = Path(__file__).with_name("kernels")
_IMPORT = re.compile(rb"^from tandem_solver\.kernels\.(\w+) import", re.MULTILINE)


def cache_folder() -> Path:
    """Outside the package, which may be read-only."""
    if chosen := os.environ.get("TANDEM_CACHE_DIR"):
        return Path(chosen)
    usual = "~/Library/Caches" if sys.platform == "darwin" else "~/.cache"
    return Path(os.path.expanduser(os.environ.get("XDG_CACHE_HOME") or usual)) / "tandem"  # noqa: PTH111


@cache
def fingerprint(module: str) -> str:
    """Changes with a kernel module and all that it imports. numba alone would watch just the one file."""
    source = (_KERNELS / f"{module}.py").read_bytes()
    imported = "".join(fingerprint(name.decode()) for name in _IMPORT.findall(source))
    return hashlib.sha256(source + imported.encode()).hexdigest()[:16]


def fingerprint_of_all() -> str:
    modules = sorted(path.stem for path in _KERNELS.glob("*.py"))
    return hashlib.sha256("".join(map(fingerprint, modules)).encode()).hexdigest()[:16]
