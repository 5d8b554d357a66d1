"""A controller that knows nothing but the routing table, as the manual describes it."""

from collections import defaultdict

import pytest

from tests.exports.results import csv_rows


class Controller:
    """A stop is its loop, its kind and its id."""

    def __init__(self, instance, result):
        self.rows = csv_rows(instance, result, "routing-table")
        self.docks, self._rules = instance.docks(), defaultdict(list)
        self._home = {name: loop.id for loop in result.scenario().loops for name in loop.stations}
        for row in self.rows:
            keys = ("period", "loop", "at kind", "at", "destination", "origin")
            self._rules[tuple(row[key] for key in keys)].append(row)

    def start(self, name):
        return (self._home[name], "station", name) if name in self._home else ("", "hub", name)

    def rule(self, period, stop, destination, origin):
        rows = (
            self._rules.get((period or "", *stop, destination, origin))
            or self._rules.get((period or "", *stop, destination, ""))
            or self._rules["", stop[0], "any", "", destination, ""]
        )
        assert sum(float(row["share"]) for row in rows) == pytest.approx(1)
        return rows

    def steps(self, period, stop, destination, origin, share=1.0, passed=()):
        """Every row that a load may take, with its stop and the share of such loads. It must arrive."""
        assert stop not in passed, "a circle"
        for row in self.rule(period, stop, destination, origin):
            yield stop, row, (part := share * float(row["share"]))
            if row["next loop"]:
                onward = row["next loop"], row["go to kind"], row["go to"]
                yield from self.steps(period, onward, destination, origin, part, (*passed, stop))
            else:
                assert (row["go to kind"], self._home[row["go to"]]) == ("station", stop[0])
                assert row["go to"] in self.docks[destination]
