"""Child processes for heavy work. Threads would not do: parsing and drawing hold the interpreter's lock."""

import gc
import multiprocessing
import os
import signal
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from multiprocessing import forkserver
from multiprocessing.connection import Connection
from multiprocessing.context import ForkServerProcess, SpawnProcess
from multiprocessing.process import BaseProcess
from typing import Any, TypeVar, TypeVarTuple, cast

from anyio import CapacityLimiter, to_thread

from tandem_api.failures import as_api_error
from tandem_api.problems import RETRY_SOON, ApiError
from tandem_store.database import open_engine, transaction
from tandem_store.errors import UnavailableError
from tandem_store.logs import configure_logging
from tandem_store.settings import Settings
from tandem_store.store import Store

Answer = TypeVar("Answer")
Arguments = TypeVarTuple("Arguments")

_MAX_WAITING = 200
_WATCH_SECONDS = 3
_OPERATIONS = [f"tandem_api.operations.{name}" for name in ("downloads", "instances", "submissions")]


def preload_children() -> None:
    """Has children fork from a clean process that imports the operations now, so each is ready at once."""
    forkserver.set_forkserver_preload([__name__, *_OPERATIONS])
    with suppress(OSError):
        forkserver.ensure_running()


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

    def call(self, operation: Callable[..., object], arguments: tuple[object, ...], seconds: float) -> object:
        deadline = time.monotonic() + seconds
        try:
            pipe = self._pipe()
            pipe.send((operation, arguments))
            while not pipe.poll(min(seconds, _WATCH_SECONDS)):
                if time.monotonic() >= deadline:
                    raise ApiError(
                        422, "too_slow", f"This request was stopped at the limit of {seconds:g} s."
                    )
                _check_database(self._settings)
            return pipe.recv()
        except (EOFError, OSError) as error:
            self.kill()
            raise UnavailableError(
                "The process that served this request ended before it answered."
            ) from error
        except Exception:
            self.kill()
            raise

    def kill(self) -> None:
        running, self._running = self._running, None
        if running:
            running[0].kill()
            running[0].join()

    def _pipe(self) -> Connection:
        if not (self._running and self._running[0].is_alive()):
            ours, theirs = multiprocessing.Pipe()
            with theirs:
                self._running = _start(theirs, self._settings), ours
        return self._running[1]


def _start(pipe: Connection, settings: Settings) -> BaseProcess:
    process: BaseProcess = ForkServerProcess(target=_serve, args=(pipe, settings), daemon=True)
    try:
        process.start()
    except OSError:
        # The fork server's socket lies in the temporary folder, which may be cleared, or too deep for one.
        process = SpawnProcess(target=_serve, args=(pipe, settings), daemon=True)
        process.start()
    return process


def _check_database(settings: Settings) -> None:
    """Tells slow work from a wait on a frozen database. Only a new connection has a time-out."""
    engine = open_engine(settings.database_url, folder=settings.database_folder)
    with transaction(engine):
        pass
    engine.dispose()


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
