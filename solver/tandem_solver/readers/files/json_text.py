"""JSON files, in any encoding."""

import json
from collections import Counter
from typing import Any

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.files.decoding import decode

MAX_DEPTH = 64


def load_json(name: str, data: bytes) -> object:
    """The plain data in a JSON file, or an `InputError` that names the line."""
    return parse_json(name, decode(name, data)[0])


def parse_json(name: str, text: str) -> object:
    def without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        if len(found := dict(pairs)) < len(pairs):
            key = Counter(key for key, _ in pairs).most_common(1)[0][0]
            raise InputError(Problem(name, f"The key {key[:80]!r} appears twice in one object. Keep one."))
        return found

    too_deep = InputError(Problem(name, f"The JSON is nested more than {MAX_DEPTH} levels deep."))
    if not text.strip():
        raise InputError(Problem(name, "The file is empty."))
    try:
        value = json.loads(text, object_pairs_hook=without_repeats)
    except InputError:
        raise
    except json.JSONDecodeError as error:
        place = f"{name}, line {error.lineno}, column {error.colno}"
        raise InputError(Problem(place, f"Not valid JSON: {error.msg}.{_mend(text, error.pos)}")) from None
    except RecursionError:
        raise too_deep from None
    except ValueError:
        raise InputError(Problem(name, "The JSON holds a number with thousands of digits.")) from None
    if _is_too_deep(value):
        raise too_deep
    return value


def _mend(text: str, position: int) -> str:
    before, after = text[:position].rstrip()[-1:], text[position:].lstrip()[:1]
    if not after:
        return " The file ends too early. A part of it may be missing."
    if after in "]}" and before == ",":
        return " Take out the comma before the closing bracket."
    if after in "/#":
        return " JSON has no comments."
    if after in "'“”„":
        return ' Use straight double quotes (").'
    if after.isdigit() and before == ",":
        return " Write decimals with a point."
    return ""


def _is_too_deep(value: object) -> bool:
    level: list[Any] = [[value]]
    for _ in range(MAX_DEPTH + 1):
        level = [
            inner
            for outer in level
            for inner in (outer.values() if isinstance(outer, dict) else outer)
            if isinstance(inner, dict | list)
        ]
    return bool(level)
