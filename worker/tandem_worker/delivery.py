"""Sends the webhooks of the outbox, signed by the Standard Webhooks scheme."""

import asyncio
import logging
from collections.abc import Callable
from datetime import UTC, datetime
from functools import cache
from http import HTTPStatus
from ssl import SSLContext

import httpx
from standardwebhooks import Webhook

from tandem_solver.version import VERSION
from tandem_store.settings import Settings
from tandem_store.store import Store
from tandem_store.webhooks import Delivery, callback_fault, claim_delivery, record_delivery

log = logging.getLogger(__name__)


def deliver_due(store: Store, stopping: Callable[[], bool] = lambda: False) -> None:
    while not stopping() and (delivery := claim_delivery(store)):
        error, retry = _attempt(store.settings, delivery)
        record_delivery(store, delivery, error, retry=retry)
        fields = {"job_id": delivery.job_id, "attempt": delivery.attempt}
        if error:
            log.warning("Webhook not delivered", extra={**fields, "cause": error})
        else:
            log.info("Webhook delivered", extra=fields)


def _attempt(settings: Settings, delivery: Delivery) -> tuple[str | None, bool]:
    """What went wrong, if anything, and whether to try again."""
    # The allow-list may have changed since the job came in.
    if fault := callback_fault(settings, delivery.url):
        return fault, False
    try:
        status = asyncio.run(_post(settings, delivery))
    except TimeoutError:
        return f"No answer within {settings.webhook_timeout_seconds:g} s.", True
    except (httpx.HTTPError, httpx.InvalidURL, OSError) as error:
        return f"{type(error).__name__}: {error}"[:300].replace("\0", ""), True
    if httpx.codes.is_success(status):
        return None, False
    hint = " Redirects are not followed." if httpx.codes.is_redirect(status) else ""
    return f"The receiver answered {status}.{hint}", status != HTTPStatus.GONE


async def _post(settings: Settings, delivery: Delivery) -> int:
    """Asynchronous for the sake of one deadline: httpx's own time-outs start again with every byte."""
    assert settings.webhook_secret, "the settings allow no host without one"
    message_id, now = f"msg_{delivery.job_id}", datetime.now(UTC)
    headers = {
        "content-type": "application/json",
        "user-agent": f"tandem/{VERSION}",
        "webhook-id": message_id,
        "webhook-timestamp": str(int(now.timestamp())),
        "webhook-signature": Webhook(settings.webhook_secret).sign(message_id, now, delivery.payload),
    }
    async with (
        # Without the environment's proxies, so that the listed host is the one that is called.
        httpx.AsyncClient(
            verify=_certificates(), trust_env=False, follow_redirects=False, timeout=None
        ) as client,
        asyncio.timeout(settings.webhook_timeout_seconds),
        # As a stream, so that the answer's body is never read.
        client.stream("POST", delivery.url, content=delivery.payload.encode(), headers=headers) as answer,
    ):
        return answer.status_code


@cache
def _certificates() -> SSLContext:
    """Uses SSL_CERT_FILE and SSL_CERT_DIR, for a plant's own certificate authority."""
    return httpx.create_ssl_context()
