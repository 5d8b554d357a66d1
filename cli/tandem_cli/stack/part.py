"""One child process of the stack, which can be started, stopped and started again."""

import ctypes
import os
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Mapping, Sequence
from contextlib import nullcontext, suppress
from pathlib import Path
from typing import Any

from tandem_cli.failure import CommandError, ExitStatus
from tandem_solver.errors import InputError, Problem

TANDEM = (sys.executable, "-P", "-m", "tandem_cli")  # -P: files in the working folder shadow no module
START_SECONDS = 120
_STOP_SECONDS = 15
_PR_SET_PDEATHSIG = 1


class Part:
    """Has its own session, so that Ctrl-C reaches only the supervisor, which stops the parts in order."""

    stop_signal = signal.SIGTERM
    orphan_signal = signal.SIGKILL

    def __init__(
        self,
        name: str,
        command: Sequence[str] = (),
        *,
        env: Mapping[str, str] | None = None,
        log: Path | None = None,
    ) -> None:
        self.name = name
        self.command = command
        self.env = env
        self.log = log
        self._process: subprocess.Popen[bytes] | None = None

    @property
    def pid(self) -> int | None:
        return self._process.pid if self._process else None

    @property
    def exit_status(self) -> int | None:
        return self._process.poll() if self._process else None

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    def start(self) -> None:
        """Launches the part and waits until it answers."""
        self.launch()
        self.wait_until_ready()

    def launch(self) -> None:
        self._spawn(self.command)

    def is_ready(self) -> bool:
        return True

    def wait_until_ready(self) -> None:
        deadline = time.monotonic() + START_SECONDS
        while not self.is_ready():
            if self.exit_status == ExitStatus.BAD_INPUT and not self.log:
                raise InputError(
                    Problem("", f"{self.name} refused its settings. The reason is printed above.")
                )
            if not self.running:
                raise self._failure(f"ended with status {self.exit_status} while it started")
            if time.monotonic() > deadline:
                raise self._failure(f"did not answer within {START_SECONDS} s")
            time.sleep(0.03)

    def stop(self) -> None:
        """Asks the part to end, and kills what is left of it after a while."""
        try:
            if self._process:
                self._process.send_signal(self.stop_signal)
                with suppress(subprocess.TimeoutExpired):
                    self._process.wait(_STOP_SECONDS)
        finally:
            self.kill()

    def kill(self) -> None:
        """Sends SIGKILL to the part and its children."""
        if self._process:
            kill_group(self._process.pid)
            self._process.wait()
            self._process = None

    def output(self) -> str:
        """All that the part has written to its log."""
        return self.log.read_text(errors="replace") if self.log and self.log.exists() else ""

    def _spawn(self, command: Sequence[str | Path], **popen: Any) -> subprocess.Popen[bytes]:
        self.kill()
        with self.log.open("ab") if self.log else nullcontext() as log:
            try:
                self._process = subprocess.Popen(
                    command,
                    env=self.env,
                    stdin=subprocess.DEVNULL,
                    stdout=log,
                    stderr=log,
                    start_new_session=True,
                    preexec_fn=_when_orphaned(self.orphan_signal),
                    **popen,
                )
            except OSError as error:
                raise CommandError(f"Cannot start {self.name}: {error}") from error
        return self._process

    def _failure(self, what: str) -> CommandError:
        last_lines = "\n".join(self.output().splitlines()[-12:])
        return CommandError(
            f"{self.name} {what}." + (f" {self.log} ends:\n{last_lines}" if last_lines else "")
        )


def kill_group(leader: int) -> None:
    # macOS answers EPERM for a group that holds only zombies.
    with suppress(ProcessLookupError, PermissionError):
        os.killpg(leader, signal.SIGKILL)


def _when_orphaned(send: signal.Signals) -> Callable[[], object] | None:
    """Has Linux signal the child when its parent dies, even by SIGKILL."""
    # The kernel takes the thread for the parent, and any thread but the main one may end early.
    if sys.platform != "linux" or threading.current_thread() is not threading.main_thread():
        return None
    prctl = ctypes.CDLL(None).prctl
    return lambda: prctl(_PR_SET_PDEATHSIG, int(send))
