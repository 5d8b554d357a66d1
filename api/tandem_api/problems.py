"""Every error as RFC 9457 problem details."""

from collections.abc import Iterable, Mapping
from http import HTTPStatus

from pydantic import Field

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.base import Output

PROBLEM_JSON = "application/problem+json"
RETRY_SOON = {"Retry-After": "2"}


class ProblemItem(Output):
    """One fault in the input."""

    pointer: str = Field(description="A JSON pointer into the body, a parameter's name, or a file's cell.")
    detail: str


class ProblemDetails(Output):
    """The body of every error."""

    type: str = "about:blank"
    title: str
    status: int
    code: str = Field(description="Stable, for programs to act on.")
    detail: str = Field(description="What went wrong, for people to read.")
    errors: list[ProblemItem] = Field([], description="For bad input: each fault and its place.")


class ApiError(Exception):
    """A request that is not served, and why."""

    def __init__(
        self,
        status: int,
        code: str,
        detail: str,
        problems: Iterable[Problem] = (),
        headers: Mapping[str, str] | None = None,
    ) -> None:
        items = list(problems)
        # All the arguments, so that the error survives the way back from a child process.
        super().__init__(status, code, detail, items, headers)
        self.headers = dict(headers or {})
        self.details = ProblemDetails(
            title=HTTPStatus(status).phrase,
            status=status,
            code=code,
            detail=_encodable(detail),
            errors=[ProblemItem(pointer=_encodable(p.pointer), detail=_encodable(p.detail)) for p in items],
        )


def invalid_input(error: InputError) -> ApiError:
    first, *rest = error.problems
    detail = f"{first} ({len(rest)} more in 'errors')" if rest else str(first)
    return ApiError(422, "invalid_input", detail, error.problems)


def _encodable(text: str) -> str:
    """Errors quote the input, and JSON input can hold half a surrogate pair."""
    return text.encode(errors="backslashreplace").decode()
