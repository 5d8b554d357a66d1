"""Real servers, APIs and workers for tests.

Each is a `Part`, with `start()`, `stop()`, `kill()` (SIGKILL, children too), `pid`, `running` and `output()`.
A part that starts again keeps its address and its data. Start parts from the test's own thread.

TANDEM_TEST_POSTGRES_BIN (a folder) and TANDEM_TEST_REDIS_SERVER (a program) replace the wheels' servers.
"""

import os
import subprocess
import time
from contextlib import ExitStack, contextmanager
from itertools import count
from pathlib import Path

import psutil
import psycopg

from tandem_cli.stack.api import Api
from tandem_cli.stack.part import TANDEM, Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.valkey import Valkey


def environment(**settings):
    """This environment without the developer's own settings. `api_keys="k"` sets TANDEM_API_KEYS."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("TANDEM_") or k == "TANDEM_CACHE_DIR"}
    return kept | {f"TANDEM_{name.upper()}": str(value) for name, value in settings.items()}


def run_tandem(*arguments, cwd=None, **settings):
    """Runs the command to its end, and returns its `CompletedProcess`."""
    command = [*TANDEM, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment(**settings), capture_output=True, text=True)


def wait_for(condition, seconds=90, every=0.05):
    """The first true value of `condition()`. The limit is generous, as the machine may be loaded."""
    deadline = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < deadline, f"{condition.__qualname__} was still false after {seconds} s"
        time.sleep(every)
    return value


def children(part):
    """The processes under a part, as `psutil.Process`."""
    return psutil.Process(part.pid).children(recursive=True)


def alive(process):
    """Whether a `psutil.Process` still runs. In a container, an orphan that has ended may stay a zombie."""
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


class Servers:
    """A running `postgres` and `redis`, which hand out empty databases."""

    def __init__(self, folder, run, durable):
        self.postgres = Postgres(folder, run, programs=_path("TANDEM_TEST_POSTGRES_BIN"), durable=durable)
        self.redis = Valkey(folder, run, program=_path("TANDEM_TEST_REDIS_SERVER"), databases=2000)
        self.database_url = self.postgres.url()
        self.broker_url = self.redis.url()
        self._numbers = count(1)
        self._template = None

    def empty_database(self, template="template0"):
        """The URL of a new database without tables."""
        name = f"test_{next(self._numbers)}"
        self._execute(f"CREATE DATABASE {name} TEMPLATE {template}")
        return self.postgres.url(name)

    def fresh_database(self):
        """The URL of a new database with Tandem's tables."""
        if not self._template:
            from tandem_migrations.upgrade import upgrade

            self._execute("CREATE DATABASE migrated")
            upgrade(self.postgres.url("migrated"))
            self._template = "migrated"
        return self.empty_database(self._template)

    def fresh_broker(self):
        """The URL of a Redis database that nothing has used."""
        return self.redis.url(next(self._numbers))

    def _execute(self, statement):
        with psycopg.connect(self.database_url, autocommit=True) as connection:
            connection.execute(statement)


@contextmanager
def running_servers(folder, durable=False):
    with run_folder() as run, ExitStack() as stack:
        servers = Servers(folder, run, durable)
        for server in (servers.redis, servers.postgres):
            stack.callback(server.stop)
            server.start()
        yield servers


class Deployment(ExitStack):
    """APIs and workers on a fresh database and broker. Keywords are settings, as in `environment`."""

    def __init__(self, servers, folder, **settings):
        super().__init__()
        self.postgres, self.redis = servers.postgres, servers.redis
        self.database_url, self.broker_url = servers.fresh_database(), servers.fresh_broker()
        self.settings = {"database_url": self.database_url, "broker_url": self.broker_url, **settings}
        self.url = None  # of the first API
        self.parts = []
        self._folder = folder

    def start_api(self, **settings):
        """An API that answers already, at its `url`."""
        api = self._start(Api("127.0.0.1", 0, env=self._environment(settings), log=self._log("api")))
        self.url = self.url or api.url
        return api

    def start_worker(self, concurrency=1, **settings):
        """A worker that takes a few seconds more to take its first task."""
        command = [*TANDEM, "worker", f"--concurrency={concurrency}"]
        return self._start(Part("worker", command, env=self._environment(settings), log=self._log("worker")))

    def _start(self, part):
        self.parts.append(part)
        self.callback(part.kill)
        part.start()
        return part

    def _environment(self, settings):
        return environment(**self.settings | settings)

    def _log(self, name):
        return self._folder / f"{name}-{len(self.parts)}.log"


def _path(setting):
    return Path(os.environ[setting]) if os.environ.get(setting) else None
