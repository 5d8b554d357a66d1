"""Holds a claim while its step runs."""

import threading
from collections.abc import Callable
from contextlib import suppress
from contextvars import copy_context
from typing import Self

from tandem_store.claims import Claim, Standing, hand_back, renew_lease
from tandem_store.errors import UnavailableError
from tandem_store.store import Store

_RENEW_SECONDS = 0.25  # far more often than the lease needs, since a renewal also hears of a cancel


class Lease:
    """A thread that renews the lease, reports progress, and hands the step back when the worker stops."""

    def __init__(self, store: Store, claim: Claim, stopping: Callable[[], bool]) -> None:
        self.standing = Standing.HELD
        self._store = store
        self._claim = claim
        self._stopping = stopping
        self._progress: tuple[float, float | None] = (0.0, None)
        self._over = threading.Event()

    def __enter__(self) -> Self:
        threading.Thread(target=copy_context().run, args=(self._hold,), name="lease", daemon=True).start()
        return self

    def __exit__(self, *_: object) -> None:
        self._over.set()

    def should_stop(self) -> bool:
        return self.standing is not Standing.HELD

    def report(self, fraction: float, best_value: float | None = None) -> None:
        self._progress = (fraction, best_value)

    def _hold(self) -> None:
        while self.standing is not Standing.LOST and not self._over.wait(_RENEW_SECONDS):
            # The search goes on through an outage of the database. Its result may well still count.
            with suppress(UnavailableError):
                if self._stopping() and self.standing is Standing.HELD:
                    self.standing = Standing.LOST
                    hand_back(self._store, self._claim)
                else:
                    self.standing = renew_lease(self._store, self._claim, *self._progress)
