"""Reads the answers of a service that may be newer than this client."""

import re
from functools import reduce
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError
from pydantic_core import ErrorDetails, from_json

Model = TypeVar("Model", bound=BaseModel)


def read_answer(model: type[Model], content: bytes) -> Model:
    """Skips unknown keys. An unknown choice, or a number past this version's bounds, is kept as sent."""
    try:
        return model.model_validate_json(content, extra="ignore")
    except ValidationError as error:
        faults = error.errors()
        if any(_stand_in(fault) is None for fault in faults):
            raise
    # pydantic cannot waive a check, so it checks a value that passes, and the real one is put back.
    data = from_json(content)
    for fault in faults:
        _put(data, fault["loc"], _stand_in(fault))
    answer = model.model_validate(data, extra="ignore")
    for fault in faults:
        _put(answer, fault["loc"], fault["input"])
    return answer


def _stand_in(fault: ErrorDetails) -> object:
    """A value that this version takes in that place, or None where the answer is just wrong."""
    context = fault.get("ctx", {})
    if fault["type"] == "literal_error" and isinstance(fault["input"], str):
        first_choice = re.match("'(.*?)'", context["expected"])
        return first_choice and first_choice[1]
    return context.get("ge", context.get("le"))


def _put(root: object, place: tuple[Any, ...], value: object) -> None:
    holder = reduce(_child, place[:-1], root)
    if isinstance(holder, dict | list):
        holder[place[-1]] = value
    else:
        object.__setattr__(holder, place[-1], value)  # it may be frozen


def _child(holder: Any, step: Any) -> Any:
    return holder[step] if isinstance(holder, dict | list) else getattr(holder, step)
