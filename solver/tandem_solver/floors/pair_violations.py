"""Words for the rules that pairs of loops break."""

import math
from collections.abc import Iterator, Sequence

from tandem_solver.schema.limits import MAX_PROBLEMS
from tandem_solver.schema.notice import Place, Violation, ViolationCode
from tandem_solver.wording import counted


def pair_violations(
    code: ViolationCode,
    ids: list[str],
    pairs: list[tuple[int, int, str]],
    places: Sequence[tuple[float, float]] = (),
    passes_at: float | None = None,
) -> Iterator[Violation]:
    """Each pair comes with what its two loops do wrong, and perhaps with a place."""
    for row, (a, b, wrong) in enumerate(pairs[:MAX_PROBLEMS]):
        names = loop_names(ids, a, b)
        yield Violation(
            code=code,
            message=f"Loops {names[0]} and {names[1]} {wrong}.",
            loops=names,
            place=Place(x=places[row][0], y=places[row][1]) if places else None,
            passes_at=passes_at,
        )
    if rest := pairs[MAX_PROBLEMS:]:
        loops = [ids[loop] for loop in sorted({loop for pair in rest for loop in pair[:2]})]
        message = f"The same fault is found in {counted(len(rest), 'more pair')} of loops."
        yield Violation(code=code, message=message, loops=loops, passes_at=passes_at)


def loop_names(ids: list[str], *loops: int) -> list[str]:
    return sorted((ids[loop] for loop in loops), key=lambda name: (len(name), name))


def in_centimetres(metres: float) -> float:
    """Rounded down, so that a rule of this many metres is kept."""
    return math.floor(metres * 100 + 1e-8) / 100
