"""Whether what a search has found is worth rebuilding the installed system for."""

from collections.abc import Callable

from tandem_solver.schema.job.design import Design, DesignLoop
from tandem_solver.schema.job.result import Scenario
from tandem_solver.search.search import Search
from tandem_solver.selection.summary import broken_rules, judged_peak
from tandem_solver.solving.keeping import LAYOUT_UNKNOWN, kept_scenario

LEAST_GAIN = 0.02  # of the objective. Forecasts of demand are not more exact than that


class Rebuilding:
    """For one step of a job with a `start`. Made before the search, so that its time limit covers both."""

    def __init__(self, search: Search) -> None:
        self._search, self._options = search, search.options
        self.installed = self._as_installed()

    def reporting(
        self, report: Callable[[float, float | None], None]
    ) -> Callable[[float, float | None], None]:
        """Shows no value that `chosen` might pass over, which it may do twice."""
        installed = self.installed.value if self.installed and self.installed.feasible else None
        if installed is None:
            return report
        return lambda done, value: report(
            done, value if value is not None and value < installed * (1 - LEAST_GAIN) ** 2 else installed
        )

    def chosen(self, found: Scenario) -> Scenario:
        """The installed system, the new loops on its layout, or all as found. Each must beat the last."""
        best = self.installed
        for candidate in filter(None, (self._on_installed_layout(found), found)):
            best = candidate if best is None or self._is_worth_it(best, candidate) else best
        assert best
        return best.model_copy(update={"warnings": [*best.warnings]})

    def _as_installed(self) -> Scenario | None:
        search, start = self._search, self._options.start
        assert start
        known = search.plant.numbers.keys()
        if sum(not known.isdisjoint(loop.stations) for loop in start.loops) != search.loop_count:
            return None
        # Several steps of the count ask. The answer of one that was cut short is not kept for the others.
        shared: list[Scenario | None] = search.plant.once(
            ("installed", self._options.model_dump_json()), list
        )
        if shared:
            return shared[0]
        scenario = self._kept(start)
        shared += [] if search.clock.cut_short else [scenario]
        return scenario

    def _on_installed_layout(self, found: Scenario) -> Scenario | None:
        """A search moves stands all over the floor, but often only those by moved stations need to."""
        start = self._options.start
        is_laid = start and start.transfers_on(self._options.floor) is not None
        if not is_laid or not found.moves or self._search.clock.expired():
            return None
        loops = [DesignLoop(id=loop.id, stations=loop.stations) for loop in found.loops]
        mended = self._kept(Design(loops=loops))
        return mended if mended and len(mended.changes or []) < len(found.changes or []) else None

    def _kept(self, design: Design) -> Scenario | None:
        """None if mending it has moved more stations than may move."""
        scenario = kept_scenario(self._search, design)
        scenario.warnings = [warning for warning in scenario.warnings if warning.code != LAYOUT_UNKNOWN]
        allowed = self._options.max_moves
        return scenario if allowed is None or len(scenario.moves) <= allowed else None

    def _is_worth_it(self, old: Scenario, new: Scenario) -> bool:
        if self._faults(old) != self._faults(new):
            return self._faults(new) < self._faults(old)
        if old.value is None or new.value is None:
            return False
        before, after = (one.value if one.feasible else judged_peak(self._options, one) for one in (old, new))
        assert before is not None and after is not None
        return after < before * (1 if new.changes == old.changes else 1 - LEAST_GAIN)

    @staticmethod
    def _faults(scenario: Scenario) -> tuple[bool, int, bool, bool]:
        return not scenario.loops, broken_rules(scenario), scenario.value is None, not scenario.feasible
