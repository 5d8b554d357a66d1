"""The array types that kernels take. One integer type keeps each kernel to one compiled version."""

from typing import Any, TypeAlias

import numpy as np
from numba import config
from numpy.typing import NDArray

Ints: TypeAlias = NDArray[np.int64]
Floats: TypeAlias = NDArray[np.float64]
Flags: TypeAlias = NDArray[np.bool_]
# A structured array, and one row of one. A kernel gets a row as a single pointer.
Records: TypeAlias = Any
Record: TypeAlias = Any


class _Row(np.void):  # type: ignore[misc]
    """What lets uncompiled kernels read fields as attributes, even one that numpy has too, such as `size`."""

    def __getattribute__(self, name: str) -> Any:
        own = super().__getattribute__
        return self[name] if name in own("dtype").fields else own(name)

    def __setattr__(self, name: str, value: Any) -> None:
        self[name] = value


def records(count: int, /, **fields: Any) -> Records:
    """Zeroed rows whose fields read as attributes. A field is a type, or a type and a shape."""
    layout = np.dtype(list(fields.items()), align=True)
    return np.zeros(count, (_Row, layout) if config.DISABLE_JIT else layout)


def record(**fields: Any) -> Record:
    """One zeroed row. Python reads its fields by key, kernels as attributes."""
    return records(1, **fields)[0]
