"""The choice among the designs that a search has put forward."""

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from tandem_solver import Instance, Options, solve
from tandem_solver.floors.floor import Sketch
from tandem_solver.plant.example import example_instance
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.runtime.clock import Clock
from tandem_solver.search.auto.annealer import NO_OWNERS
from tandem_solver.search.auto.finalists import Finalists
from tandem_solver.search.search import Search
from tests.plants import PRICES


def test_loops_that_are_overloaded_on_the_fewest_conveyors_win_with_some_more():
    loops = solve(example_instance(), {"loops": 6, "effort": 0.3}).scenario().loops
    instance = Instance.model_validate(example_instance().model_dump() | {"costs": PRICES})
    plant, options = Plant(instance), resolve_options(instance, Options(loops=6))
    search = Search(plant, options, 6, 0.0, Clock(), lambda *_: None)
    place = {name: number for number, loop in enumerate(loops) for name in loop.stations}
    sketch = Sketch(np.array([place[name] for name in plant.ids]), NO_OWNERS)
    layout, finalists = search.floor.lay_out(sketch.home), Finalists(search)
    joined, tree = DisjointSet(range(6)), np.zeros(layout.lengths.size, bool)
    for transfer in np.argsort(layout.lengths, kind="stable"):
        tree[transfer] = joined.merge(*layout.pairs[transfer].tolist())
    dear = finalists.add_layout(sketch, layout, careful=True)
    sparse = finalists.add_layout(sketch, layout.building(tree), careful=True)
    assert sparse.peak > finalists.cap and finalists.by_objective()[0] is dear

    finalists.choose_transfers_anew(sparse)
    best = finalists.by_objective()[0]
    assert best.peak <= finalists.cap
    assert sparse.value < best.value < dear.value
