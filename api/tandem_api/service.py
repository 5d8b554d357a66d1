"""What the routes of one API process share."""

from collections.abc import AsyncIterator, Callable
from functools import partial
from typing import Annotated, Concatenate, ParamSpec, TypeVar

from anyio import move_on_after, to_thread
from fastapi import Depends, Request

from tandem_api.bodies import BodyReader
from tandem_api.children import ChildPool
from tandem_store.errors import UnavailableError
from tandem_store.settings import Settings
from tandem_store.store import Store

Answer = TypeVar("Answer")
Parameters = ParamSpec("Parameters")

_QUERY_SECONDS = 10


class Service:
    def __init__(self, settings: Settings) -> None:
        self.store = Store(settings)
        self.bodies = BodyReader(settings.max_body_bytes)
        # Apart, so that a job is accepted or cancelled however many files are being read and written.
        self.intake = ChildPool(settings, size=2)
        self.workshop = ChildPool(settings, size=3)
        self.closing = False

    async def query(
        self,
        function: Callable[Concatenate[Store, Parameters], Answer],
        *args: Parameters.args,
        **kwargs: Parameters.kwargs,
    ) -> Answer:
        """A light call to the store, in a thread. A database that hangs counts as one that is away."""
        with move_on_after(_QUERY_SECONDS):
            call = partial(function, self.store, *args, **kwargs)
            return await to_thread.run_sync(call, abandon_on_cancel=True)
        raise UnavailableError("The database does not answer.")

    def close(self) -> None:
        self.intake.close()
        self.workshop.close()
        self.store.close()


async def _service(request: Request) -> Service:
    service: Service = request.app.state.service
    return service


Shared = Annotated[Service, Depends(_service)]


async def _json_body(request: Request, service: Shared) -> AsyncIterator[bytes]:
    async with service.bodies.read(request, "application/json") as body:
        yield body


async def _form_body(request: Request, service: Shared) -> AsyncIterator[bytes]:
    async with service.bodies.read(request, "multipart/form-data") as body:
        yield body


JsonBody = Annotated[bytes, Depends(_json_body)]
FormBody = Annotated[bytes, Depends(_form_body)]
