"""Makes flags from the fields of a wire type, so that each name, default and help text is written once."""

import csv
import functools
import inspect
import re
from collections.abc import Callable, Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from inspect import Parameter
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

from pydantic import BaseModel
from pydantic.fields import FieldInfo
from typer import Context, Option

from tandem_cli.designs import read_design
from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.parsing import parse


@dataclass(frozen=True)
class Flags:
    """Marks a parameter as `Annotated[Model, Flags(...)]`. `panel` gives a field's heading in the help.

    A field without a heading is accepted but not listed.
    """

    panel: Callable[[str], str | None]
    skip: Collection[str] = ()


@dataclass(frozen=True)
class _Spelling:
    """How a field that is no plain number or word is written on the command line."""

    kind: Any
    metavar: str
    hint: str
    read: Callable[[Any], object]


def _loop_range(text: str) -> object:
    if not (found := re.fullmatch(r"\s*(\d{1,9})\s*(?:(?:-|\.\.)\s*(\d{1,9})\s*)?", text)):
        raise InputError(
            Problem("--loops", f"Give a number such as 6, or a range such as 4-9; got {text!r}.")
        )
    return {"min": int(found[1]), "max": int(found[2] or found[1])}


def _groups(texts: list[str]) -> list[list[str]]:
    rows = (next(csv.reader([" ".join(text.splitlines())], skipinitialspace=True)) for text in texts)
    return [[name.strip() for name in row] for row in rows]


_GROUPS = _Spelling(list[str], "A,B,...", " Repeat the flag for each group.", _groups)
_SPELLINGS = {
    "loops": _Spelling(str, "N|MIN-MAX", "", _loop_range),
    "together": _GROUPS,
    "apart": _GROUPS,
    "column": _Spelling(list[str], "HEADER=ROLE", " Repeat the flag for each column.", list),
    "hold": _Spelling(
        list[str], "A,B,...", "", lambda texts: [name for row in _groups(texts) for name in row]
    ),
    "edits": _Spelling(list[str], "TEXT", " Repeat the flag for each edit.", list),
    "start": _Spelling(Path, "FILE", " Give a design or a result as a JSON file.", read_design),
}


# The target's keys are flags of their own. Each is given here with its key.
_TARGET_FLAGS = {
    "within": "minutes",
    "share": "share",
    "dispatch": "dispatch",
    "stand_places": "stand_places",
}
_ALSO_SPELLED = {"within_minutes": "--within"}


def with_flags(command: Callable[..., None]) -> Callable[..., None]:
    """The command as typer sees it: with one flag for each field of its marked parameters."""
    parameters = [Parameter("context", Parameter.KEYWORD_ONLY, annotation=Context)]
    models: dict[str, tuple[type[BaseModel], dict[str, FieldInfo]]] = {}
    for parameter in inspect.signature(command).parameters.values():
        match get_args(parameter.annotation):
            case (model, Flags() as flags):
                fields = {name: field for name, field in model.model_fields.items() if name not in flags.skip}
                if fields.pop("target", None):
                    fields |= {flag: Target.model_fields[key] for flag, key in _TARGET_FLAGS.items()}
                models[parameter.name] = model, fields
                parameters += [_flag(name, field, flags.panel(name)) for name, field in fields.items()]
            case _:
                parameters.append(parameter.replace(kind=Parameter.KEYWORD_ONLY))

    @functools.wraps(command)
    def run(context: Context, **given: Any) -> None:
        for name, (model, fields) in models.items():
            values = {key: given.pop(key) for key in fields}
            typed = {key: value for key, value in values.items() if _was_typed(context, key)}
            with naming_flags(fields):
                given[name] = parse(
                    model, _with_target(_chosen(typed)) if "within" in fields else _chosen(typed)
                )
        command(**given)

    run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    return run


@contextmanager
def naming_flags(fields: Collection[str] = Options.model_fields, under: str = "") -> Iterator[None]:
    """Names the flag, in place of a JSON pointer, in any input error that concerns one of the fields."""

    def renamed(problem: Problem) -> Problem:
        pointer = problem.pointer.removeprefix(under)
        for flag, key in _TARGET_FLAGS.items():
            if pointer == f"/target/{key}":
                return Problem(_spelled(flag), problem.detail)
        found = re.match(r"/(\w+)", pointer)
        return Problem(_spelled(found[1]), problem.detail) if found and found[1] in fields else problem

    try:
        yield
    except InputError as error:
        raise InputError(*dict.fromkeys(map(renamed, error.problems))) from None


def _spelled(name: str) -> str:
    return "--" + name.replace("_", "-")


def _was_typed(context: Context, name: str) -> bool:
    """A default may depend on the plant, so `--alpha 0` is not the same as no flag."""
    source = context.get_parameter_source(name)
    return source is not None and source.name != "DEFAULT"


def _chosen(values: Mapping[str, Any]) -> dict[str, object]:
    return {
        name: _SPELLINGS[name].read(value) if name in _SPELLINGS else value for name, value in values.items()
    }


def _with_target(values: dict[str, object]) -> dict[str, object]:
    given = [flag for flag in _TARGET_FLAGS if flag in values]
    if given and "within" not in given:
        raise InputError(Problem(_spelled(given[0]), "This is part of a target. Give --within MINUTES too."))
    target = {_TARGET_FLAGS[flag]: values.pop(flag) for flag in given}
    return values | {"target": target} if target else values


def _flag(name: str, field: FieldInfo, panel: str | None) -> Parameter:
    spelling = _SPELLINGS.get(name)
    kind = spelling.kind if spelling else _plain_type(field.annotation)
    choices = get_args(kind) if get_origin(kind) is Literal else ()
    text = (field.description or "") + (spelling.hint if spelling else "")
    option = Option(
        *((_spelled(name), _ALSO_SPELLED[name]) if name in _ALSO_SPELLED else ()),
        help=text + (f" One of: {', '.join(choices)}." if choices else ""),
        metavar=spelling.metavar
        if spelling
        else "MINUTES"
        if name.startswith("within")
        else {float: "NUMBER", int: "N", bool: ""}.get(kind, "TEXT"),
        rich_help_panel=panel,
        hidden=panel is None,
    )
    annotation = Annotated[kind | None, option]  # type: ignore[valid-type]
    default = None if spelling or field.is_required() else field.default
    return Parameter(name, Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _plain_type(annotation: Any) -> Any:
    """The type without `Annotated` and `| None`. The wire type itself checks the bounds."""
    while get_args(annotation) and get_origin(annotation) is not Literal:
        annotation = get_args(annotation)[0]
    return annotation
