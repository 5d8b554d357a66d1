"""The queue. Postgres owns the work; a message only wakes a worker, which then claims one step.

There is one message for each queued step, but a message does not name one. So the order is decided
when a slot is free, a lost message is replaced by counting, and a spare one does no harm.
"""

import logging
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from typing import Any

from celery import Celery
from kombu.exceptions import KombuError
from redis import OutOfMemoryError, ReadOnlyError, RedisError

from tandem_store.addresses import safe_cause
from tandem_store.broker_url import parse_broker_url
from tandem_store.errors import UnavailableError

QUEUE = "tandem"
TASK = "tandem.run_scenario"  # tasks that an older release left in the broker have this name
_TIMEOUT_SECONDS = 2

log = logging.getLogger(__name__)


def celery_app(broker_url: str) -> Celery:
    address = parse_broker_url(broker_url)
    app = Celery("tandem", set_as_current=False)
    app.conf.update(
        broker_read_url=address.url,
        broker_write_url=address.url,
        broker_transport_options={
            # Leases bring lost work back. With Redis's own redelivery, a half-busy worker exits on an outage.
            "ack_emulation": False,
            "socket_timeout": _TIMEOUT_SECONDS,
            "socket_connect_timeout": _TIMEOUT_SECONDS,
            **address.options,
        },
        task_default_queue=QUEUE,
        task_ignore_result=True,
        task_publish_retry=False,
    )
    return app


def warn_of_unchecked_certificate(broker_url: str) -> None:
    if advice := parse_broker_url(broker_url).advice:
        log.warning(advice)


class Broker:
    def __init__(self, broker_url: str) -> None:
        self._address = broker_url
        self._app = celery_app(broker_url)
        self._publisher = ThreadPoolExecutor(1, thread_name_prefix="publisher")

    def publish(self, count: int) -> None:
        """Send one task for each of `count` queued steps."""
        with self._channel() as channel:
            producer = self._app.amqp.Producer(channel)
            for _ in range(count):
                self._app.send_task(TASK, producer=producer, ignore_result=True)

    def try_to_publish(self, count: int) -> None:
        """If the tasks cannot be sent, the reconciler sends them later."""
        try:
            if count:
                self.publish(count)
        except UnavailableError as error:
            log.warning("Tasks will be published later", extra={"count": count, "cause": error.cause})

    def publish_soon(self, count: int) -> None:
        """Tries on another thread, and returns at once."""
        self._publisher.submit(self.try_to_publish, count)

    def depth(self) -> int:
        """How many tasks wait in the broker. One that takes no writes counts as unavailable."""
        with self._channel() as channel:
            channel.client.ltrim(QUEUE, 0, -1)  # a write that changes nothing
            return int(channel.client.llen(QUEUE))

    def close(self) -> None:
        self._publisher.shutdown(cancel_futures=True)
        self._app.close()

    @contextmanager
    def _channel(self) -> Iterator[Any]:
        # A connection of its own each time: a pooled one would be stale after the broker restarts.
        try:
            with self._app.connection_for_write(transport_options={"max_retries": 0}) as connection:
                yield connection.default_channel
        except (KombuError, RedisError, OSError) as error:
            # Not chained, as the driver's words may hold a part of a password.
            raise UnavailableError(_what_is_wrong(error), safe_cause(error, self._address)) from None


def _what_is_wrong(error: Exception) -> str:
    if isinstance(error, ReadOnlyError):
        return "The broker is a read-only replica."
    if isinstance(error, OutOfMemoryError):
        return "The broker's memory is full. Raise its setting maxmemory."
    if "MISCONF" in str(error):
        return (
            "The broker cannot write to its disk, which may be full. "
            "Make room in the folder of the broker's setting 'dir'."
        )
    return "The broker cannot be reached."
