"""Collects what was read, what looks odd and what is wrong."""

from collections import Counter
from collections.abc import Callable, Iterable

from tandem_solver.errors import InputError, Problem
from tandem_solver.schema.limits import MAX_PROBLEMS
from tandem_solver.schema.notice import Notice
from tandem_solver.wording import counted

_MOST_ALIKE = 10  # so that one misspelt station in a long list leaves room for the other faults
_MOST_NAMED = 5


class Report:
    def __init__(self) -> None:
        self.notes: list[str] = []
        self.warnings: list[Notice] = []
        self.skipped: list[Problem] = []
        self.gaps: list[Problem] = []  # in the aisles, where something was left out
        self.choices: dict[str, list[str]] = {}  # what the options `layout` and `layer` can pick
        self._problems: list[Problem] = []
        self._details: Counter[str] = Counter()
        self._unlisted = 0

    def note(self, place: str, message: str) -> None:
        self.notes.append(f"{place}: {message}")

    def warn(self, code: str, place: str, message: str, stations: Iterable[str] = ()) -> None:
        notice = Notice(code=code, message=str(Problem(place, message)), stations=list(stations))
        if len(self.warnings) < MAX_PROBLEMS and notice not in self.warnings:
            self.warnings.append(notice)

    def skip(self, place: str, reason: str, warn: bool = False) -> None:
        """Something is not read. It is named again if the files turn out to lack a table."""
        if len(self.skipped) >= MAX_PROBLEMS and not warn:
            return
        self.skipped.append(Problem(place, message := f"Not read: {reason}."))
        if warn:
            self.warn("not_read", place, message)
        else:
            self.note(place, message)

    def warn_of_gap(self, code: str, place: str, message: str) -> None:
        """Aisles are left out. That is said again if the plant is refused, as it may be the cause."""
        self.gaps.append(Problem(place, message))
        self.warn(code, place, message)

    def refuse(self, place: str, detail: str, mend: Callable[[], str] = str) -> None:
        """Record a fault and go on. `mend` may be costly, and is asked only for faults that are listed."""
        self._details[detail] += 1
        if len(self._problems) < MAX_PROBLEMS - 1 and self._details[detail] <= _MOST_ALIKE:
            self._problems.append(Problem(place, detail + mend()))
        else:
            self._unlisted += 1

    def include(self, error: InputError) -> None:
        for problem in error.problems:
            self.refuse(problem.pointer, problem.detail)

    def raise_problems(self) -> None:
        if self._problems:
            more = [Problem("", f"{counted(self._unlisted, 'more fault')} of these or other kinds.")]
            raise InputError(*dict.fromkeys(self._problems), *(more if self._unlisted else []))


def listed(names: Iterable[str]) -> str:
    every = list(names)
    more = f" and {len(every) - _MOST_NAMED:,} more" if len(every) > _MOST_NAMED else ""
    return ", ".join(every[:_MOST_NAMED]) + more
