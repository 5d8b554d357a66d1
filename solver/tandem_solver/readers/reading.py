"""One reader for every kind of input file."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.json_text import load_json
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.reading import Reading, ReadOptions


def read(*paths: str | Path, **options: Any) -> Reading:
    """Read a plant from files. The keywords are the fields of `ReadOptions`."""
    try:
        files = [(str(path), Path(path).read_bytes()) for path in paths]
    except OSError as error:
        raise InputError(Problem(str(error.filename), f"{error.strerror}.")) from None
    return read_files(files, parse(ReadOptions, options))


def read_files(files: Sequence[tuple[str, bytes]], options: ReadOptions) -> Reading:
    """Read a plant from the names and contents of files."""
    return Reading(instance=parse(Instance, load_json(*files[0])))
