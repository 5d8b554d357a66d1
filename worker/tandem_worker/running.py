"""Runs a claimed scenario with the solver."""

import logging
from functools import lru_cache

from tandem_solver.plant.plant import Plant
from tandem_solver.schema.result import Scenario
from tandem_solver.schema.simulation import Simulation
from tandem_solver.simulation.replications import simulate
from tandem_solver.simulation.settings import with_defaults_of
from tandem_solver.solving.evaluation import evaluate_scenario
from tandem_solver.solving.scenario import planned_scenario, seconds_by_turn, survey_of
from tandem_store.claims import Claim, keep_designs, load_work, store_plan
from tandem_store.instances import load_instance
from tandem_store.store import Store
from tandem_store.submitting import Work
from tandem_worker.lease import Lease

_CACHED_PLANTS = 8

Outcome = tuple[Scenario, Simulation | None]
log = logging.getLogger(__name__)


class Runner:
    """Keeps the plants of the latest jobs, so that each process prepares and surveys a sweep's plant once."""

    def __init__(self, store: Store) -> None:
        self._store = store
        self._plants = lru_cache(_CACHED_PLANTS)(self._read_plant)

    def run(self, claim: Claim, lease: Lease) -> Outcome | None:
        """None if the claim no longer counts, as when the job's plan puts another scenario first."""
        work = load_work(self._store, claim)
        if work.kind == "solve":
            found = self._solve(claim, work, lease)
            return (found, None) if found else None
        scenario = work.scenario or self._evaluate(claim, work, lease)
        if work.simulation is None:
            return scenario, None
        if lease.should_stop():
            return scenario.model_copy(update={"status": "cancelled"}), None
        instance = load_instance(self._store, claim.instance_id)
        settings = with_defaults_of(work.options, work.simulation)
        simulation = simulate(
            instance, scenario, settings, should_stop=lease.should_stop, on_progress=lease.report
        )
        status = "cancelled" if simulation.stopped_early else "succeeded"
        return scenario.model_copy(update={"status": status}), simulation

    def _solve(self, claim: Claim, work: Work, lease: Lease) -> Scenario | None:
        plant, options = self._plant(claim, work), work.options
        survey = survey_of(plant, options, lease.should_stop)
        if lease.should_stop():
            found = {
                count: _cancelled(scenario) for count, scenario in survey.found.items() if scenario.loops
            }
            keep_designs(self._store, claim, found.values())
            if claim.loop_count in found:
                return found[claim.loop_count]
        elif not claim.planned and not store_plan(
            self._store, claim, seconds_by_turn(plant, options, survey)
        ):
            return None
        return planned_scenario(
            plant,
            options,
            survey,
            claim.loop_count,
            lease.should_stop,
            lambda progress: lease.report(progress.fraction, progress.best_value),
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


def _cancelled(scenario: Scenario) -> Scenario:
    return scenario.model_copy(update={"status": "cancelled", "stopped_early": True})
