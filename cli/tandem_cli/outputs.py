"""Hands answers over: on standard output, and as files."""

import errno
import os
import sys
from collections.abc import Callable, Collection, Mapping, Sequence
from pathlib import Path

from pydantic import BaseModel
from typer import Exit

from tandem_cli.failure import CommandError, ExitStatus
from tandem_cli.saving import save
from tandem_cli.terminal import say
from tandem_cli.views.result import show_result
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Simulation, SimulationOptions
from tandem_solver.schema.plant.instance import Instance

WHAT_SHOWS_A_SIMULATION = (
    "A simulation can be written to a report (.html) or a workbook (.xlsx). "
    "For a shared fleet in lanes, it can also be written to a drawing (.svg)."
)


def deliver(instance: Instance, result: Result, outputs: Sequence[Path], *, as_json: bool) -> None:
    """Writes the files and prints the result, neither at the cost of the other, and sets the exit status."""
    try:
        wanted = []
        for path in outputs:
            if result.selection or result.closest_loop_count or export_format(path) in ("json", "html"):
                wanted.append(path)
            else:
                say(f"{path} is not written, as there is no design to show.")
        write_exports(instance, result, wanted)
    finally:
        if as_json:
            print_json(result)
            say(result.summary)
        else:
            show_result(instance, result)
    if not result.selection:
        failed = any(scenario.status == "failed" for scenario in result.scenarios)
        raise Exit(ExitStatus.FAILED if failed else ExitStatus.NOT_FEASIBLE)


def write_exports(
    instance: Instance,
    result: Result,
    paths: Sequence[Path],
    loop_count: int | None = None,
    *,
    period: str | None = None,
    simulation: Simulation | None = None,
) -> None:
    from tandem_solver.exports.formats import export

    write_files(
        paths,
        lambda path: export(
            instance, result, export_format(path), loop_count, period=period, simulation=simulation
        ),
    )


def export_format(path: Path) -> str:
    from tandem_solver.exports.formats import FORMATS

    return format_by_suffix(path, {format.suffix: name for name, format in FORMATS.items()})


def shows_simulation(path: Path, settings: SimulationOptions) -> bool:
    format = export_format(path)
    return format in ("html", "xlsx") or (format == "svg" and settings.traffic == "lanes")


def format_by_suffix(path: Path, formats: Mapping[str, str]) -> str:
    if fitting := [suffix for suffix in formats if path.name.lower().endswith(suffix)]:
        return formats[max(fitting, key=len)]
    raise InputError(Problem(str(path), f"The suffix picks the format. Use one of: {', '.join(formats)}."))


def check_exports(outputs: Sequence[Path], inputs: Collection[Path | None]) -> None:
    """Before the work starts, so that a slip does not cost it."""
    for path in outputs:
        export_format(path)
        check_writable(path, inputs)


def check_writable(path: Path, inputs: Collection[Path | None] = ()) -> None:
    fault = None
    if not path.parent.is_dir():
        fault = f"There is no folder {path.parent}."
    elif path.is_dir():
        fault = "This is a folder. Name a file."
    elif not os.access(path if path.exists() else path.parent, os.W_OK):
        fault = "You have no permission to write there."
    elif path.exists() and any(given and given.exists() and path.samefile(given) for given in inputs):
        fault = "This is one of the input files, and would be lost. Choose another name."
    if fault:
        raise InputError(Problem(str(path), fault))


def write_files(paths: Sequence[Path], content_of: Callable[[Path], bytes]) -> None:
    """Each is written whole or not at all. One that fails does not cost the others."""
    failures = []
    for path in paths:
        try:
            save(path, content_of(path))
        except OSError as error:
            failures.append(f"Cannot write {path}: {error.strerror}.{_advice(error, path)}")
        else:
            say(f"Wrote {path}")
    if failures:
        raise CommandError("\n".join(failures))


def _advice(error: OSError, path: Path) -> str:
    kept = " The file that was there is unchanged." if path.is_file() else ""
    if error.errno not in (errno.ENOSPC, errno.EDQUOT):
        return kept
    is_named = error.filename and Path(error.filename).is_dir()
    return f" Make room in {error.filename if is_named else Path(os.path.realpath(path)).parent}.{kept}"


def print_json(answer: BaseModel) -> None:
    print_bytes(answer.model_dump_json().encode() + b"\n")


def print_bytes(content: bytes) -> None:
    """Bytes, so that JSON is UTF-8 whatever the terminal's encoding."""
    try:
        sys.stdout.buffer.write(content)
        sys.stdout.buffer.flush()
    except OSError as error:
        if error.errno == errno.EPIPE:
            raise
        # What is left in the buffer would fail again on exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        raise CommandError(f"Cannot write to standard output: {error.strerror}.") from error
