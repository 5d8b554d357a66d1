"""A job as server-sent events. A stream holds neither a thread nor a database connection while it waits."""

import asyncio
import time
from collections.abc import AsyncIterator

from tandem_api.service import Service
from tandem_store.errors import NotFoundError, UnavailableError
from tandem_store.jobs import Event, get_events
from tandem_store.views import Job

_POLL_SECONDS = 0.25
_KEEP_ALIVE_SECONDS = 15

Snapshot = tuple[Job, list[Event]]


class JobStreams:
    """All streams of one job share each read of it."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._reads: dict[str, asyncio.Task[Snapshot | Exception]] = {}

    async def stream(self, snapshot: Snapshot, after: int) -> AsyncIterator[str]:
        """What happened after the event with this id, and then what happens, up to the job's end."""
        job, events = snapshot
        yield "retry: 1000\n\n"
        shown, last_sent = "", time.monotonic()
        while not self._service.closing:
            text = "".join(_frame(event) for event in events if event.id > after or event.name == "end")
            after = max(after, len(events))
            if job.ended:
                yield text
                return
            if (progress := job.model_dump_json(exclude={"scenarios"})) != shown:
                text, shown = f"{text}event: progress\ndata: {progress}\n\n", progress
            if text or time.monotonic() - last_sent > _KEEP_ALIVE_SECONDS:
                yield text or ": waiting\n\n"
                last_sent = time.monotonic()
            match await self._next_read(job.id):
                case NotFoundError():
                    return
                case (Job() as job, list() as events):
                    pass

    async def _next_read(self, job_id: str) -> Snapshot | Exception:
        if job_id not in self._reads:
            self._reads[job_id] = asyncio.create_task(self._read_soon(job_id))
        return await asyncio.shield(self._reads[job_id])

    async def _read_soon(self, job_id: str) -> Snapshot | Exception:
        try:
            await asyncio.sleep(_POLL_SECONDS)
            return await self._service.query(get_events, job_id)
        except (NotFoundError, UnavailableError) as error:
            # An outage leaves the stream open: a browser that is answered 503 never reconnects.
            return error
        finally:
            del self._reads[job_id]


def _frame(event: Event) -> str:
    return f"id: {event.id}\nevent: {event.name}\ndata: {event.data.model_dump_json()}\n\n"
