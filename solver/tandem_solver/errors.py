"""The one error that bad input raises."""

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches


@dataclass(frozen=True)
class Problem:
    """One fault in the input. `pointer` is a JSON pointer, or a place such as a file's row and column."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InputError(ValueError):
    """The input cannot be used. `problems` lists the faults that were found."""

    def __init__(self, *problems: Problem) -> None:
        super().__init__(*problems)
        self.problems = list(problems)

    def __str__(self) -> str:
        return "\n".join(map(str, self.problems))

    def under(self, prefix: str) -> "InputError":
        """The same faults, seen from a document that holds this one at `prefix`."""
        return InputError(*(Problem(prefix + p.pointer, p.detail) for p in self.problems))


def did_you_mean(word: str, known: Iterable[str]) -> str:
    """A sentence to append to an error, or nothing when no known word is near."""
    spellings = {name.casefold(): name for name in known}
    nearest = get_close_matches(word.casefold().strip(), spellings, n=1)
    return f" Did you mean {spellings[nearest[0]]!r}?" if nearest else ""
