"""A group of arrays and numbers that a kernel gets as one pointer.

numba passes a named tuple word by word, and a search holds some fifty arrays. That would double the time to
compile, and make each call between kernels cost more than its work.
"""

from collections.abc import Hashable
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.core.datamodel import models
from numba.core.typing.templates import AttributeTemplate
from numba.extending import NativeValue, infer_getattr, lower_getattr_generic, register_model, unbox
from numba.np.arrayobj import populate_array

_WORD = ir.IntType(64)
_known_types: dict[tuple[Any, ...], "BundleType"] = {}


@dataclass(frozen=True, eq=False)
class Bundle:
    """Subclasses are frozen dataclasses of contiguous arrays, records, numbers and other bundles."""

    @cached_property
    def _numba_type_(self) -> "BundleType":
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        key = type(self), *map(_kind, values.values())
        if key not in _known_types:
            members = tuple((name, numba.typeof(value)) for name, value in values.items())
            _known_types[key] = BundleType(type(self), members)
        return _known_types[key]

    @cached_property
    def _words(self) -> Any:
        return np.array(
            [word for field in fields(self) for word in _words_of(getattr(self, field.name))], np.int64
        )

    @cached_property
    def address(self) -> int:
        return int(self._words.ctypes.data)


def _kind(value: Any) -> Any:
    if isinstance(value, np.ndarray | np.void):
        assert value.flags.c_contiguous
        return value.dtype, value.ndim
    return value._numba_type_ if isinstance(value, Bundle) else type(value)


def _words_of(value: Any) -> list[int]:
    """An array is its address and its shape. A record is a row of an array, which it keeps alive."""
    if isinstance(value, Bundle):
        return [value.address]
    if isinstance(value, np.ndarray):
        return [value.ctypes.data, *value.shape]
    if isinstance(value, np.void):
        return [np.frombuffer(value.data, np.uint8).ctypes.data]
    return [int(np.float64(value).view(np.int64) if isinstance(value, float) else value)]


class BundleType(types.Type):  # type: ignore[misc]
    def __init__(self, instance_class: type, members: tuple[tuple[str, Any], ...]) -> None:
        self.instance_class, self.members = instance_class, members
        super().__init__(f"{instance_class.__name__}({', '.join(str(kind) for _, kind in members)})")

    @property
    def key(self) -> Hashable:
        return self.instance_class, self.members

    def find(self, wanted: str) -> tuple[int, Any]:
        """A member's first word, and its type."""
        word = 0
        for name, kind in self.members:
            if name == wanted:
                return word, kind
            word += 1 + (kind.ndim if isinstance(kind, types.Array) else 0)
        return word, None


class _Model(models.PrimitiveModel):  # type: ignore[misc]
    def __init__(self, manager: Any, kind: BundleType) -> None:
        super().__init__(manager, kind, _WORD.as_pointer())


class _Members(AttributeTemplate):  # type: ignore[misc]
    key = BundleType

    def generic_resolve(self, bundle: BundleType, name: str) -> Any:
        return bundle.find(name)[1]


def _unbox(_: BundleType, bundle: Any, context: Any) -> Any:
    address = context.pyapi.object_getattr_string(bundle, "address")
    pointer = context.builder.bitcast(context.pyapi.long_as_voidptr(address), _WORD.as_pointer())
    context.pyapi.decref(address)
    return NativeValue(pointer, is_error=cgutils.is_not_null(context.builder, context.pyapi.err_occurred()))


def _member(context: Any, builder: Any, bundle: BundleType, words: Any, name: str) -> Any:
    first, kind = bundle.find(name)

    def load(word: int, as_type: Any = _WORD) -> Any:
        value = builder.load(builder.bitcast(builder.gep(words, [_WORD(first + word)]), as_type.as_pointer()))
        # A bundle never changes, so the load may be lifted out of a loop that writes to its arrays.
        value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    if isinstance(kind, types.Boolean):
        return builder.trunc(load(0), ir.IntType(1))
    if not isinstance(kind, types.Array):
        return load(0, context.get_value_type(kind))
    array, size = (
        context.make_array(kind)(context, builder),
        _WORD(context.get_abi_sizeof(context.get_data_type(kind.dtype))),
    )
    shape, strides = [load(1 + axis) for axis in range(kind.ndim)], [size]
    for extent in reversed(shape[1:]):
        strides.insert(0, builder.mul(strides[0], extent))
    populate_array(
        array, data=load(0, array.data.type), shape=shape, strides=strides, itemsize=size, meminfo=None
    )
    return array._getvalue()


register_model(BundleType)(_Model)
infer_getattr(_Members)
unbox(BundleType)(_unbox)
lower_getattr_generic(BundleType)(_member)
