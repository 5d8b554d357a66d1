"""The folder that one `tandem serve` at a time keeps its data in."""

import fcntl
import os
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
from pydantic import BaseModel, ValidationError

from tandem_cli.failure import CommandError
from tandem_cli.stack.part import kill_group
from tandem_cli.stack.run_folder import PREFIX
from tandem_store.errors import UnavailableError
from tandem_store.room import lack_of_room


class Tenant(BaseModel):
    """What a running `serve` notes of itself, for other commands, and for its successor if it is killed."""

    pid: int
    url: str | None = None
    database_url: str | None = None
    run_folder: Path | None = None
    parts: dict[int, float] = {}  # a process id is used again, but not with the same start time


class DataFolder:
    def __init__(self, path: Path) -> None:
        self.path = path.expanduser().resolve()
        self._notes = self.path / "serve.json"

    @contextmanager
    def occupy(self) -> Iterator[Tenant]:
        """Holds the folder, after clearing away what a killed `serve` left."""
        try:
            self.path.mkdir(mode=0o700, parents=True, exist_ok=True)
            lock = (self.path / "serve.lock").open("a")
        except OSError as error:
            raise CommandError(
                f"Cannot keep data in {self.path}: {error.strerror}. Choose another --data-dir."
            ) from error
        with lock:
            try:
                fcntl.flock(lock, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                raise CommandError(self._refusal()) from None
            if earlier := self.tenant():
                _clear_away(earlier)
            tenant = Tenant(pid=os.getpid())
            self.note(tenant)
            try:
                yield tenant
            finally:
                self._notes.unlink(missing_ok=True)

    def lack_of_room(self) -> str | None:
        error = lack_of_room(self.path)
        return f"{error} {error.cause}" if error else None

    @contextmanager
    def naming_a_full_disk(self) -> Iterator[None]:
        """A start fails in many ways on a full disk, and few of them say so."""
        try:
            yield
        except (CommandError, UnavailableError, OSError) as error:
            if not (lack := lack_of_room(self.path)):
                raise
            advice = f"The disk that holds {self.path} is full. {lack.cause} Make room, and start again."
            raise CommandError(f"{error}\n{advice}") from error

    def tenant(self) -> Tenant | None:
        try:
            return Tenant.model_validate_json(self._notes.read_bytes())
        except (OSError, ValidationError):
            return None

    def note(self, tenant: Tenant) -> None:
        draft = self._notes.with_suffix(".new")
        draft.touch(mode=0o600)
        draft.write_text(tenant.model_dump_json())
        draft.replace(self._notes)

    def _refusal(self) -> str:
        other = self.tenant()
        who = f" (process {other.pid}{f', at {other.url}' if other.url else ''})" if other else ""
        return f"Another tandem serve{who} already uses {self.path}. Stop it, or choose another --data-dir."


def start_times(pids: list[int]) -> dict[int, float]:
    found = {}
    for pid in pids:
        with suppress(psutil.Error):
            found[pid] = psutil.Process(pid).create_time()
    return found


def _clear_away(earlier: Tenant) -> None:
    for pid, started in start_times(list(earlier.parts)).items():
        if started == earlier.parts[pid]:
            kill_group(pid)
    if earlier.run_folder and earlier.run_folder.name.startswith(PREFIX):
        shutil.rmtree(earlier.run_folder, ignore_errors=True)
