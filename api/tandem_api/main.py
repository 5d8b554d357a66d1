"""Runs the API."""

import gc
import logging
import signal
import socket
import sys
from contextlib import closing

import uvicorn

from tandem_api.access import is_loopback
from tandem_api.app import create_app
from tandem_api.children import preload_children
from tandem_api.service import Service
from tandem_solver.errors import InputError, Problem
from tandem_store.broker import warn_of_unchecked_certificate
from tandem_store.logs import configure_logging
from tandem_store.settings import load_settings

log = logging.getLogger(__name__)


def run_api(host: str, port: int) -> None:
    """Serve until SIGINT or SIGTERM, with the settings of the environment."""
    settings = load_settings()
    if not settings.api_keys and not is_loopback(host):
        detail = f"Without keys the service listens on loopback only. Set TANDEM_API_KEYS to use {host!r}."
        raise InputError(Problem("--host", detail))
    configure_logging(settings.log_level)
    warn_of_unchecked_certificate(settings.broker_url)
    # uvicorn raises the signal again once it has stopped, which by default would skip the clean-up.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(0))
    with closing(Service(settings)) as service, _listen(host, port) as listener:
        preload_children()
        log.info("API is listening", extra={"host": host, "port": listener.getsockname()[1]})
        server = _Server(service)
        gc.freeze()  # a full collection of all that is loaded would stall every poll
        server.run([listener])


def _listen(host: str, port: int) -> socket.socket:
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    try:
        listener = socket.create_server((host, port), family=family, backlog=2048)
    except OSError as error:
        raise InputError(Problem("--port", f"Cannot listen on {host}, port {port}: {error}.")) from None
    # Connections inherit it. Without it each answer's body waits 40 ms behind its headers.
    listener.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
    return listener


class _Server(uvicorn.Server):
    def __init__(self, service: Service) -> None:
        config = uvicorn.Config(
            create_app(service),
            log_config=None,
            log_level="warning",
            access_log=False,
            server_header=False,
            ws="none",
            timeout_keep_alive=75,
            timeout_graceful_shutdown=5,
        )
        super().__init__(config)
        self._service = service

    async def shutdown(self, sockets: list[socket.socket] | None = None) -> None:
        """Event streams end first, or they would hold the shutdown up. Their clients resume elsewhere."""
        self._service.closing = True
        await super().shutdown(sockets)
