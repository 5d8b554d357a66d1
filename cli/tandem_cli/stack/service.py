"""Runs the whole service until it is told to stop."""

import os
import signal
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
from tandem_solver.warmup import needs_compiling
from tandem_store.settings import load_settings

_STOP_SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGHUP)


def run_service(data: Path, host: str, port: int, workers: int | None, say: Callable[[str], None]) -> None:
    """A database or broker that the environment names takes the place of the embedded one."""
    folder = DataFolder(data)
    env = dict(os.environ)
    servers = {"TANDEM_DATABASE_URL": Postgres, "TANDEM_BROKER_URL": Valkey}
    _handle_stop_signals(_begin_stopping)
    with suppress(KeyboardInterrupt), folder.occupy() as tenant, run_folder() as run:
        api = Api(host, port, env=env)
        tenant.url, tenant.run_folder = api.url, run

        def note_parts(pids: list[int]) -> None:
            tenant.parts = start_times(pids)
            folder.note(tenant)

        with Supervisor(say, note_parts) as supervisor:
            for setting, kind in servers.items():
                if env.get(setting):
                    say(f"Using the server in {setting}.")
                else:
                    server = kind(folder.path, run)
                    supervisor.add(server)
                    server.wait_until_ready()
                    env[setting] = server.url()
            settings = load_settings(
                database_url=env["TANDEM_DATABASE_URL"], broker_url=env["TANDEM_BROKER_URL"]
            )
            tenant.database_url = settings.database_url
            upgrade(settings.database_url)
            if needs_compiling():
                say("The worker compiles the solver first, so the first job waits for about a minute.")
            slots = [f"--concurrency={workers}"] if workers else []
            supervisor.add(Part("The worker", [*TANDEM, "worker", *slots], env=env))
            supervisor.add(api)
            api.wait_until_ready()
            say(f"Tandem is ready at {api.url}\nIts data is in {folder.path}. Ctrl-C stops it.")
            supervisor.watch()


def _begin_stopping(_number: int, _frame: FrameType | None) -> None:
    # `make` and the terminal may each pass on the same Ctrl-C, which must not cut the shutdown short.
    _handle_stop_signals(signal.SIG_IGN)
    raise KeyboardInterrupt


def _handle_stop_signals(handler: Callable[[int, FrameType | None], None] | signal.Handlers) -> None:
    for number in _STOP_SIGNALS:
        if number != signal.SIGHUP or signal.getsignal(number) != signal.SIG_IGN:  # nohup
            signal.signal(number, handler)
