"""numba's cache on disk, made to bear folders that cannot be written to and files that are damaged."""

import logging
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from io import BytesIO
from pathlib import Path
from typing import Any, ClassVar

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, UserProvidedCacheLocator

from tandem_solver.kernels.cache import cache_folder, folder_of, sealed, unsealed

log = logging.getLogger(__name__)


class Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    def get_cache_path(self) -> str:
        return str(folder_of(Path(self._py_file)))

    @classmethod
    def from_function(cls, function: Callable[..., Any], file: str) -> "Locator | None":
        # numba would pass over a folder that it can read but not write to.
        return cls(function, file) if Path(file).exists() else None


class _SealedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A damaged file counts as a missing one, so numba compiles the kernel and replaces the file."""

    def save(self, key: Any, data: Any) -> None:
        # An index that starts anew uses the old files' names again, perhaps for other types of arguments.
        super().save(key, (key, data))

    def load(self, key: Any) -> Any:
        saved = super().load(key)
        return saved[1] if saved and saved[0] == key else None

    def _load_index(self) -> Any:
        return super()._load_index() if unsealed(Path(self._index_path)) else {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if unsealed(Path(self._data_path(name))) else None

    @contextmanager
    def _open_for_write(self, path: str) -> Iterator[BytesIO]:
        yield (content := BytesIO())
        with super()._open_for_write(path) as file:
            file.write(sealed(content.getvalue()))  # pickle skips what follows its own data


class DiskCache(FunctionCache):  # type: ignore[misc]
    """Reads what it can and writes where it may. A process compiles the rest for itself."""

    # Whether this process has compiled a kernel that it could not keep.
    lacks_kernels: ClassVar[bool] = False

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _SealedFiles(self.cache_path, self._impl.filename_base, stamp)

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            return super().load_overload(signature, context)
        except OSError:
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except OSError as error:
            note_unsaved(error)


def note_unsaved(error: OSError) -> None:
    """Tells the user, the first time only."""
    if not DiskCache.lacks_kernels:
        log.warning(
            "Cannot save the compiled solver in %s: %s. It will be compiled again at each start. "
            "Make room there, or set TANDEM_CACHE_DIR to a folder that you can write to.",
            cache_folder(),
            error.strerror or error,
        )
    DiskCache.lacks_kernels = True


def all_are_on_disk() -> bool:
    """Whether another process would find every kernel that this one has run."""
    return not (numba.config.DISABLE_JIT or DiskCache.lacks_kernels)
