"""Runs a claimed step with the solver."""

import logging
from functools import lru_cache, partial

from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.result import Scenario
from tandem_solver.search.step import Report
from tandem_solver.simulation.replications import simulate
from tandem_solver.simulation.settings import with_defaults_of
from tandem_solver.solving.evaluation import evaluate_scenario
from tandem_solver.solving.step_result import given_result
from tandem_solver.solving.stepping import run_step
from tandem_store.claims import Claim, load_sources, load_work
from tandem_store.instances import load_instance
from tandem_store.steps import Outcome
from tandem_store.store import Store
from tandem_store.submitting import Work
from tandem_worker.lease import Lease

_CACHED_JOBS = 8

log = logging.getLogger(__name__)


class Runner:
    """Keeps the latest jobs and their plants, so that each process reads and prepares them once."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._works = lru_cache(_CACHED_JOBS)(partial(load_work, store))
        self._plants = lru_cache(_CACHED_JOBS)(self._read_plant)

    def run(self, claim: Claim, lease: Lease) -> Outcome:
        work = self._works(claim.job_id)
        if work.kind == "solve" or not claim.step.searches:
            plant, sources = self._plant(claim, work), load_sources(self._store, claim)
            found = run_step(plant, work.options, claim.step, sources, lease.should_stop, lease.report)
            return Outcome(found.report, found.designs, found.scenario)
        scenario = work.scenario or self._evaluate(claim, work, lease)
        if work.simulation is None and work.options.target:
            found = given_result(self._plant(claim, work), work.options, scenario)
            return Outcome(found.report, found.designs, found.scenario)
        if work.simulation is None:
            return Outcome(Report(), scenario=scenario)
        if lease.should_stop():
            return Outcome(Report(), scenario=scenario.model_copy(update={"status": "cancelled"}))
        instance = load_instance(self._store, claim.instance_id)
        settings = with_defaults_of(work.options, work.simulation)
        simulation = simulate(
            instance, scenario, settings, should_stop=lease.should_stop, on_progress=lease.report
        )
        status = "cancelled" if simulation.stopped_early else "succeeded"
        return Outcome(
            Report(), scenario=scenario.model_copy(update={"status": status}), simulation=simulation
        )

    def _evaluate(self, claim: Claim, work: Work, lease: Lease) -> Scenario:
        assert work.design
        return evaluate_scenario(self._plant(claim, work), work.options, work.design, lease.should_stop)

    def _plant(self, claim: Claim, work: Work) -> Plant:
        # One for each job, since a plant holds on to all that has been worked out for it.
        return self._plants(claim.job_id, claim.instance_id, work.options.period)

    def _read_plant(self, _job_id: str, instance_id: str, period: str | None) -> Plant:
        log.info("Reading the instance", extra={"instance_id": instance_id})
        return Plant(load_instance(self._store, instance_id), period)
