"""The threads that run beside a worker's pool."""

import logging
import threading
import time
from collections.abc import Callable
from datetime import timedelta

from tandem_store.deleting import purge_jobs
from tandem_store.errors import UnavailableError
from tandem_store.store import Store
from tandem_worker.delivery import deliver_due
from tandem_worker.reconciler import Reconciler

_COURIERS = 4  # so that one receiver that is slow does not hold up the others
_OUTBOX_SECONDS = 1.0
_PURGE_SECONDS = 600.0
_STOP_SECONDS = 2.0

log = logging.getLogger(__name__)


class Chores:
    """Reconciling, webhooks and purging. None waits for a free slot, nor needs one."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._over = threading.Event()
        self._threads: list[threading.Thread] = []

    def start(self) -> None:
        store, settings = self._store, self._store.settings
        self._every(settings.reconcile_seconds, "reconciler", Reconciler(store).reconcile)
        # Also without any allowed host, so that a webhook which may no longer go out is marked as failed.
        couriers = _COURIERS if settings.webhook_hosts else 1
        for number in range(couriers):
            delay = _OUTBOX_SECONDS * number / couriers
            self._every(_OUTBOX_SECONDS, "webhooks", lambda: deliver_due(store, self._over.is_set), delay)
        if settings.keep_days:
            kept = timedelta(days=settings.keep_days)
            self._every(_PURGE_SECONDS, "purge", lambda: purge_jobs(store, kept))

    def stop(self) -> None:
        self._over.set()
        deadline = time.monotonic() + _STOP_SECONDS
        for thread in self._threads:
            thread.join(max(deadline - time.monotonic(), 0))

    def _every(self, seconds: float, name: str, chore: Callable[[], object], delay: float = 0) -> None:
        thread = threading.Thread(
            target=self._repeat, args=(seconds, name, chore, delay), name=name, daemon=True
        )
        self._threads.append(thread)
        thread.start()

    def _repeat(self, seconds: float, name: str, chore: Callable[[], object], delay: float) -> None:
        outage = None
        while not self._over.wait(delay):
            delay = seconds
            try:
                chore()
            except UnavailableError as error:
                if outage != str(error):
                    log.warning(str(error), extra={"chore": name, "cause": error.cause})
                outage = str(error)
            except Exception:
                log.exception("A chore failed, and will be tried again", extra={"chore": name})
            else:
                outage = None
