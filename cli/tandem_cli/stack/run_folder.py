"""A temporary folder for sockets, apart from the data: a socket's path has about 100 bytes at most."""

import fcntl
import os
import re
import shutil
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tandem_cli.failure import CommandError
from tandem_cli.stack.account import Account

PREFIX = "tandem-run-"
# Short, and free of what would need quoting in a URL or in the settings of Postgres.
_PLAIN_PATH = re.compile(r"[\w/.-]{1,55}", re.ASCII)


@contextmanager
def run_folder() -> Iterator[Path]:
    """Others may pass through it but not list it. Each server keeps its socket in a private subfolder."""
    folder = Path(tempfile.mkdtemp(prefix=PREFIX, dir=_parent()))
    descriptor = os.open(folder, os.O_RDONLY)
    try:
        folder.chmod(0o711)
        fcntl.flock(descriptor, fcntl.LOCK_SH)  # systemd-tmpfiles spares a locked folder however old it is
        yield folder
    finally:
        os.close(descriptor)
        shutil.rmtree(folder, ignore_errors=True)


def _parent() -> str:
    account = Account.for_postgres()
    usable = [
        place
        for place in dict.fromkeys([tempfile.gettempdir(), "/tmp", "/var/tmp"])
        if _PLAIN_PATH.fullmatch(place) and os.access(place, os.W_OK) and account.can_reach(Path(place))
    ]
    if not usable:
        raise CommandError("No temporary folder can hold the sockets. Set TMPDIR to a short, writable path.")
    # It may have to hold a copy of Postgres, so prefer one where programs may run.
    return min(usable, key=lambda place: os.statvfs(place).f_flag & getattr(os, "ST_NOEXEC", 0))
