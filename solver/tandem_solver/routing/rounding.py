"""Rids a solution of the linear program of its slivers, and lets the other flows make up for that."""

from contextlib import suppress

import numpy as np
from scipy.sparse import csr_array

from tandem_solver.kernels.arrays import Floats, Ints
from tandem_solver.kernels.routing.paths import Paths
from tandem_solver.routing.assignment import joined
from tandem_solver.routing.linear_program import NO_SHARE, OutOfWorkError, Program
from tandem_solver.routing.slivers import LEAST_SHARE, first_of_route, flow_numbers, shares_of_flows

CLOSED, WIDENED = (0.0, 0.0), (LEAST_SHARE + 10 * NO_SHARE, np.inf)
# So many slivers, those with the most loads, cost two solves each. The others go to the nearer allowed share
# all at once, as mending one often makes another.
TRIED_BOTH_WAYS = 8


class Rounding:
    """The program's added path i takes its share from path `taken_from[i]` of `start`."""

    def __init__(self, program: Program, start: Paths, added: Paths, taken_from: Ints) -> None:
        self.program, paths = program, joined(start, added)
        flows, parts, count = flow_numbers(paths), shares_of_flows(start), start.rate.size
        rows, routes = np.flatnonzero(np.isin(flows, flows[count:])), np.arange(flows.size)
        routes[rows] = first_of_route(paths, rows)
        # Each route's share of its flow is `fixed` + `effects` @ the program's shares.
        self.fixed = np.bincount(routes[:count], parts, flows.size)
        places = np.append(routes[count:], routes[taken_from]), np.tile(np.arange(taken_from.size), 2)
        values = np.append(parts[taken_from], -parts[taken_from])
        self.effects = csr_array((values, places), shape=(flows.size, taken_from.size))
        self.flow_rates = np.bincount(flows[:count], start.rate)[flows]
        self.is_held = np.zeros(flows.size, bool)

    def applied_to(self, shares: Floats) -> Floats:
        """Closes or widens sliver after sliver, until none is left or the work is spent."""
        tries = TRIED_BOTH_WAYS
        with suppress(OutOfWorkError):
            while slivers := self._slivers(shares):
                for route, share in slivers[tries:]:
                    self._hold(route, CLOSED if share < LEAST_SHARE / 2 else WIDENED)
                shares = self._the_better_way(slivers[0][0]) if tries else self.program.solve()[1]
                tries = max(tries - 1, 0)
        return shares

    def _slivers(self, shares: Floats) -> list[tuple[int, float]]:
        """The routes that carry a tiny share, each with that share. The heaviest flows come first."""
        carried = self.fixed + self.effects @ shares
        thin = np.flatnonzero((carried > NO_SHARE) & (carried < LEAST_SHARE) & ~self.is_held)
        thin = thin[np.argsort(-self.flow_rates[thin], kind="stable")]
        return list(zip(thin.tolist(), carried[thin].tolist(), strict=True))

    def _hold(self, route: int, limits: tuple[float, float]) -> None:
        self.is_held[route] = True
        entries = slice(*self.effects.indptr[route : route + 2])
        self.program.add_limit(self.effects.indices[entries], self.effects.data[entries])
        self._set(route, limits)

    def _set(self, route: int, limits: tuple[float, float]) -> None:
        self.program.set_last_limit(limits[0] - self.fixed[route], limits[1] - self.fixed[route])

    def _the_better_way(self, route: int) -> Floats:
        self._hold(route, CLOSED)
        found = {}
        for limits in (CLOSED, WIDENED):
            self._set(route, limits)
            with suppress(OutOfWorkError):  # which the program also raises if the limits cannot be met
                found[limits] = self.program.solve()
        if not found:
            raise OutOfWorkError
        best = min(found, key=lambda limits: found[limits][0])
        self._set(route, best)
        return found[best][1]
