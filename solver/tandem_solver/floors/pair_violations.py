"""Words for the rules that pairs of loops break."""

from collections.abc import Iterator

from tandem_solver.schema.limits import MAX_PROBLEMS
from tandem_solver.schema.notice import Violation, ViolationCode
from tandem_solver.wording import counted


def pair_violations(
    code: ViolationCode, ids: list[str], pairs: list[tuple[int, int, str]]
) -> Iterator[Violation]:
    """Each pair comes with what its two loops do wrong."""
    for a, b, wrong in pairs[:MAX_PROBLEMS]:
        names = sorted([ids[a], ids[b]], key=lambda name: (len(name), name))
        yield Violation(code=code, message=f"Loops {names[0]} and {names[1]} {wrong}.", loops=names)
    if rest := pairs[MAX_PROBLEMS:]:
        loops = [ids[loop] for loop in sorted({loop for pair in rest for loop in pair[:2]})]
        yield Violation(code=code, message=f"So it is with {counted(len(rest), 'more pair')}.", loops=loops)
