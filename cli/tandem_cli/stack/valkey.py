"""An embedded Valkey or Redis, on a private socket only."""

import socket
from pathlib import Path

from tandem_cli.stack.part import Part
from tandem_cli.stack.programs import Program, find_broker


class Valkey(Part):
    """Stores nothing on disk: Postgres owns the jobs, and lost messages are published again."""

    def __init__(self, data: Path, run: Path, *, program: Program | None = None, databases: int = 16) -> None:
        self.program = program or find_broker()
        self.socket = run / "valkey" / "socket"
        self.socket.parent.mkdir(mode=0o700, exist_ok=True)
        settings = {
            "port": 0,
            "unixsocket": self.socket,
            "unixsocketperm": 700,
            "dir": self.socket.parent,
            "save": "",
            "databases": databases,
            "maxmemory-policy": "noeviction",
            "loglevel": "warning",
        }
        flags = [word for name, value in settings.items() for word in (f"--{name}", str(value))]
        # It refuses to start under a locale that the machine lacks.
        super().__init__(
            "Valkey", [str(self.program.path), *flags], env={"LC_ALL": "C"}, log=data / "valkey.log"
        )

    def url(self, database: int = 0) -> str:
        return f"redis+socket://{self.socket}?virtual_host={database}"

    def is_ready(self) -> bool:
        with socket.socket(socket.AF_UNIX) as connection:
            connection.settimeout(1)
            try:
                connection.connect(str(self.socket))
                connection.sendall(b"PING\r\n")
                return connection.recv(16).startswith(b"+PONG")
            except OSError:
                return False
