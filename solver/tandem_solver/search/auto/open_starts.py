"""Valid designs for `auto` to start from on the open floor."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from tandem_solver.floors.floor import Layout, Sketch
from tandem_solver.kernels.annealing.anneal import ANYWHERE
from tandem_solver.kernels.annealing.energy import PEAK, new_goal
from tandem_solver.kernels.arrays import Ints
from tandem_solver.scoring.replanning import installed_homes
from tandem_solver.search.auto.annealer import NO_OWNERS, Annealer, Found
from tandem_solver.search.auto.by_zones import first_look
from tandem_solver.search.auto.installed import adapted, too_many_moves
from tandem_solver.search.auto.recounting import with_count
from tandem_solver.search.candidate import Candidate
from tandem_solver.search.paper.tabu import ots
from tandem_solver.search.paper.tabu_design import Workbench, centres_of
from tandem_solver.search.search import Outcome, Search
from tandem_solver.search.starts import kmeans, load_tiles


class OpenStarts:
    def __init__(self, search: Search) -> None:
        self.search, options = search, search.options
        self._adapted: Ints | None = None
        origin = None
        if options.start:
            self._adapted, origin = adapted(search, installed_homes(search.plant, options.start))
        self.annealer = Annealer(search, origin if options.limits_moves else None)

    @cached_property
    def plainest(self) -> Found:
        """The installed design or else compact loops, mended as far as they can be."""
        return self.mended(self._tiles() if self._adapted is None else self._adapted)

    def installed(self) -> tuple[Sketch, Layout] | None:
        if self._adapted is None or self.plainest.faults:
            return None
        return self.plainest.sketch, self.search.floor.lay_out(self.plainest.home)

    def first(self, effort: float) -> Sketch | Outcome:
        options, found = self.search.options, self.plainest
        if found.faults:
            return self.nearest_miss(found)
        if (
            options.max_moves == 0
            and (self.annealer.origin != ANYWHERE).all()
            and options.objective != "cost"
        ):
            return Outcome(found.home)
        return first_look(self.annealer, [found.home], effort).sketch

    def fresh(self, effort: float) -> Sketch | None:
        found = self.plainest if self.search.options.limits_moves else self.mended(self._clusters())
        found = self.plainest if found.faults else found
        return None if found.faults else first_look(self.annealer, [found.home], effort).sketch

    def borrowed(self, neighbour: Candidate) -> Sketch | None:
        home = with_count(self.search, neighbour)
        return None if home is None else Sketch(home, NO_OWNERS)

    def rival(self) -> Sketch | None:
        found = self.papers_design()
        return found.sketch if found and not found.faults else None

    def papers_design(self) -> Found | None:
        """Just what `ots` answers, mended. With transit, more effort is better spent on the walks."""
        options = self.search.options
        if options.limits_moves:
            return None
        if options.transit and options.effort > 1:
            options = options.model_copy(update={"effort": 1.0})
        home = ots(replace(self.search, options=options, report=lambda *_: None, stream=())).loop_of
        return None if home is None else self.mended(home)

    def nearest_miss(self, found: Found) -> Outcome:
        return too_many_moves(self.search, self.annealer.origin, found.home) or Outcome(
            found.home, far_off=True
        )

    def mended(self, home: Ints) -> Found:
        """The design itself if it is valid, or else the nearest to valid that annealing finds."""
        goal, tuning = new_goal(PEAK), self.search.params.zones
        best = self.annealer.assess(home, goal)
        work = tuning.mending_work * len(home) * max(self.search.options.effort, 1)
        for _ in range(tuning.mending_tries):
            if not best.faults:
                break
            best = self.annealer.by_zones(best.home, goal, tuning.mending, work)
        return best

    def _tiles(self) -> Ints:
        """Compact loops that keep stations together where they must be, but may break other rules."""
        bench = Workbench(self.search)
        load_tiles(bench)
        return np.array(bench.home)

    def _clusters(self) -> Ints:
        """The same by k-means. Euclidean clusters are convex, so their loops seldom overlap."""
        search, bundle = self.search, Workbench(self.search).bundle_of
        points = centres_of(search.plant.points, bundle)
        return kmeans(points, search.loop_count, "euclidean", self.annealer.random)[bundle]
