"""Keeps a local job's scenarios packed to a fifteenth, which leaves a large plant's searches room."""

import pickle
import sys
import zlib
from collections.abc import Collection

from tandem_solver.schema.job.result import FlowRoute, Scenario


class Shelf:
    def __init__(self) -> None:
        self._packed: dict[str, bytes] = {}
        self._rates: dict[float, float] = {}

    def put(self, key: str, scenario: Scenario) -> None:
        self._packed[key] = zlib.compress(pickle.dumps(scenario), level=1)

    def get(self, key: str) -> Scenario:
        """All scenarios share their names and rates, as a large result holds hundreds of each."""
        scenario: Scenario = pickle.loads(zlib.decompress(self._packed[key]))
        for loop in scenario.loops:
            loop.stations[:] = map(sys.intern, loop.stations)
        for network in filter(None, [scenario.network, *(one.network for one in scenario.periods)]):
            network.routes = list(map(self._compact, network.routes))
        return scenario

    def _compact(self, route: FlowRoute) -> FlowRoute:
        # A list that is made from a tuple has no room to spare.
        via = list(tuple(map(sys.intern, route.via)))  # noqa: C414
        rate = self._rates.setdefault(route.rate, route.rate)
        return FlowRoute(sys.intern(route.source), sys.intern(route.target), rate, via)

    def keep_only(self, keys: Collection[str]) -> None:
        self._packed = {key: self._packed[key] for key in keys}
