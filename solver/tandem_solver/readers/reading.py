"""One reader for every kind of input file."""

import gc
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path, PurePath
from typing import Any

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.readers.assembly import Assembly
from tandem_solver.readers.files.opening import check_sizes, open_files, printable
from tandem_solver.readers.findings import Report
from tandem_solver.readers.limits import MAX_BYTES
from tandem_solver.schema.files.reading import Reading, ReadingError, ReadOptions
from tandem_solver.schema.parsing import parse


def read(*paths: str | Path, **options: Any) -> Reading:
    """Read a plant from files, given in any order. The keywords are the fields of `ReadOptions`."""
    settings = parse(ReadOptions, options)
    files: list[tuple[str, bytes]] = []
    for path in dict.fromkeys(map(Path, paths)):
        files.append((str(path), _contents(path)))
        check_sizes([(name, len(data)) for name, data in files])
    return read_files(files, settings)


@contextmanager
def _without_collecting() -> Iterator[None]:
    """Every cell is kept to the end, so the garbage collector would spend a third of the time in vain."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            gc.enable()


@_without_collecting()
def read_files(files: Sequence[tuple[str, bytes]], options: ReadOptions) -> Reading:
    """Read a plant from the names and contents of files."""
    report = Report()
    assembly = Assembly(open_files(files, options.encoding, report), options, report)
    try:
        instance = assembly.instance()
    except InputError as error:
        raise ReadingError(*error.problems, tables=assembly.tables(), choices=report.choices) from None
    names = sorted(printable(PurePath(name).name) for name, _ in files)
    return Reading(
        instance=instance,
        notes=report.notes,
        warnings=report.warnings,
        files=names,
        tables=assembly.tables(),
        choices=report.choices,
    )


def _contents(path: Path) -> bytes:
    try:
        with path.open("rb") as file:
            return file.read(MAX_BYTES + 1)
    except IsADirectoryError:
        detail = "This is a folder. Name the files in it."
    except FileNotFoundError:
        detail = "No such file." + did_you_mean(path.name, (other.name for other in path.parent.glob("*")))
    except OSError as error:
        detail = f"The file cannot be read: {error.strerror}."
    raise InputError(Problem(str(path), detail))
