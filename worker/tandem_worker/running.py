"""Runs a claimed scenario with the solver."""

import logging
from functools import lru_cache

from tandem_solver.evaluation import evaluate
from tandem_solver.plant import Plant
from tandem_solver.scenario import solve_scenario
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.result import Scenario
from tandem_solver.schema.simulation import Simulation
from tandem_solver.simulation.replications import simulate
from tandem_store.claims import Claim, load_work
from tandem_store.instances import load_instance
from tandem_store.store import Store
from tandem_worker.lease import Lease

_CACHED_INSTANCES = 8

Outcome = tuple[Scenario, Simulation | None]
log = logging.getLogger(__name__)


class Runner:
    """Keeps the latest plants, so that a sweep reads its instance once in each process."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._plant = lru_cache(_CACHED_INSTANCES)(lambda instance_id: Plant(self._instance(instance_id)))

    def run(self, claim: Claim, lease: Lease) -> Outcome:
        work = load_work(self._store, claim)
        if work.kind == "solve":
            return solve_scenario(
                self._plant(claim.instance_id),
                work.options,
                claim.loop_count,
                lease.should_stop,
                lambda progress: lease.report(progress.fraction, progress.best_value),
            ), None

        instance = self._instance(claim.instance_id)
        scenario = (
            evaluate(instance, work.design, work.options).scenarios[0] if work.design else work.scenario
        )
        assert scenario is not None
        if work.simulation is None:
            return scenario, None
        simulation = simulate(
            instance, scenario, work.simulation, should_stop=lease.should_stop, on_progress=lease.report
        )
        status = "cancelled" if simulation.stopped_early else "succeeded"
        return scenario.model_copy(update={"status": status}), simulation

    def _instance(self, instance_id: str) -> Instance:
        log.info("Reading the instance", extra={"instance_id": instance_id})
        return load_instance(self._store, instance_id)
