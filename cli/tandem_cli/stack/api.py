"""The HTTP API as a child process."""

import socket
from collections.abc import Mapping
from http.client import HTTPConnection, HTTPException
from pathlib import Path

from tandem_cli.failure import CommandError
from tandem_cli.stack.part import TANDEM, Part

_LOOPBACK_FOR = {"0.0.0.0": "127.0.0.1", "::": "::1"}


class Api(Part):
    """Keeps its port when it is started again. Port 0 takes any that is free."""

    def __init__(self, host: str, port: int, *, env: Mapping[str, str], log: Path | None = None) -> None:
        self.port = free_port(host, port)
        self._host = _LOOPBACK_FOR.get(host, host)
        super().__init__(
            "The API", [*TANDEM, "api", f"--host={host}", f"--port={self.port}"], env=env, log=log
        )

    @property
    def url(self) -> str:
        return (
            f"http://[{self._host}]:{self.port}" if ":" in self._host else f"http://{self._host}:{self.port}"
        )

    def is_ready(self) -> bool:
        connection = HTTPConnection(self._host, self.port, timeout=2)
        try:
            connection.request("GET", "/healthz")
            return connection.getresponse().status == 200
        except (OSError, HTTPException):
            return False
        finally:
            connection.close()


def free_port(host: str = "127.0.0.1", port: int = 0) -> int:
    """`port` if it is free, or any free one for 0."""
    family = socket.AF_INET6 if ":" in host else socket.AF_INET
    with socket.socket(family) as probe:
        probe.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            probe.bind((host, port))
        except OSError as error:
            raise CommandError(
                f"Cannot listen on {host}, port {port}: {error.strerror}. Choose another --port or --host."
            ) from error
        return int(probe.getsockname()[1])
