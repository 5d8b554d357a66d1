"""Which answer each kind of failure gets."""

import errno
import logging
import tempfile

from tandem_api.problems import RETRY_SOON, ApiError, invalid_input
from tandem_solver.errors import InputError, Problem
from tandem_store.errors import ConflictError, KeyReusedError, NotFoundError, QueueFullError, UnavailableError
from tandem_store.outages import log_outage

log = logging.getLogger(__name__)


def as_api_error(error: Exception) -> ApiError:
    match error:
        case ApiError():
            return error
        case InputError():
            return invalid_input(error)
        case NotFoundError():
            return ApiError(404, "not_found", str(error))
        case ConflictError():
            return ApiError(409, "conflict", str(error))
        case KeyReusedError():
            return ApiError(422, "key_reused", str(error), [Problem("Idempotency-Key", str(error))])
        case QueueFullError():
            return ApiError(429, "queue_full", str(error), headers={"Retry-After": "30"})
        case OSError(errno=errno.ENOSPC | errno.EDQUOT):
            message = (
                f"The service's disk is full. Make room in {tempfile.tempdir or 'its temporary folder'}."
            )
            return as_api_error(UnavailableError(message, str(error)))
        case UnavailableError():
            log_outage(error)
            return ApiError(503, "unavailable", str(error), headers=RETRY_SOON)
    log.error("Request failed", exc_info=error)
    return ApiError(500, "internal_error", "The service failed. Its log has the cause.")
