"""Reads the plant, and tells the user what was read."""

from pathlib import Path

from tandem_cli.terminal import say
from tandem_solver.schema.files.reading import Reading, ReadOptions
from tandem_solver.schema.job.result import Result


def read_plant(files: list[Path], options: ReadOptions) -> Reading:
    from tandem_solver.readers.reading import read

    reading = read(*files, **options.model_dump(exclude_unset=True))
    for note in reading.notes:
        say(note)
    for warning in reading.warnings:
        say(f"Warning: {warning.message}", style="yellow")
    return reading


def with_reading_warnings(result: Result, reading: Reading) -> Result:
    """A result that is saved or handed on must carry its files' names and the doubts about them."""
    new = [warning for warning in reading.warnings if warning not in result.warnings]
    return result.model_copy(update={"warnings": [*new, *result.warnings], "source_files": reading.files})
