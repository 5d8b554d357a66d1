"""The `tandem` command."""

import sys

from typer import Typer

from tandem_cli.commands import service
from tandem_cli.failure import CommandError
from tandem_cli.terminal import say
from tandem_solver.errors import InputError

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)
for command in (service.serve, service.api, service.worker):
    app.command()(command)


def main() -> None:
    try:
        app(prog_name="tandem")
    except InputError as error:
        say(f"Error: {error}")
        sys.exit(2)
    except CommandError as error:
        say(f"Error: {error}")
        sys.exit(1)
