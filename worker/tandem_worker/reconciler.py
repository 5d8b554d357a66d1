"""One round of the repairs that every worker makes."""

import time
from datetime import timedelta

from tandem_store.errors import UnavailableError
from tandem_store.recovery import expire_leases, plan_old_jobs, republish
from tandem_store.store import Store


class Reconciler:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._reachable_since: float | None = None

    def reconcile(self) -> None:
        settings = self._store.settings
        queued = self._expire_leases() + plan_old_jobs(self._store)
        republish(self._store, timedelta(seconds=0 if queued else settings.reconcile_seconds))
        if settings.worker_health_file:
            settings.worker_health_file.touch()

    def _expire_leases(self) -> int:
        """After an outage of the database every lease looks expired, so its holder gets time to renew."""
        try:
            if self._reachable_since is None:
                with self._store.transaction():
                    self._reachable_since = time.monotonic()
            if time.monotonic() - self._reachable_since < self._store.settings.lease_seconds / 3:
                return 0
            return expire_leases(self._store)
        except UnavailableError:
            self._reachable_since = None
            raise
