"""One run, from an empty plant through the warm-up to the end of measuring."""

from collections.abc import Callable

import numpy as np

from tandem_solver.kernels.arrays import Flags, Floats, Ints
from tandem_solver.simulation.engine.events import advance, take_stock
from tandem_solver.simulation.engine.log import new_log
from tandem_solver.simulation.engine.setup import Setup
from tandem_solver.simulation.findings.record import Record
from tandem_solver.simulation.findings.stability import stretches_per_replication
from tandem_solver.simulation.places.gridlock import locked_sites
from tandem_solver.simulation.tracing.recorder import Recorder

_WORK_BETWEEN_CHECKS = 200_000  # events, or steps of the search for a way through the traffic


class StoppedError(Exception):
    """The caller asked to stop."""


class Replication:
    def __init__(
        self,
        setup: Setup,
        random: np.random.Generator,
        check: Callable[[float], None],
        recorder: Recorder | None = None,
        demand: float = 1.0,
    ) -> None:
        """`check` is told the fraction done, often, and may raise `StoppedError`."""
        self._plan, self._options, self._check, self._recorder = setup.plan, setup.options, check, recorder
        self._shop, self._streams = setup.shop(random, recorder.log if recorder else new_log(), demand)
        self._start = self._options.warmup_hours * 3600
        self._end = (self._options.warmup_hours + self._options.hours) * 3600

    def run(self) -> Record:
        shop, options = self._shop, self._options
        self._advance(self._start)
        if self._recorder:
            self._recorder.start(shop)
        shop.clock["entries"] = shop.sites["pickups"] = shop.sites["waited"] = shop.traffic.waited[:] = 0
        spent, looks, backlog = self._time_spent(), self._looks(), self._backlog()
        self._cleared()

        stretches, cleared = stretches_per_replication(options.replications), []
        for stretch in range(1, stretches + 1):
            self._advance((options.warmup_hours + options.hours * stretch / stretches) * 3600)
            cleared.append(self._cleared())
        if self._recorder:
            take_stock(shop, True)
            self._recorder.read_log(shop)

        loaded, fetching, paused, loaded_lost, fetching_lost = self._time_spent() - spent
        return Record(
            loaded=loaded,
            fetching=fetching,
            paused=paused,
            loaded_lost=loaded_lost,
            fetching_lost=fetching_lost,
            growth=self._backlog() - backlog,
            cleared=np.array(cleared),
            looks=self._looks() - looks,
            pickups=shop.sites["pickups"].copy(),
            waited=shop.sites["waited"].copy(),
            places_taken=self._places_taken(),
            locked=np.array(locked_sites(shop), np.int64),
            waited_in_traffic=shop.traffic.waited,
            **self._deliveries(),
        )

    def _advance(self, until: float) -> None:
        has_come = until <= self._shop.clock["now"]
        while not has_come:
            self._check(self._shop.clock["now"] / self._end)
            has_come = advance(self._shop, until, _WORK_BETWEEN_CHECKS)
            if self._recorder:
                self._recorder.read_log(self._shop)

    def _time_spent(self) -> Floats:
        """By track, in the order of the record's fields."""
        take_stock(self._shop, False)
        vehicles, now = self._shop.vehicles, self._shop.clock["now"]
        so_far = [
            vehicles["loaded"] - np.maximum(vehicles["loaded_until"] - now, 0.0),
            vehicles["fetching"] - np.maximum(vehicles["fetching_until"] - now, 0.0),
            *(vehicles[name] for name in ("paused", "loaded_lost", "fetching_lost")),
        ]
        return np.array([np.bincount(vehicles["track"], seconds) for seconds in so_far], np.float64)

    def _looks(self) -> Ints:
        """By site."""
        first_points = self._shop.tracks["first_point"]
        by_track = [changes.cumsum() for changes in np.split(self._shop.looks, first_points[1:])]
        return np.array([by_track[site.track][site.point] for site in self._plan.sites], np.int64)

    def _by_track(self, field: str) -> Ints:
        queues = self._shop.queues
        return np.bincount(queues["track"], queues[field], len(self._plan.tracks)).astype(np.int64)

    def _backlog(self) -> Ints:
        return self._by_track("length")

    def _cleared(self) -> Flags:
        """By track: whether each queue was empty at some moment since this was last asked."""
        cleared: Flags = self._by_track("never_cleared") == 0
        self._shop.queues["never_cleared"] = self._shop.queues["length"] > 0
        return cleared

    def _places_taken(self) -> Ints:
        sites, places = self._shop.entries[: self._shop.clock["entries"]].T
        span = places.max(initial=0) + 1
        keys, loads = np.unique(sites * span + places, return_counts=True)
        return np.column_stack([keys // span, keys % span, loads])

    def _deliveries(self) -> dict[str, Floats]:
        loads, flows = self._shop.loads, self._plan.flow_of_stream[self._streams]
        lead_times = loads["delivered"] - loads["appeared"]
        arrived = (loads["delivered"] >= self._start) & (lead_times < np.inf)
        within = 60 * (self._options.within_minutes or np.inf)
        # A load that is still under way counts once it is late.
        known = (loads["appeared"] >= self._start) & (
            (lead_times < np.inf) | (loads["appeared"] + within < self._end)
        )

        def by_flow(which: Flags, amounts: Floats | None = None) -> Floats:
            weights = None if amounts is None else amounts[which]
            return np.bincount(flows[which], weights, len(self._plan.reported) + 1).astype(np.float64)

        return {
            "delivered": by_flow(arrived),
            "lead_time_sums": by_flow(arrived, lead_times),
            "lead_time_p95": np.quantile(lead_times[arrived], [0.95]) if arrived.any() else np.zeros(0),
            "due": by_flow(known),
            "on_time": by_flow(known & (lead_times <= within)),
        }
