"""Designs for `auto` to start from on aisles."""

from dataclasses import replace

import numpy as np

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.aisles.regions import Regions
from tandem_solver.floors.floor import Layout, Sketch
from tandem_solver.floors.keeping import NEW
from tandem_solver.kernels.aisles.floor import FREE
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.plant.sums import sums
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.notice import Violation
from tandem_solver.scoring.replanning import installed_homes, move_weights
from tandem_solver.scoring.rules import misplaced_stations
from tandem_solver.search.auto.annealer import Annealer
from tandem_solver.search.candidate import Candidate
from tandem_solver.search.search import Outcome, Search
from tandem_solver.wording import counted, listed


class AisleStarts:
    def __init__(self, search: Search) -> None:
        assert isinstance(search.floor, AisleFloor)
        self.search, self.plant, self.floor = search, search.plant, search.floor
        self.regions = Regions(self.floor.contraction)
        flows = self.plant.zone_demand
        self.loads: Floats = sums(
            np.append(flows.sources, flows.targets), np.tile(flows.rates, 2), self.plant.size
        )
        # Every step of a count must number the installed loops alike, so these draw from one stream.
        self.random, origin = replace(search, stream=()).random(), None
        self._adapted: Sketch | None = None
        if start := search.options.start:
            homes = installed_homes(self.plant, start)
            self._adapted, origin = self.adapted(self.owners_for(homes, start), homes)
        self.annealer = Annealer(search, origin if search.options.limits_moves else None)
        self.random = search.random()

    def installed(self) -> tuple[Sketch, Layout] | None:
        start, sketch = self.search.options.start, self._adapted
        if (
            not start
            or not sketch
            or not np.array_equal(sketch.home, homes := installed_homes(self.plant, start))
        ):
            return None
        layout = self.as_given(homes, start)
        return (sketch, layout) if layout else None

    def first(self, effort: float) -> Sketch | Outcome:
        sketch, wanted = self._adapted or self.grown(), self.search.loop_count
        if (count := int(sketch.home.max()) + 1) == wanted:
            return sketch
        fit = "at least" if count > wanted else "at most"
        return Outcome(None, f"These aisles and rules allow {fit} {counted(count, 'loop')}.")

    def fresh(self, effort: float) -> Sketch | None:
        held = self._adapted if self.search.options.limits_moves else None
        return self._if_of_count(held or self.grown())

    def borrowed(self, neighbour: Candidate) -> Sketch | None:
        return self._if_of_count(self.with_count(neighbour.sketch.owner, neighbour.shares))

    def rival(self) -> Sketch | None:
        """The paper's algorithms know no aisles."""
        return None

    def _if_of_count(self, sketch: Sketch) -> Sketch | None:
        return sketch if sketch.home.max() + 1 == self.search.loop_count else None

    def grown(self) -> Sketch:
        """Each station starts as a region of its own, and stations that must be together as one."""
        plant, regions, groups = self.plant, self.regions, np.full(self.plant.size, FREE)
        if together := self.search.options.together:
            bundles = plant.spots.bundles(together, floor="aisles")
            for number, bundle in enumerate(bundle for bundle in bundles if len(bundle) > 1):
                groups[plant.numbered(bundle)] = number
        owner = regions.owners(regions.joining(groups, self.search.clock), groups)
        alone = np.unique(regions.junction_of[owner[regions.junction_of] == FREE])
        owner[alone] = owner.max() + 1 + np.arange(alone.size)
        return self.with_count(regions.filled(owner), self.loads)

    def with_count(self, owner: Ints, loads: Floats) -> Sketch:
        regions, count = self.regions, self.search.loop_count
        owner = regions.split(regions.merged(owner, count, loads, self.random), count, loads)
        places = np.unique(owner[regions.junction_of])
        owner = np.where(owner == FREE, FREE, np.searchsorted(places, owner))
        return Sketch(owner[regions.junction_of], owner)

    def given_junctions(self, design: Design) -> list[set[int]]:
        numbers, number_of = self.floor.graph.numbers, self.floor.contraction.number_of
        named = ([numbers[name] for name in nodes or [] if name in numbers] for nodes in design.node_lists())
        return [set(number_of[nodes].tolist()) - {-1} for nodes in named]

    def owners_for(self, homes: Ints, design: Design) -> Ints:
        """New stations, and those that cannot be joined to their loop, go to the loop that is nearest."""
        groups = np.where(homes == NEW, FREE, homes)
        trees = self.regions.joining(groups, self.search.clock, self.given_junctions(design))
        return self.regions.filled(self.regions.owners(trees, groups))

    def adapted(self, owner: Ints, homes: Ints) -> tuple[Sketch, Ints]:
        """The installed design with today's loop count, and the place at which each station has not moved."""
        sketch, count = self.with_count(owner, self.loads), self.search.loop_count
        known = homes != NEW
        shared = np.zeros((homes.max() + 1, sketch.home.max() + 1), np.int64)
        np.add.at(
            shared, (homes[known], sketch.home[known]), move_weights(self.plant, self.search.options)[known]
        )
        # No loop has the place `count`, so the stations of a dropped loop have moved wherever they go.
        heirs = np.full(len(shared), count)
        for old, new in zip(
            *np.unravel_index(
                np.argsort(-shared, axis=None, kind="stable")[: np.count_nonzero(shared)], shared.shape
            ),
            strict=True,
        ):
            if heirs[old] == count and new not in heirs:
                heirs[old] = new
        return sketch, np.where(known, heirs[homes], ANYWHERE)

    def as_given(self, homes: Ints, design: Design) -> Layout | None:
        """The installed design on its own nodes and stands, if it has all nodes and they are valid."""
        if None in design.node_lists():
            return None
        layout, options = self.floor.lay_out(homes, design), self.search.options
        names = [str(loop) for loop in range(layout.loop_count)]
        broken = layout.lasting_violations(names, options) or any(
            misplaced_stations(self.plant, options, homes, names)
        )
        if broken:
            return None
        return self.floor.match(layout, design)[0] if design.network else layout

    def joined(self, home: Ints, ids: list[str], design: Design | None = None) -> Sketch | list[Violation]:
        """These loops with nodes that join their stations, or which stations block each other."""
        regions = self.regions
        trees = regions.joining(home, self.search.clock, self.given_junctions(design) if design else ())
        return self._blocking(trees, home, ids) or Sketch(home, regions.filled(regions.owners(trees, home)))

    def _blocking(self, trees: list[set[int]], home: Ints, ids: list[str]) -> list[Violation]:
        plant, regions, found = self.plant, self.regions, []
        owner = regions.owners(trees, home)
        for loop, tree in enumerate(trees):
            lost = plant.named(np.flatnonzero((home == loop) & (owner[regions.junction_of] != loop)))
            if not lost:
                continue
            in_way = np.isin(regions.junction_of, list(tree)) & (home != loop)
            others = sorted(
                {*home[in_way].tolist(), *(other for other, theirs in enumerate(trees) if theirs & tree)}
                - {loop}
            )
            if not in_way.any():
                in_way = np.isin(home, others)
            blockers, rivals = plant.named(np.flatnonzero(in_way)), [ids[other] for other in others]
            why = (
                f"without crossing {listed(rivals)}, with {listed(blockers)} in the way"
                if others
                else "by any aisle"
            )
            message = f"Loop {ids[loop]} cannot join {listed(lost)} to its other stations {why}."
            found.append(
                Violation(
                    code="unreachable",
                    message=message,
                    stations=[*lost, *blockers],
                    loops=[ids[loop], *rivals],
                )
            )
        return found
