"""How a worker waits for the broker."""

import logging
from typing import Any

from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

_RETRY_SECONDS = 1

log = logging.getLogger(__name__)


class PromptConsumer(Consumer):  # type: ignore[misc]
    """Tries every second. Celery's own pauses grow past half a minute, and no setting shortens them."""

    def ensure_connected(self, conn: Any) -> Any:
        first = True

        def warn_once(error: Exception, _pause: float) -> None:
            nonlocal first
            if first:
                log.warning("Waiting for the broker", extra={"cause": error})
            first = False

        conn.ensure_connection(
            warn_once, interval_start=_RETRY_SECONDS, interval_step=0, callback=maybe_shutdown
        )
        return super().ensure_connected(conn)
