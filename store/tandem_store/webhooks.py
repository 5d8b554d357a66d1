"""The outbox of webhooks, and where they may go."""

from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import httpx
from pydantic_core import to_json
from sqlalchemy import Connection, func, insert, select, update

from tandem_solver.errors import InputError, Problem
from tandem_store.metrics import Tally
from tandem_store.settings import Settings
from tandem_store.store import Store
from tandem_store.tables import jobs, webhooks
from tandem_store.views import Job

MAX_RETRY_SECONDS = 6 * 3600


@dataclass(frozen=True)
class Delivery:
    """One attempt at one webhook."""

    job_id: str
    url: str
    payload: str
    attempt: int


def check_callback_url(settings: Settings, callback_url: str) -> None:
    if fault := callback_fault(settings, callback_url):
        raise InputError(Problem("/callback_url", fault))


def callback_fault(settings: Settings, callback_url: str) -> str | None:
    """Why no webhook may go there. Read by the library that sends it, so that both see the same host."""
    try:
        url = httpx.URL(callback_url)
        name = url.raw_host.decode().lower()
    except (httpx.InvalidURL, ValueError):
        return "This is not a valid URL."
    if url.scheme not in ("http", "https") or not name or not 0 < (url.port or 1) < 2**16 or url.port == 0:
        return "Give an http or https URL."
    if url.userinfo:
        return "Leave the user and password out, since the job shows its URL. Check the signature instead."
    host = f"[{name}]" if ":" in name else name
    with_port = f"{host}:{url.port or (443 if url.scheme == 'https' else 80)}"
    if {host, with_port}.isdisjoint(settings.webhook_hosts):
        return f"Webhooks may not go to {with_port}. The operator lists hosts in TANDEM_WEBHOOK_HOSTS."
    return None


def add_to_outbox(connection: Connection, job: Job) -> None:
    data = job.model_dump(mode="json", exclude={"scenarios", "webhook"})
    payload = {"type": f"job.{job.status}", "timestamp": data["finished_at"], "data": data}
    connection.execute(insert(webhooks).values(job_id=job.id, payload=to_json(payload).decode()))


def claim_delivery(store: Store) -> Delivery | None:
    """Take a webhook that is due. It falls due again by itself, in case this worker dies."""
    due = (
        select(webhooks.c.job_id)
        .where(webhooks.c.status == "pending", webhooks.c.next_attempt_at <= func.now())
        .order_by(webhooks.c.next_attempt_at)
        .limit(1)
        .with_for_update(skip_locked=True)
        .correlate(None)
        .scalar_subquery()
    )
    lease = timedelta(seconds=store.settings.webhook_timeout_seconds + store.settings.lease_seconds)
    claim = (
        update(webhooks)
        .where(webhooks.c.job_id == due, jobs.c.id == webhooks.c.job_id)
        .values(attempts=webhooks.c.attempts + 1, next_attempt_at=func.now() + lease)
        .returning(webhooks.c.job_id, jobs.c.callback_url, webhooks.c.payload, webhooks.c.attempts)
    )
    with store.transaction() as connection:
        row = connection.execute(claim).first()
    return Delivery(*row) if row else None


def record_delivery(store: Store, delivery: Delivery, error: str | None, *, retry: bool = True) -> None:
    values: dict[str, Any] = {"last_error": error, "next_attempt_at": None}
    if error is None:
        values |= {"status": "delivered", "delivered_at": func.now()}
    elif retry and delivery.attempt < store.settings.webhook_max_attempts:
        values["next_attempt_at"] = func.now() + retry_delay(store.settings, delivery.attempt)
    else:
        values["status"] = "failed"
    own = update(webhooks).filter_by(job_id=delivery.job_id, attempts=delivery.attempt)
    tally = Tally()
    tally.count("webhook_attempts", values.get("status", "retried"))
    with store.transaction() as connection:
        connection.execute(own.values(values))
        tally.save(connection)


def retry_delay(settings: Settings, attempt: int) -> timedelta:
    return timedelta(seconds=min(settings.webhook_retry_seconds * 2 ** (attempt - 1), MAX_RETRY_SECONDS))
