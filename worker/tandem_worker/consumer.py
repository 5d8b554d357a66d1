"""How a worker waits for the broker."""

import logging
import time
from contextlib import closing
from typing import Any

from celery.worker.consumer import Consumer
from celery.worker.state import maybe_shutdown

from tandem_store.broker import Broker
from tandem_store.errors import UnavailableError

_RETRY_SECONDS = 1

log = logging.getLogger(__name__)


class PromptConsumer(Consumer):  # type: ignore[misc]
    """Tries every second. Celery's own pauses grow past half a minute, and no setting shortens them."""

    def ensure_connected(self, conn: Any) -> Any:
        """Also waits while the broker is a replica. Celery would connect, fail to read, and start over."""
        broker, warned = Broker(self.app.conf.tandem_broker_url), False
        with closing(broker):
            while outage := _outage(broker):
                if not warned:
                    log.warning("Waiting for the broker", extra={"cause": f"{outage} {outage.cause}"})
                warned = True
                time.sleep(_RETRY_SECONDS)
                maybe_shutdown()
        conn.ensure_connection(interval_start=_RETRY_SECONDS, interval_step=0, callback=maybe_shutdown)
        return super().ensure_connected(conn)

    def on_connection_error_after_connected(self, exc: Exception) -> None:
        super().on_connection_error_after_connected(exc)
        time.sleep(_RETRY_SECONDS)  # a refusal that lasts, such as a missing permission, must not spin


def _outage(broker: Broker) -> UnavailableError | None:
    try:
        broker.depth()
    except UnavailableError as error:
        return error
    return None
