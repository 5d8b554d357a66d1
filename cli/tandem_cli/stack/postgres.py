"""An embedded Postgres that listens on a private socket only."""

import fcntl
import os
import shutil
import signal
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from tandem_cli.failure import CommandError
from tandem_cli.stack.account import Account
from tandem_cli.stack.part import Part
from tandem_cli.stack.programs import Program, find_postgres
from tandem_cli.stack.wheels import copy_postgres

_ORPHAN_SECONDS = 30
_INITDB = [
    "--username=tandem",
    "--auth-local=trust",
    "--auth-host=scram-sha-256",
    "--encoding=UTF8",
    "--locale=C",
]


class Postgres(Part):
    """Keeps its cluster in `data`/postgres. Without `durable`, it survives a kill but not a power cut."""

    stop_signal = orphan_signal = signal.SIGINT  # SIGTERM would wait for every client to leave

    def __init__(
        self, data: Path, run: Path, *, program: Program | None = None, durable: bool = True
    ) -> None:
        super().__init__("Postgres", env={"PATH": os.defpath, "TZ": "UTC"}, log=data / "postgres.log")
        self._cluster = data / "postgres"
        self._sockets = run / "postgres"
        self._account = Account.for_postgres(self._cluster)
        self._durable = durable
        self.settings: dict[str, object] = {
            "listen_addresses": "",
            "unix_socket_directories": self._sockets,
            "port": 5432,  # only names the socket
            "max_connections": 100 + 4 * (os.cpu_count() or 1),
            "log_checkpoints": "off",
            "fsync": "on" if durable else "off",
        }
        self.program = program or find_postgres(self._account)
        self._programs = self.program.path.resolve().parent
        if self.program.wheel and not self._account.can_reach(self.program.path):
            self._programs = copy_postgres(run / "programs")

    def url(self, database: str = "postgres") -> str:
        return f"postgresql://tandem@/{database}?host={self._sockets}&port={self.settings['port']}"

    def launch(self) -> None:
        self.kill()
        # Every process of the server inherits this lock, so it is free only when the last one has gone.
        with self._cluster.with_suffix(".lock").open("a") as lock:
            self._wait_for(lock)
            if not self._cluster.exists():
                self._create_cluster(lock)
            self._account.take(self._cluster)
            self._account.take(self._sockets)
            # Postgres would take a zombie, or a stranger with the old process id, for a running server.
            for stale in [self._cluster / "postmaster.pid", *self._sockets.iterdir()]:
                stale.unlink(missing_ok=True)
            with self._reachable(self._cluster) as (cluster, descriptors):
                flags = [f"--{name}={value}" for name, value in self.settings.items()]
                self._spawn(
                    [self._programs / "postgres", "-D", cluster, *flags],
                    cwd="/",
                    pass_fds=[lock.fileno(), *descriptors],
                    **self._account.popen_arguments(),
                )

    def is_ready(self) -> bool:
        """Reads the status line of postmaster.pid, as pg_ctl does."""
        try:
            lines = (self._cluster / "postmaster.pid").read_bytes().splitlines()
        except FileNotFoundError:
            return False
        return bool(lines) and lines[-1].strip() == b"ready"

    def _wait_for(self, lock: IO[str]) -> None:
        deadline = time.monotonic() + _ORPHAN_SECONDS
        while time.monotonic() < deadline:
            try:
                return fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                time.sleep(0.05)
        raise CommandError(f"Processes of an earlier Postgres still use {self._cluster}. End them first.")

    def _create_cluster(self, lock: IO[str]) -> None:
        """Builds it under another name, so that a start that is cut short leaves no half of one."""
        draft = self._cluster.with_suffix(".new")
        shutil.rmtree(draft, ignore_errors=True)
        self._account.take(draft)
        with self._reachable(draft) as (cluster, descriptors):
            initdb = self._spawn(
                [
                    self._programs / "initdb",
                    "-D",
                    cluster,
                    *_INITDB,
                    *([] if self._durable else ["--no-sync"]),
                ],
                cwd="/",
                pass_fds=[lock.fileno(), *descriptors],
                **self._account.popen_arguments(),
            )
        if initdb.wait():
            raise self._failure("could not create its database")
        draft.rename(self._cluster)

    @contextmanager
    def _reachable(self, folder: Path) -> Iterator[tuple[str, list[int]]]:
        """A path by which the server's account reaches its own folder, and the descriptors that it needs.

        Under a private folder such as /root, it is handed the folder open, and the parents stay private.
        """
        if self._account.can_reach(folder):
            yield str(folder), []
        elif sys.platform == "linux":
            descriptor = os.open(folder, os.O_RDONLY)
            try:
                yield f"/proc/self/fd/{descriptor}", [descriptor]
            finally:
                os.close(descriptor)
        else:
            raise CommandError(
                f"Postgres cannot run as root, and its own user cannot reach {folder}. "
                "Run as an ordinary user."
            )
