"""Answers status polls. Those that come together share one read, as when many clients poll on one tick."""

import asyncio

from starlette.requests import Request
from starlette.routing import Match, Route
from starlette.types import ASGIApp, Receive, Scope, Send

from tandem_api.routes.jobs import get_job
from tandem_api.service import Service
from tandem_store.database import checked_id, not_found
from tandem_store.jobs import get_jobs
from tandem_store.store import Store

_MOST_JOBS_IN_A_READ = 100
_ROUTE = Route("/v1/jobs/{job_id}", get_job)


class PollShortcut:
    """Calls the route at once. Most requests are polls, and FastAPI's way there costs more than an answer."""

    def __init__(self, app: ASGIApp) -> None:
        self._app = app

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        match, found = _ROUTE.matches(scope)
        answer = self._app
        if match is Match.FULL and scope["method"] == "GET":
            scope.update(found, route=_ROUTE)  # for the log and the metrics
            answer = await get_job(Request(scope), **found["path_params"])
        await answer(scope, receive, send)


class Polls:
    """A poll joins only a read that has not begun, so it never gets an answer older than itself."""

    def __init__(self, service: Service) -> None:
        self._service = service
        self._turn = asyncio.Lock()
        self._next: tuple[set[str], asyncio.Task[dict[str, bytes] | Exception]] | None = None

    async def job_json(self, given_id: str) -> bytes:
        job_id = checked_id("job", given_id)
        if self._next is None or len(self._next[0]) >= _MOST_JOBS_IN_A_READ:
            ids: set[str] = set()
            self._next = ids, asyncio.create_task(self._read(ids))
        self._next[0].add(job_id)
        found = await asyncio.shield(self._next[1])
        if isinstance(found, Exception):
            raise found
        if job_id not in found:
            raise not_found("job", given_id)
        return found[job_id]

    async def _read(self, ids: set[str]) -> dict[str, bytes] | Exception:
        async with self._turn:
            if self._next and self._next[0] is ids:
                self._next = None
            try:
                return await self._service.query(_as_json, ids)
            except Exception as error:
                return error  # raised by each poll that still waits


def _as_json(store: Store, ids: set[str]) -> dict[str, bytes]:
    return {job_id: job.model_dump_json().encode() for job_id, job in get_jobs(store, ids).items()}
