"""A scenario's changes, as the report, the tables and the command list them."""

from tandem_solver.schema.job.changes import Change, station_change
from tandem_solver.schema.job.result import Scenario

TITLE = "Work to be done"
NOTHING = "Nothing that is built has to change."


def work_of(scenario: Scenario) -> list[Change] | None:
    """None without an installed design. A result from before 0.3 has just the stations that changed loop."""
    if scenario.changes is not None:
        return scenario.changes
    moves = [*scenario.moves, *scenario.added, *scenario.removed]
    return [station_change(move.station, move.from_loop, move.to_loop) for move in moves] or None
