"""Parameters that several routes take."""

from typing import Annotated, Any

from fastapi import Depends, Header, Path, Query
from pydantic import AfterValidator, WithJsonSchema

from tandem_solver.errors import InputError, Problem
from tandem_solver.exports.formats import FORMATS
from tandem_solver.schema.limits import MAX_TEXT

_KEY_RULE = "Give 1 to 255 printable ASCII characters, bare or in double quotes."


def _known_format(name: str) -> str:
    if name not in FORMATS:
        raise ValueError(f"{name[:80]!r} is not one of {', '.join(FORMATS)}")
    return name


async def _idempotency_key(
    key: Annotated[
        str | None,
        Header(alias="Idempotency-Key", description=f"The same key and body give the same job. {_KEY_RULE}"),
    ] = None,
) -> str | None:
    if key is None:
        return None
    if len(key) > 1 and key[0] == key[-1] == '"':
        key = key[1:-1].replace('\\"', '"').replace("\\\\", "\\")
    if not (0 < len(key) < 256 and key.isascii() and key.isprintable()):
        raise InputError(Problem("Idempotency-Key", _KEY_RULE))
    return key


_FORMAT_SCHEMA: dict[str, Any] = {"type": "string", "enum": list(FORMATS)}

FormatName = Annotated[str, AfterValidator(_known_format), WithJsonSchema(_FORMAT_SCHEMA)]
IdempotencyKey = Annotated[str | None, Depends(_idempotency_key)]
InstanceId = Annotated[str, Path(description="The instance's `id`.", json_schema_extra={"format": "uuid"})]
JobId = Annotated[str, Path(description="The job's `id`.", json_schema_extra={"format": "uuid"})]
LoopCount = Annotated[int, Path(description="The scenario's number of loops.")]
Cursor = Annotated[str | None, Query(description="The `next_cursor` of the page before.")]
Limit = Annotated[int, Query(ge=1, le=500, description="The most items on one page.")]
Alpha = Annotated[
    float | None,
    Query(ge=0, le=1, allow_inf_nan=False, description="Select again with this weight. Default: the job's."),
]
PeriodName = Annotated[
    str | None, Query(max_length=MAX_TEXT, description="The period to show. Default: the busiest.")
]
SimulationId = Annotated[
    str | None,
    Query(
        description="A job that simulated this design or a shared fleet, for the report and the workbook. "
        "With a shared fleet in lanes, the drawing shows where time is lost. "
        "Default: the job itself, if it is one.",
        json_schema_extra={"format": "uuid"},
    ),
]
