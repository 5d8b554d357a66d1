"""Valid designs made without a search, and their networks."""

import numpy as np

from tandem_solver.floors.choice import floor_of
from tandem_solver.plant.option_checks import resolve_options
from tandem_solver.plant.plant import Plant
from tandem_solver.routing.router import Router
from tandem_solver.runtime.clock import Clock
from tandem_solver.schema.job.options import Options
from tandem_solver.scoring.score import Scoring
from tests import reference
from tests.plants import instance_of


def cut_up(data, loop_count, seed=0):
    """Up to this many loops, by cutting the floor again and again along lines that pass no station."""
    rng = np.random.default_rng(seed)
    at = {station["id"]: (station["x"], station["y"]) for station in data["stations"]}
    parts = [sorted(set(at.values()))]
    while len(parts) < loop_count and len(largest := max(parts, key=len)) > 1:
        parts.remove(largest)
        # Just off an axis, so that rows of a grid stay in line.
        angle = rng.choice([0, np.pi / 2, np.pi / 4]) + 1e-3
        spots = sorted(largest, key=lambda spot: spot[0] * np.cos(angle) + spot[1] * np.sin(angle))
        cut = int(np.clip(round(len(spots) * rng.uniform(0.35, 0.65)), 1, len(spots) - 1))
        parts += [spots[:cut], spots[cut:]]
    return [[name for name in at if at[name] in spots] for spots in map(set, parts)]


class Built:
    """A design given as lists of station ids. Its loops are L1, L2 and so on unless `ids` names them."""

    def __init__(self, data, loops, ids=None, **options):
        instance = instance_of(data)
        self.data, self.plant = data, Plant(instance)
        self.options = resolve_options(instance, Options(**options))
        self.ids = ids or [f"L{number + 1}" for number in range(len(loops))]
        self.home = np.zeros(self.plant.size, np.int64)
        for number, stations in enumerate(loops):
            self.home[self.plant.numbered(stations)] = number
        self.floor = floor_of(self.plant, self.options)
        self.layout = self.floor.lay_out(self.home)
        self.routes = [self.layout.routes[self.layout.home[self.plant.numbers[loop[0]]]] for loop in loops]

    def router(self, clock=None):
        return Router(self.plant, self.floor, self.options, clock or Clock())

    def network(self, careful=True, clock=None):
        """With every transfer that the routing uses, or the violation if a flow has no way."""
        scoring = Scoring(self.router(clock), self.home, self.ids, 0.0)
        if violation := scoring.disconnection(self.layout):
            return violation
        return scoring.routed_scenario(scoring.router.afresh(self.layout, careful=careful)).network

    def reference_loops(self):
        floor = reference.Floor(self.data)
        return [reference.Loop(floor, self.plant.named(route)) for route in self.routes]

    def faults(self, network):
        loops = dict(zip(self.ids, self.reference_loops(), strict=True))
        floor, options = loops[self.ids[0]].floor, self.options.model_dump()
        return list(reference.network_faults(floor, loops, network.model_dump(), options))
