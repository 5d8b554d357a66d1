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


def records(count: int, /, **fields: Any) -> Records:
    """Zeroed rows whose fields read as attributes. A field is a type, or a type and a shape."""
    layout = np.dtype(list(fields.items()), align=True)
    # Uncompiled kernels need a recarray for that. It is slower to read from Python.
    return np.zeros(count, layout).view(np.recarray if config.DISABLE_JIT else np.ndarray)


def record(**fields: Any) -> Record:
    """One zeroed row. Python reads its fields by key, kernels as attributes."""
    return records(1, **fields)[0]
