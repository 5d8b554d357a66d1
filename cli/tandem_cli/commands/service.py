"""The service as a whole, and its parts for a deployment."""

from pathlib import Path
from typing import Annotated

from platformdirs import user_data_path
from typer import Option

from tandem_cli.terminal import say

DEFAULT_HOST = "127.0.0.1"
DEFAULT_PORT = 8000

Host = Annotated[str, Option(help="The address to listen on. Any but loopback needs TANDEM_API_KEYS.")]
Port = Annotated[int, Option(min=0, max=65535, help="The port to listen on.")]
Slots = Annotated[int | None, Option(min=1, help="Scenarios solved at once. Default: one for each core.")]
DataDir = Annotated[Path, Option(envvar="TANDEM_DATA_DIR", help="Where tandem serve keeps its database.")]
DEFAULT_DATA_DIR = user_data_path("tandem")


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
    """Run the web page and the API, on TANDEM_DATABASE_URL and TANDEM_BROKER_URL."""
    from tandem_api.main import run_api

    run_api(host, port)


def worker(concurrency: Slots = None) -> None:
    """Run a worker, on TANDEM_DATABASE_URL and TANDEM_BROKER_URL."""
    from tandem_worker.main import run_worker

    run_worker(concurrency)
