"""The `tandem` command."""

import atexit
import gc
import io
import sys
from collections.abc import Callable, Sequence
from typing import Annotated, NoReturn

from typer import Exit, Option, Typer

from tandem_cli.commands import files, service, simulating, solving, submitting
from tandem_cli.failure import CommandError, ExitStatus
from tandem_cli.flags import with_flags
from tandem_cli.terminal import say
from tandem_solver.errors import InputError
from tandem_solver.version import VERSION
from tandem_store.errors import UnavailableError

_COMMANDS: dict[str, list[Callable[..., None]]] = {
    "Design": [solving.solve, solving.evaluate, simulating.simulate],
    "Files": [files.example, files.template, files.convert, files.generate, files.export],
    "Service": [
        service.serve,
        submitting.submit,
        service.api,
        service.worker,
        service.migrate,
        service.purge,
    ],
}

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for panel, commands in _COMMANDS.items():
    for command in commands:
        app.command(rich_help_panel=panel)(with_flags(command))


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"tandem {VERSION}")
        raise Exit


@app.callback(context_settings={"help_option_names": ["--help", "-h"]})
def _tandem(
    version: Annotated[
        bool,
        Option(
            "--version", metavar="", callback=_show_version, is_eager=True, help="Show the version and exit."
        ),
    ] = False,
) -> None:
    """Designs tandem AGV systems: how many vehicles, which stations share a loop, how busy each vehicle is.

    To try it: tandem example -o plant.xlsx && tandem solve plant.xlsx -o report.html
    """


def main(arguments: Sequence[str] | None = None) -> None:
    # Collecting garbage while the libraries load, and again on exit, would take a third of a short command.
    gc.set_threshold(20_000)
    atexit.register(gc.freeze)
    if isinstance(sys.stdout, io.TextIOWrapper):
        # A name that the terminal's encoding lacks must not cost the whole answer.
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        app(args=arguments, prog_name="tandem")
    except InputError as error:
        _fail(error, ExitStatus.BAD_INPUT)
    except UnavailableError as error:
        _fail(f"{error}\n{error.cause}".strip(), ExitStatus.FAILED)
    except (CommandError, OSError) as error:
        _fail(error, ExitStatus.FAILED)


def _fail(error: Exception | str, status: ExitStatus) -> NoReturn:
    say("Error: " + str(error).replace("\n", "\n       "), style="red")
    sys.exit(status)
