"""The service as a whole, and its parts for a deployment."""

import os
from datetime import timedelta
from pathlib import Path
from typing import Annotated

from platformdirs import user_data_path
from typer import Option

from tandem_cli.terminal import say
from tandem_solver.errors import InputError, Problem
from tandem_solver.wording import counted

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000
DEFAULT_DATA_DIR = user_data_path("tandem")

Host = Annotated[
    str,
    Option(metavar="ADDRESS", help="The address to listen on. To serve other machines, set TANDEM_API_KEYS."),
]
Port = Annotated[int, Option(min=0, max=65535, metavar="N", help="The port to listen on.")]
Slots = Annotated[
    int | None,
    Option(min=1, metavar="N", help="How many steps of the search run at once. Default: one for each core."),
]
DataDir = Annotated[
    Path, Option(envvar="TANDEM_DATA_DIR", metavar="DIR", help="Where tandem serve keeps its database.")
]


def serve(
    host: Host = DEFAULT_HOST,
    port: Port = DEFAULT_PORT,
    data_dir: DataDir = DEFAULT_DATA_DIR,
    workers: Slots = None,
) -> None:
    """Run the web page, the API, workers, Postgres and Redis, all in one."""
    from tandem_cli.stack.service import run_service

    run_service(data_dir, host, port, workers, say)


def api(host: Host = DEFAULT_HOST, port: Port = DEFAULT_PORT) -> None:
    """Run the web page and the API. Needs TANDEM_DATABASE_URL and TANDEM_BROKER_URL."""
    from tandem_api.main import run_api

    run_api(host, port)


def worker(concurrency: Slots = None) -> None:
    """Run a worker. Needs TANDEM_DATABASE_URL and TANDEM_BROKER_URL."""
    from tandem_worker.main import run_worker

    run_worker(concurrency)


def migrate() -> None:
    """Create or upgrade the tables in TANDEM_DATABASE_URL."""
    from tandem_migrations.upgrade import upgrade
    from tandem_store.settings import load_settings

    upgrade(load_settings(broker_url="redis://unused").database_url)
    say("The database is up to date.")


def purge(
    older_than: Annotated[
        float, Option(metavar="DAYS", help="Delete jobs that ended more than this many days ago.")
    ],
    data_dir: DataDir = DEFAULT_DATA_DIR,
) -> None:
    """Delete old jobs from TANDEM_DATABASE_URL or, if that is not set, from a running tandem serve."""
    from tandem_cli.stack.data_folder import DataFolder
    from tandem_store.deleting import purge_jobs
    from tandem_store.settings import load_settings
    from tandem_store.store import Store

    if not 0 <= older_than <= 36_500:
        raise InputError(Problem("--older-than", f"Give 0 to 36,500 days; got {older_than:g}."))
    tenant = DataFolder(data_dir).tenant()
    database_url = os.environ.get("TANDEM_DATABASE_URL") or (tenant and tenant.database_url)
    if not database_url:
        raise InputError(Problem("", f"Set TANDEM_DATABASE_URL, or start tandem serve on {data_dir}."))
    with Store(load_settings(database_url=database_url, broker_url="redis://unused")) as store:
        count = purge_jobs(store, timedelta(days=older_than))
    say(f"Deleted {counted(count, 'job')}.")
