"""Reads plain data as a wire type, and words what is wrong with it."""

import dataclasses
import json
from collections.abc import Iterator, Mapping
from functools import reduce
from operator import getitem
from typing import Any, TypeVar, get_args

from pydantic import BaseModel, ValidationError
from pydantic.fields import FieldInfo
from pydantic_core import ErrorDetails

from tandem_solver.errors import InputError, Problem, did_you_mean
from tandem_solver.schema.base import Location
from tandem_solver.schema.limits import MAX_PROBLEMS

MOST_LISTABLE = 20_000

Model = TypeVar("Model", bound=BaseModel)
Plain = Mapping[str, Any]  # a wire type as it is written in JSON


def parse(model: type[Model], data: object) -> Model:
    """`data` as a `model`, or an `InputError` with a JSON pointer to each fault."""
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # pydantic can only list all faults at once, which for a million takes seconds and a gigabyte.
        if error.error_count() > MOST_LISTABLE:
            detail = f"This input has {error.error_count():,} faults. Is it the right file?"
            raise InputError(Problem("", detail)) from None
        faults = error.errors(include_url=False)[:MAX_PROBLEMS]
        problems = (Problem(_pointer(fault, data), _detail(fault, model, data)) for fault in faults)
        raise InputError(*dict.fromkeys(problems)) from None


def _pointer(fault: ErrorDetails, data: Any) -> str:
    """The fault's place in the data as it was written, without the steps that pydantic adds."""
    steps = []
    for step in fault["loc"]:
        is_key = isinstance(data, Mapping) and step in data
        is_index = isinstance(data, list) and isinstance(step, int)
        if is_key or is_index:
            data = data[step]
            steps.append(step)
    if fault["type"] == "missing":
        steps.append(fault["loc"][-1])
    return "".join("/" + _shown(str(step)).replace("~", "~0").replace("/", "~1") for step in steps)


def _detail(fault: ErrorDetails, model: type[BaseModel], data: Any) -> str:
    match fault["type"]:
        case "extra_forbidden" | "unexpected_keyword_argument":
            key, known = _shown(str(fault["loc"][-1])), _known_keys(model, fault["loc"][:-1])
            hint = did_you_mean(key, known) or f" Known keys: {', '.join(known)}."
            return f"Unknown key {key!r}.{hint}"
        case "missing":
            return f"The key {fault['loc'][-1]!r} is required."
        case "model_type" | "dataclass_type":
            message = "Input should be a JSON object"
        case "list_type" if (example := _as_groups(fault, data)) is not None:
            return f"Give a list of lists, each in brackets of its own, such as {example}."
        case "fault" | "value_error":
            return fault["msg"].removeprefix("Value error, ")
        case _:
            message = fault["msg"].replace(" after validation", "")
    value = fault["input"]
    return f"{message}." if isinstance(value, Mapping | list) else f"{message}; got {_shown(repr(value))}."


def _as_groups(fault: ErrorDetails, data: Any) -> str | None:
    """The start of a flat list, written as the list of lists that was wanted."""
    try:
        flat = reduce(getitem, fault["loc"][:-1], data)
    except (LookupError, TypeError):
        return None
    items = (
        [item for item in flat[:20] if isinstance(item, str | int | float)] if isinstance(flat, list) else []
    )
    return _shown(json.dumps([items[:3]], ensure_ascii=False)) if items else None


def _shown(text: str) -> str:
    """Short, and safe to encode even where the input was not."""
    return (text if len(text) <= 80 else text[:77] + "...").encode(errors="backslashreplace").decode()


def _known_keys(model: Any, where: Location) -> list[str]:
    fields = dict(_fields(model))
    for step in where:
        if step in fields:
            fields = dict(_fields(fields[str(step)].annotation))
    return list(fields)


def _fields(annotation: Any) -> Iterator[tuple[str, FieldInfo]]:
    if dataclasses.is_dataclass(annotation) or hasattr(annotation, "model_fields"):
        fields: dict[str, FieldInfo] = getattr(annotation, "__pydantic_fields__", {})
        yield from ((field.alias or name, field) for name, field in fields.items())
    for inner in get_args(annotation):
        yield from _fields(inner)
