"""Lays out loops on aisles whose stations are given: their nodes, stands and polling."""

from dataclasses import replace

from tandem_solver.floors.floor import Sketch
from tandem_solver.kernels.arrays import Ints
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.notice import Violation
from tandem_solver.search.auto.aisle_starts import AisleStarts
from tandem_solver.search.auto.annealer import Annealer
from tandem_solver.search.auto.walker import Walker
from tandem_solver.search.search import Outcome, Search


def laid_out(search: Search, design: Design | None, home: Ints, ids: list[str]) -> Outcome | list[Violation]:
    """The best layout found for these loops, or which stations block each other."""
    start = AisleStarts(search).joined(home, ids, design)
    if not isinstance(start, Sketch):
        # A thinned floor may lack the aisle by which one loop gets round another.
        search = replace(search, every_aisle=True)
        start = AisleStarts(search).joined(home, ids, design)
    if not isinstance(start, Sketch):
        return start
    return walked_in_place(search, start).outcome(careful=True) or Outcome(home)


def walked_in_place(search: Search, start: Sketch) -> Walker:
    """After walks that change all but the stations' loops. They are the same for any seed and effort."""
    # Rules on stations are broken or kept by the design, whatever its nodes.
    rules = {"max_moves": 0, "max_singletons": search.loop_count, "together": [], "apart": []}
    options = search.options.model_copy(update=rules | {"effort": search.params.laying_effort, "seed": 0})
    fixed = replace(search, options=options, report=lambda *_: None, stream=())
    walker, walks = Walker(Annealer(fixed, start.home), [], 1.0, thorough=True), fixed.budget.walks()
    for walk in range(walks):
        walker.lower_peak(walker.best_start() or start, 1 / walks, exploring=not walk)
    if walker.finalists.all:
        walker.lower_total(1 / walks)
    walker.improve_briefly(1 / walks)
    return walker
