"""Building blocks of the wire types."""

import re
from collections.abc import Iterable
from itertools import islice
from typing import Annotated

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

from tandem_solver.schema.limits import MAX_PROBLEMS, MAX_TEXT

Location = tuple[str | int, ...]
Fault = tuple[Location, str]

# Postgres, XML and terminals each refuse or misread some of these.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def _printable(text: str) -> str:
    if found := _UNPRINTABLE.search(text):
        raise ValueError(f"{text!r} holds the control character U+{ord(found[0]):04X}. Take it out.")
    return text


Text = Annotated[str, Field(max_length=MAX_TEXT), AfterValidator(_printable)]
Id = Annotated[str, Field(min_length=1, max_length=MAX_TEXT), AfterValidator(_printable)]
# Checked against the ids once the whole input is read, which is quicker than checking its characters.
StationRef = Annotated[str, Field(max_length=MAX_TEXT)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Count = Annotated[int, Field(strict=True)]

INPUT_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, serialize_by_alias=True)


class Input(BaseModel):
    """Something that a user writes: an unknown key is an error."""

    model_config = ConfigDict(**INPUT_CONFIG, frozen=True)


class Output(BaseModel):
    """Something that Tandem writes: unknown keys are skipped, so that a newer answer can be read."""

    model_config = ConfigDict(serialize_by_alias=True, json_schema_serialization_defaults_required=True)


def refuse(faults: Iterable[Fault]) -> None:
    """Fail a model validator with these faults, if there are any, each at its own place."""
    details = [
        InitErrorDetails(type=PydanticCustomError("fault", "{why}", {"why": why}), loc=where, input=None)
        for where, why in islice(faults, MAX_PROBLEMS)
    ]
    if details:
        raise ValidationError.from_exception_data("input", details)
