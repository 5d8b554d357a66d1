"""Real servers, APIs and workers for tests.

Each is a `Part`, with `start()`, `stop()`, `kill()` (SIGKILL, children too), `pid`, `running` and `output()`.
A part that starts again keeps its address and its data. Start parts from the test's own thread.

The servers are those that `tandem serve` would find. TANDEM_TEST_POSTGRES_BIN names a folder with another
Postgres, which may be of any version.
"""

import os
import subprocess
import time
from contextlib import ExitStack, contextmanager, suppress
from itertools import count
from pathlib import Path

import httpx
import psutil
import psycopg

from tandem_cli.stack.api import Api, free_port
from tandem_cli.stack.part import TANDEM, Part
from tandem_cli.stack.postgres import Postgres
from tandem_cli.stack.programs import Program
from tandem_cli.stack.run_folder import run_folder
from tandem_cli.stack.valkey import Valkey

PASSED_ON = ("TANDEM_CACHE_DIR", "TANDEM_SERVERS_DIR")


def environment(**settings):
    """This environment without the developer's own settings. `api_keys="k"` sets TANDEM_API_KEYS."""
    kept = {k: v for k, v in os.environ.items() if not k.startswith("TANDEM_") or k in PASSED_ON}
    kept.pop("OPENBLAS_NUM_THREADS", None)  # a worker must limit the threads by itself
    return kept | {f"TANDEM_{name.upper()}": str(value) for name, value in settings.items()}


def run_tandem(*arguments, cwd=None, **settings):
    """Runs the command to its end, and returns its `CompletedProcess`."""
    command = [*TANDEM, *map(str, arguments)]
    return subprocess.run(command, cwd=cwd, env=environment(**settings), capture_output=True, text=True)


def wait_for(condition, seconds=90, every=0.05):
    """The first true value of `condition()`. The limit is generous, as the machine may be loaded."""
    start = time.monotonic()
    while not (value := condition()):
        waited = time.monotonic() - start
        assert waited < seconds, f"{condition.__qualname__} was still false after {seconds} s"
        time.sleep(every * min(1 + 2 * waited, 5))  # asking takes time from what is waited for
    return value


def fill(disk):
    """Takes all the room on a `small_disk`, and returns the file that does so."""
    with suppress(OSError), (ballast := disk / "ballast").open("ab", buffering=0) as file:
        for _ in range(256):
            file.write(bytes(2**20))
    return ballast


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
        other = os.environ.get("TANDEM_TEST_POSTGRES_BIN")
        self.postgres = Postgres(
            folder, run, program=other and Program(Path(other, "postgres")), durable=durable
        )
        self.redis = Valkey(folder, run, databases=2000)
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
        # A killed process cannot save what coverage has measured in it.
        self.callback(part.stop if "COVERAGE_PROCESS_CONFIG" in os.environ else part.kill)
        part.start()
        return part

    def _environment(self, settings):
        return environment(**self.settings | settings)

    def _log(self, name):
        return self._folder / f"{name}-{len(self.parts)}.log"


class Serve(Part):
    """`tandem serve`, on a data folder with an awkward name."""

    def __init__(self, folder, **settings):
        self.data = folder / ("a long name " * 10) / "Données, 100%"
        self.port = free_port()
        self.http = httpx.Client(base_url=f"http://127.0.0.1:{self.port}", trust_env=False, timeout=60)
        command = [*TANDEM, "serve", f"--port={self.port}", f"--data-dir={self.data}", "--workers=1"]
        super().__init__("serve", command, env=environment(**settings), log=folder / "serve.log")

    def launch(self):
        self.log.unlink(missing_ok=True)
        super().launch()

    def is_ready(self):
        return f"Tandem is ready at {self.http.base_url}" in self.output()

    def status(self, job):
        with suppress(httpx.TransportError):
            return self.http.get(job).json()["status"]

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.stop()
        self.http.close()
