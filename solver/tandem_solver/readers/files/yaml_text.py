"""YAML as lists, mappings and text. No tag is obeyed, and aliases count at their full size."""

from typing import Any, NoReturn

import yaml

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.limits import MAX_LAYOUT_ITEMS

_MOST_DEPTH = 40


def parse_yaml(name: str, content: str) -> Any:
    """The first document. Built from the parser's events, as PyYAML's own loaders know no limits."""
    try:
        return _document(name, content)
    except yaml.MarkedYAMLError as error:
        line = f", line {error.problem_mark.line + 1}" if error.problem_mark else ""
        raise InputError(Problem(name + line, f"The YAML is broken: {error.problem}.")) from None
    except (yaml.YAMLError, UnicodeError):
        _refuse(name, "The YAML holds characters that are not allowed.")


def _document(name: str, content: str) -> Any:
    count = 0
    anchors: dict[str | None, tuple[Any, int]] = {}
    # The collections that are open: their items, their anchor, and the count at their start.
    nest: list[tuple[list[Any], str | None, int]] = [([], None, 0)]
    for event in yaml.parse(content, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
        value: Any
        if isinstance(event, yaml.CollectionStartEvent):
            nest.append(([], event.anchor, count))
            if len(nest) > _MOST_DEPTH:
                _refuse(name, f"The YAML is nested more than {_MOST_DEPTH} deep.")
            continue
        if isinstance(event, yaml.ScalarEvent):
            value, size = anchors[event.anchor] = event.value, 1
        elif isinstance(event, yaml.AliasEvent):
            value, size = anchors.get(event.anchor) or _refuse(name, "The YAML has an alias without anchor.")
        elif isinstance(event, yaml.CollectionEndEvent):
            value, anchor, before = nest.pop()
            if isinstance(event, yaml.MappingEndEvent):
                pairs = zip(value[::2], value[1::2], strict=True)
                value = {key: item for key, item in pairs if isinstance(key, str)}
            anchors[anchor], size = (value, count - before + 1), 1
        else:
            continue
        if (count := count + size) > MAX_LAYOUT_ITEMS:
            _refuse(name, f"The YAML is too large. The limit is {MAX_LAYOUT_ITEMS:,} values.")
        if len(nest) == 1:
            return value
        nest[-1][0].append(value)
    return None


def _refuse(name: str, detail: str) -> NoReturn:
    raise InputError(Problem(name, detail))
