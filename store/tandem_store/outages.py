"""Puts the cause of an outage in the log, without a line for every request or try."""

import logging
import math
import time

from tandem_store.errors import UnavailableError

_REPEAT_SECONDS = 60
_logged: dict[str, float] = {}

log = logging.getLogger(__name__)


def log_outage(error: UnavailableError) -> None:
    now = time.monotonic()
    if now - _logged.get(str(error), -math.inf) >= _REPEAT_SECONDS:
        _logged[str(error)] = now
        log.warning(str(error), extra={"cause": error.cause})
