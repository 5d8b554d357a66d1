"""Receives request bodies as bytes, within a limit for each and a limit for all together."""

import asyncio
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager

from starlette.requests import ClientDisconnect, Request

from tandem_api.problems import RETRY_SOON, ApiError

_FULL_BODIES_AT_ONCE = 4
_SILENT_SECONDS = 30


class BodyReader:
    """Counts the bytes that requests hold, so that many large ones at once cannot fill the memory."""

    def __init__(self, max_bytes: int) -> None:
        self._max_bytes = max_bytes
        self._held = 0

    @asynccontextmanager
    async def read(self, request: Request, media_type: str) -> AsyncIterator[bytes]:
        _check_media_type(request, media_type)
        self._check_size(int(request.headers.get("content-length", 0)))
        chunks: list[bytes] = []
        size = 0
        try:
            async for chunk in _chunks(request):
                chunks.append(chunk)
                size += len(chunk)
                self._held += len(chunk)
                self._check_size(size)
                if self._held > _FULL_BODIES_AT_ONCE * self._max_bytes:
                    raise ApiError(
                        503,
                        "busy",
                        "The service is handling too many large requests at once.",
                        headers=RETRY_SOON,
                    )
            body = b"".join(chunks)
            chunks.clear()
            yield body
        finally:
            self._held -= size

    def _check_size(self, size: int) -> None:
        if size > self._max_bytes:
            raise ApiError(
                413, "too_large", f"The body is larger than the limit of {self._max_bytes:,} bytes."
            )


def _check_media_type(request: Request, expected: str) -> None:
    given = request.headers.get("content-type", "").partition(";")[0].strip().lower()
    if given != expected:
        detail = f"Send the body with 'Content-Type: {expected}'; got {given[:80]!r}."
        raise ApiError(415, "unsupported_media_type", detail)
    if request.headers.get("content-encoding", "identity").lower() != "identity":
        raise ApiError(415, "unsupported_media_type", "Send the body uncompressed.")


async def _chunks(request: Request) -> AsyncIterator[bytes]:
    stream = request.stream()
    try:
        while True:
            async with asyncio.timeout(_SILENT_SECONDS):
                chunk = await anext(stream)
            if not chunk:
                return
            yield chunk
    except (TimeoutError, ClientDisconnect):
        raise ApiError(408, "incomplete_body", "The request's body is incomplete. Send it again.") from None
