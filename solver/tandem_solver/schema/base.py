"""Building blocks of the wire types."""

import re
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import islice
from typing import Annotated, Any

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import InitErrorDetails, PydanticCustomError

from tandem_solver.schema.limits import MAX_COORDINATE, MAX_PROBLEMS, MAX_TEXT

Location = tuple[str | int, ...]
Fault = tuple[Location, str]

# Postgres, XML and terminals each refuse or misread some of these.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ufffe\uffff]")


def _printable(text: str) -> str:
    if found := _UNPRINTABLE.search(text):
        raise ValueError(f"{text!r} holds the control character U+{ord(found[0]):04X}. Remove it.")
    return text


Text = Annotated[str, Field(max_length=MAX_TEXT), AfterValidator(_printable)]
Id = Annotated[str, Field(min_length=1, max_length=MAX_TEXT), AfterValidator(_printable)]
# Checked against the ids once the whole input is read, which is quicker than checking its characters.
StationRef = Annotated[str, Field(max_length=MAX_TEXT)]
Number = Annotated[float, Field(strict=True, allow_inf_nan=False)]
Count = Annotated[int, Field(strict=True)]
Switch = Annotated[bool, Field(strict=True)]
Coordinate = Annotated[Number, Field(ge=-MAX_COORDINATE, le=MAX_COORDINATE, description="Metres.")]

INPUT_CONFIG = ConfigDict(extra="forbid", coerce_numbers_to_str=True, serialize_by_alias=True)


class Input(BaseModel):
    """Something that a user writes: an unknown key is an error."""

    model_config = ConfigDict(**INPUT_CONFIG, frozen=True)


class Output(BaseModel):
    """Something that Tandem writes: unknown keys are skipped, so that a newer answer can be read."""

    model_config = ConfigDict(serialize_by_alias=True, json_schema_serialization_defaults_required=True)


class Row(Output):
    """A large result holds a million of these. Sharing one set of field names halves their size."""

    def model_post_init(self, context: Any) -> None:
        object.__setattr__(self, "__pydantic_fields_set__", _field_names(type(self)))


@cache
def _field_names(model: type[BaseModel]) -> set[str]:
    return set(model.model_fields)


def omitted_at(default: Any, **field: Any) -> Any:
    """A field that stays out of the JSON while it has its default: release 0.1's client refuses new keys."""
    return Field(default, exclude_if=lambda value: value == default, **field)


def listed_under(holder: Any, key: str) -> list[Any]:
    """The list at this key of data that is not yet checked, or an empty one."""
    found = holder.get(key) if isinstance(holder, dict) else None
    return found if isinstance(found, list) else []


def duplicates(under: Location, key: str, noun: str, names: Iterable[str]) -> Iterator[Fault]:
    """A fault for each row whose name an earlier row has."""
    seen: set[str] = set()
    for row, name in enumerate(names):
        if name in seen:
            yield (*under, row, key), f"Duplicate {noun} {key} {name!r}. Each {key} may be used only once."
        seen.add(name)


def refuse(faults: Iterable[Fault]) -> None:
    """Fail a model validator with these faults, if there are any, each at its own place."""
    details = [
        InitErrorDetails(type=PydanticCustomError("fault", "{why}", {"why": why}), loc=where, input=None)
        for where, why in islice(faults, MAX_PROBLEMS)
    ]
    if details:
        raise ValidationError.from_exception_data("input", details)
