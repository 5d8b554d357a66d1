"""Sending a job to a service."""

import os
from typing import TYPE_CHECKING, Annotated

from typer import Option

from tandem_cli.commands.parameters import AsJson, Files, Outputs, ReadFlags, SearchFlags
from tandem_cli.commands.service import DEFAULT_HOST, DEFAULT_PORT
from tandem_cli.failure import CommandError
from tandem_cli.flags import naming_flags
from tandem_cli.outputs import check_exports, deliver, print_json
from tandem_cli.plants import read_plant, with_reading_warnings
from tandem_cli.progress import progress_bar, stop_on_interrupt, sweep_remark
from tandem_cli.terminal import say
from tandem_solver.errors import InputError, Problem

if TYPE_CHECKING:
    from tandem_cli.client import Client
    from tandem_store.views import Job


def submit(
    files: Files,
    options: SearchFlags,
    read_options: ReadFlags,
    url: Annotated[
        str,
        Option(
            "--url",
            envvar="TANDEM_URL",
            metavar="URL",
            help="The address of the service. The API key is read from TANDEM_API_KEY.",
        ),
    ] = f"http://{DEFAULT_HOST}:{DEFAULT_PORT}",
    reference: Annotated[
        str | None, Option(metavar="TEXT", help="Your own name for the job, so that you can find it later.")
    ] = None,
    wait: Annotated[
        bool, Option(metavar="", help="Wait for the result. With --no-wait, print the job as JSON.")
    ] = True,
    outputs: Outputs = None,
    as_json: AsJson = False,
) -> None:
    """Send a plant to a service, and wait for its designs. Ctrl-C stops and keeps the best so far."""
    from tandem_cli.client import Client, ServiceError

    if outputs and not wait:
        raise InputError(Problem("--output", "There is no result to write with --no-wait."))
    check_exports(outputs or [], files)
    reading = read_plant(files, read_options)
    try:
        with Client(url if "://" in url else f"http://{url}", _api_key(), on_outage=_say_outage) as client:
            job = client.submit(reading.instance, options, reference=reference)
            if not wait:
                return print_json(job)
            say(f"Submitted job {job.id}")
            _follow(client, job.id)
            result = client.result(job.id)
    except ServiceError as error:
        if error.status in (413, 422):
            with naming_flags(under="/options"), naming_flags({"reference"}):
                raise InputError(*error.problems or [Problem("", str(error))]) from None
        hints = {None: "Is tandem serve running, and is --url right?", 401: "Set TANDEM_API_KEY."}
        raise CommandError(f"{error}\n{hints.get(error.status, '')}".strip()) from None
    return deliver(reading.instance, with_reading_warnings(result, reading), outputs or [], as_json=as_json)


def _say_outage(reason: str) -> None:
    say(f"Waiting for the service. {reason}", style="yellow")


def _api_key() -> str | None:
    """TANDEM_API_KEY, or else the first key of a service that is set up in the same environment."""
    accepted = os.environ.get("TANDEM_API_KEYS", "").replace(",", " ").split()
    return os.environ.get("TANDEM_API_KEY", "").strip() or next(iter(accepted), None)


def _follow(client: "Client", job_id: str) -> None:
    with stop_on_interrupt() as stop, progress_bar("Solving") as show:

        def on_progress(job: "Job") -> None:
            if stop.is_set() and not (job.cancel_requested or job.ended):
                client.cancel(job_id)
            done = sweep_remark(job.progress.done, job.progress.total, job.seconds_left)
            show(job.progress.fraction, "waiting for a worker" if job.status == "queued" else done)

        client.wait(job_id, on_progress)
