"""Runs the whole service until it is told to stop."""

import math
import os
import signal
import sys
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from types import FrameType

from tandem_cli.stack.api import Api
from tandem_cli.stack.data_folder import DataFolder, start_times
from tandem_cli.stack.part import TANDEM, Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.supervisor import Supervisor
from tandem_cli.stack.valkey import Valkey
from tandem_migrations.upgrade import upgrade
from tandem_solver.solving.warmup import needs_compiling
from tandem_store.settings import load_settings

_SAME_SIGNAL_SECONDS = 2


def run_service(data: Path, host: str, port: int, workers: int | None, say: Callable[[str], None]) -> None:
    """A database or broker that the environment names takes the place of the embedded one."""
    folder = DataFolder(data)
    env = dict(os.environ)
    if sys.stderr.isatty():
        # A line for each request would scroll the service's address out of sight.
        env.setdefault("TANDEM_LOG_LEVEL", "warning")
    if not env.get("TANDEM_DATABASE_URL"):
        env["TANDEM_DATABASE_FOLDER"] = str(folder.path)
    servers: dict[str, type[Postgres | Valkey]] = {
        "TANDEM_DATABASE_URL": Postgres,
        "TANDEM_BROKER_URL": Valkey,
    }
    _interrupt_on_stop_signals()
    with (
        suppress(KeyboardInterrupt),
        folder.naming_a_full_disk(),
        folder.occupy() as tenant,
        run_folder() as run,
    ):
        api = Api(host, port, env=env)
        tenant.url, tenant.run_folder = api.url, run

        def note_parts(pids: list[int]) -> None:
            tenant.parts = start_times(pids)
            with suppress(OSError):  # on a full disk, the parts matter more than the note of them
                folder.note(tenant)

        with Supervisor(say, note_parts, folder.lack_of_room) as supervisor:
            for setting, kind in servers.items():
                if env.get(setting):
                    say(f"Using the server in {setting}.")
                else:
                    server = kind(folder.path, run)
                    say(f"Using {server.program}.")
                    supervisor.add(server)
                    server.wait_until_ready()
                    env[setting] = server.url()
            settings = load_settings(
                database_url=env["TANDEM_DATABASE_URL"], broker_url=env["TANDEM_BROKER_URL"]
            )
            tenant.database_url = settings.database_url
            upgrade(settings.database_url)
            if needs_compiling():
                say("The worker compiles the solver first, so the first job waits a minute or two.")
            slots = [f"--concurrency={workers}"] if workers else []
            supervisor.add(Part("The worker", [*TANDEM, "worker", *slots], env=env))
            supervisor.add(api)
            api.wait_until_ready()
            say(f"Tandem is ready at {api.url}\nIts data is in {folder.path}. Ctrl-C stops it.")
            supervisor.watch()


def _interrupt_on_stop_signals() -> None:
    last = -math.inf

    def interrupt(_number: int, _frame: FrameType | None) -> None:
        nonlocal last
        # `make` and the terminal may each pass on one Ctrl-C. Only a later one hurries the shutdown.
        if time.monotonic() - last > _SAME_SIGNAL_SECONDS:
            last = time.monotonic()
            raise KeyboardInterrupt

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, interrupt)
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # as under nohup
        signal.signal(signal.SIGHUP, interrupt)
