"""Child processes for heavy work. Threads would not do: parsing and drawing hold the interpreter's lock."""

import gc
import multiprocessing
import os
import signal
import threading
from collections.abc import Callable
from contextlib import suppress
from multiprocessing.connection import Connection
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, TypeVarTuple, cast

from anyio import CapacityLimiter, to_thread

from tandem_api.failures import as_api_error
from tandem_api.problems import RETRY_SOON, ApiError
from tandem_store.logs import configure_logging
from tandem_store.settings import Settings
from tandem_store.store import Store

Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")

_MAX_WAITING = 200
# Children fork from a clean process that has imported the operations, so a new one is ready at once.
_CONTEXT = multiprocessing.get_context("forkserver")
_OPERATIONS = [f"tandem_api.operations.{name}" for name in ("downloads", "instances", "submissions")]


class ChildPool:
    """Runs `operation(store, *arguments)` in one of up to `size` children, which start when needed."""

    def __init__(self, settings: Settings, size: int, seconds: float = 120) -> None:
        self._settings = settings
        self._seconds = seconds
        self._turns = CapacityLimiter(size)
        self._children = [_Child(settings) for _ in range(size)]
        self._idle = list(self._children)

    async def run(self, operation: Callable[[Store, *Arguments], Answer], *arguments: *Arguments) -> Answer:
        if self._turns.statistics().tasks_waiting >= _MAX_WAITING:
            raise ApiError(503, "busy", "Too many requests are waiting.", headers=RETRY_SOON)
        answer = await to_thread.run_sync(self._call, operation, arguments, limiter=self._turns)
        if isinstance(answer, ApiError):
            raise answer
        return cast(Answer, answer)

    def start(self) -> None:
        """Starts the first child, so that the first request does not wait for its imports."""
        self._idle[-1].start()

    def close(self) -> None:
        for child in self._children:
            child.kill()

    def _call(self, operation: Callable[..., object], arguments: tuple[object, ...]) -> object:
        # The last one used comes first: it has the kernels loaded already.
        child = self._idle.pop()
        try:
            return child.call(operation, arguments, self._seconds)
        finally:
            self._idle.append(child)


class _Child:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._running: tuple[BaseProcess, Connection] | None = None

    def start(self) -> Connection:
        if self._running and self._running[0].is_alive():
            return self._running[1]
        ours, theirs = _CONTEXT.Pipe()
        _CONTEXT.set_forkserver_preload([__name__, *_OPERATIONS])
        process = _CONTEXT.Process(target=_serve, args=(theirs, self._settings), daemon=True)
        with theirs:
            process.start()
        self._running = process, ours
        return ours

    def call(self, operation: Callable[..., object], arguments: tuple[object, ...], seconds: float) -> object:
        try:
            pipe = self.start()
            pipe.send((operation, arguments))
            if pipe.poll(seconds):
                return pipe.recv()
            error = ApiError(422, "too_slow", f"This request was stopped at the limit of {seconds:g} s.")
        except (EOFError, OSError):
            error = ApiError(503, "unavailable", "The process for this request ended.", headers=RETRY_SOON)
        self.kill()
        return error

    def kill(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()


def _serve(pipe: Connection, settings: Settings) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the API, which then ends its children
    threading.Thread(target=_end_with_parent, daemon=True).start()
    configure_logging(settings.log_level)
    gc.set_threshold(200_000)  # by default, collecting takes as long as parsing a large instance
    with Store(settings) as store, suppress(EOFError, OSError):
        while True:
            pipe.send(_attempt(store, *pipe.recv()))


def _attempt(store: Store, operation: Callable[..., object], arguments: tuple[Any, ...]) -> object:
    try:
        return operation(store, *arguments)
    except Exception as error:
        return as_api_error(error)


def _end_with_parent() -> None:
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)
