"""From a body's bytes to plain data."""

import asyncio
import re
from collections.abc import AsyncGenerator, Iterator
from contextlib import contextmanager, suppress
from itertools import islice

from pydantic import Field
from starlette.datastructures import Headers, UploadFile
from starlette.formparsers import MultiPartException, MultiPartParser

from tandem_api.problems import ApiError, ProblemDetails, invalid_input
from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.files.json_text import load_json
from tandem_solver.readers.limits import MAX_FILES
from tandem_solver.readers.reading import read_files
from tandem_solver.schema.files.columns import COLUMN_ROLES, TableReading
from tandem_solver.schema.files.reading import Choices, Reading, ReadingError, ReadOptions
from tandem_solver.schema.limits import MAX_FLOWS
from tandem_solver.schema.parsing import parse
from tandem_store.views import InstanceSummary

MAX_JSON_OBJECTS = MAX_FLOWS + 50_000
MAX_JSON_VALUES = 5_000_000  # the largest instance has about 3.5 million
_OBJECT = re.compile(rb'\{\s*["}]')
_FIELD_TYPES = {
    name: schema.get("anyOf", [schema])[0].get("type")
    for name, schema in ReadOptions.model_json_schema()["properties"].items()
}
_SWITCHES = {"true": True, "on": True, "1": True, "false": False, "off": False, "0": False}


class ImportedInstance(InstanceSummary):
    """A stored instance, and how its tables were read. Only the answer to the import has `tables`."""

    tables: list[TableReading]
    choices: Choices = Field({})
    roles: dict[str, str] = Field(
        COLUMN_ROLES, description="The roles that a column can have, each with its meaning."
    )


class ImportProblem(ProblemDetails):
    """Why files are refused, with the tables that were found in them."""

    tables: list[TableReading] = Field(
        [], description="The tables that were found before the files were refused."
    )
    choices: Choices = Field({})
    roles: dict[str, str] = COLUMN_ROLES


def json_data(body: bytes) -> object:
    # Counted before parsing, which takes seconds and many times the body's size in memory.
    if sum(map(body.count, b",[{")) > MAX_JSON_VALUES:
        raise ApiError(413, "too_large", f"The body holds more than the limit of {MAX_JSON_VALUES:,} values.")
    if next(islice(_OBJECT.finditer(body), MAX_JSON_OBJECTS, None), None):
        detail = (
            f"The body holds more than {MAX_JSON_OBJECTS:,} objects. The limit for flows is {MAX_FLOWS:,}."
        )
        raise ApiError(413, "too_large", detail)
    try:
        return load_json("The body", body)
    except InputError as error:
        raise InputError(*(Problem("", str(problem)) for problem in error.problems)) from None


def read_form(content_type: str, body: bytes) -> Reading:
    try:
        return read_files(*form_data(content_type, body))
    except ReadingError as error:
        refusal = invalid_input(error)
        refusal.details = ImportProblem(**dict(refusal.details), tables=error.tables, choices=error.choices)
        raise refusal from None


def form_data(content_type: str, body: bytes) -> tuple[list[tuple[str, bytes]], ReadOptions]:
    """The files of a multipart form, and its other fields. An empty field counts as left out."""
    try:
        files, fields = asyncio.run(_form_parts(content_type, body))
    except MultiPartException as error:
        raise InputError(Problem("", error.message)) from None
    if "files" in fields or not files:
        raise InputError(Problem("/files", "Send each file as a part named 'files', with a file name."))
    return files, parse(ReadOptions, {name: _typed(name, texts) for name, texts in fields.items() if texts})


@contextmanager
def pointing_into(key: str) -> Iterator[None]:
    """Pointers of errors raised inside are relative to this key of the body."""
    try:
        yield
    except InputError as error:
        raise error.under(f"/{key}") from None


async def _form_parts(content_type: str, body: bytes) -> tuple[list[tuple[str, bytes]], dict[str, list[str]]]:
    async def stream() -> AsyncGenerator[bytes, None]:
        yield body

    parser = MultiPartParser(Headers({"content-type": content_type}), stream(), max_files=MAX_FILES)
    parser.spool_max_size = len(body)
    files: list[tuple[str, bytes]] = []
    fields: dict[str, list[str]] = {}
    for name, part in (await parser.parse()).multi_items():
        if isinstance(part, UploadFile):
            files.append((_printable(part.filename or f"file {len(files) + 1}"), await part.read()))
            await part.close()
        else:
            fields.setdefault(name, []).extend(filter(None, [part.strip()]))
    return files, fields


def _printable(file_name: str) -> str:
    return "".join(letter if letter.isprintable() else " " for letter in file_name[-200:])


def _typed(name: str, texts: list[str]) -> object:
    """A list is sent as a repeated field. Text that does not fit is left for the schema to refuse."""
    match _FIELD_TYPES.get(name):
        case "array":
            return texts
        case "boolean":
            return _SWITCHES.get(texts[-1].lower(), texts[-1])
        case "number":
            with suppress(ValueError):
                return float(texts[-1])
    return texts[-1]
