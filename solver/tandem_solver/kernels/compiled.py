"""The decorators that compile a function with numba and keep it on disk.

Kernels are serial, so that a worker may fork, and release the GIL, so that threads can run them.
They allocate nothing: they run without reference counting.
The cache follows imports between kernel modules only in the form `from tandem_solver.kernels... import ...`.
"""

import warnings
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar, cast

import numba
from numba.core.compiler_lock import global_compiler_lock
from numba.extending import overload, register_jitable

from tandem_solver.kernels.disk_cache import DiskCache, Locator

Function = TypeVar("Function", bound=Callable[..., Any])
_OPTIONS = {"error_model": "numpy", "_nrt": False, "no_cfunc_wrapper": True}

if numba.config.DISABLE_JIT:
    # Hashes and random numbers wrap round on purpose.
    warnings.filterwarnings("ignore", "overflow encountered", RuntimeWarning, r"tandem_solver\.kernels")


def kernel(function: Function) -> Function:
    """For a function that Python calls."""
    return _compiled(function)


def inner(function: Function) -> Function:
    """For a function that only other kernels call. It compiles faster; calling it from Python crashes."""
    return _compiled(function, no_cpython_wrapper=True)


def vectorised(function: Function) -> Function:
    """As `inner`, for a long loop over adjacent numbers. Vectorising the short ones only slows all down."""
    return _compiled(function, vectorise=True, no_cpython_wrapper=True)


def inlined(function: Function) -> Function:
    """For a function that is pasted into the kernels that call it. No other kind can return an array."""
    return cast(Function, numba.njit(inline="always")(function))


def also_in_kernels(*functions: Callable[..., Any]) -> None:
    """Lets kernels call these plain functions, which stay as they are for Python."""
    for function in functions:
        register_jitable(**_OPTIONS)(function)


def by_type(choices: Mapping[type, Callable[..., Any]]) -> Callable[..., Any]:
    """One of several undecorated functions, chosen by the bundle that is its first argument."""

    def call(first: Any, *rest: Any) -> Any:
        return choices[type(first)](first, *rest)

    def choose(first: Any, *_: Any) -> Callable[..., Any]:
        return choices[first.instance_class]

    overload(call, jit_options=_OPTIONS | {"no_cpython_wrapper": True}, strict=False)(choose)
    return call


def _compiled(function: Function, vectorise: bool = False, **flags: bool) -> Function:
    if numba.config.DISABLE_JIT:
        return function
    dispatcher = numba.njit(nogil=True, **_OPTIONS, **flags)(function)
    _cache_on_disk(dispatcher)
    dispatcher.compile = _with_setting("LOOP_VECTORIZE", vectorise)(dispatcher.compile)
    # numba would compile the function again for each constant that it is called with.
    resolve = dispatcher.get_call_template
    dispatcher.get_call_template = lambda types, named: resolve(
        tuple(map(numba.types.unliteral, types)), named
    )
    return cast(Function, dispatcher)


@contextmanager
def _with_setting(name: str, value: object) -> Iterator[None]:
    """numba's settings are global, and the caller's own code must get them back."""
    with global_compiler_lock:
        theirs = getattr(numba.config, name)
        setattr(numba.config, name, value)
        try:
            yield
        finally:
            setattr(numba.config, name, theirs)


def _cache_on_disk(dispatcher: Any) -> None:
    try:
        with _with_setting("CACHE_LOCATOR_CLASSES", f"{Locator.__module__}.{Locator.__name__}"):
            dispatcher._cache = DiskCache(dispatcher.py_func)
    except RuntimeError:  # The source is not a file, so nothing could tell a stale kernel.
        DiskCache.lacks_kernels = True
