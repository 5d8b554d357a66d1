"""Runs a trial's replications, and judges them."""

import zlib
from collections.abc import Callable, Sequence
from contextlib import suppress

import numpy as np

from tandem_solver.errors import InputError
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.proof import Proof
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import (
    MAX_HOURS,
    Estimate,
    ResolvedSimulationOptions,
    SimulationOptions,
)
from tandem_solver.search.params import ProofParams
from tandem_solver.search.trial import Finding, Trial
from tandem_solver.simulation.engine.setup import Setup
from tandem_solver.simulation.findings.cautions import gridlock_warning
from tandem_solver.simulation.findings.findings import Findings
from tandem_solver.simulation.findings.record import Record
from tandem_solver.simulation.plan.floors import floor_of
from tandem_solver.simulation.plan.periods import chosen_period
from tandem_solver.simulation.plan.plan import Plan
from tandem_solver.simulation.replications import replicate
from tandem_solver.simulation.settings import with_defaults_of
from tandem_solver.solving.proof.trials import trips_in_a_replication

SLOWEST_FLOWS = 10
_NO_LOAD_IS_LATE = Estimate(mean=1.0, low=1.0, high=1.0)


class Bench:
    """For a design's trial, `scenario` must have a network."""

    def __init__(
        self,
        plant: Plant,
        options: ResolvedOptions,
        trial: Trial,
        scenario: Scenario | None,
        tuning: ProofParams,
    ) -> None:
        assert options.target
        self._options, self._target, self._trial, self._tuning = options, options.target, trial, tuning
        self._demand = 1 / options.max_workload if trial.reserve else 1.0
        on_aisles = options.floor == "aisles"
        floor = plant.once(
            ("simulated floor", on_aisles), lambda: floor_of(plant.instance, on_aisles=on_aisles)
        )
        if scenario:
            network = chosen_period(scenario, SimulationOptions(period=trial.period))[1]
            plan = Plan(floor, trial.period, (scenario.loops, network))
        else:
            plan = plant.once(
                ("simulated fleet", on_aisles, trial.period), lambda: Plan(floor, trial.period, None)
            )
        in_lanes = on_aisles and not scenario and plant.once("has lanes", lambda: _has_lanes(plan))
        self._setup = Setup(plan, self._settings(plan, in_lanes))

    def _settings(self, plan: Plan, in_lanes: bool) -> ResolvedSimulationOptions:
        trial, tuning = self._trial, self._tuning
        trips = trips_in_a_replication(trial, trial.fleet or len(plan.tracks), in_lanes, tuning)
        most = tuning.most_trips_in_lanes if in_lanes else tuning.most_trips
        hourly = sum(plan.trips_per_hour) * self._demand or 1.0
        wanted = max(trips / hourly, tuning.least_lead_times * self._target.minutes / 60)
        hours = min(wanted, most / hourly, MAX_HOURS)
        chosen = SimulationOptions(
            replications=tuning.levels[trial.level].replications,
            shared_fleet=trial.fleet,
            traffic="lanes" if in_lanes else "factor",
            dispatch="nearest" if trial.reserve else None,
        )
        filled_in = with_defaults_of(self._options, chosen).model_dump()
        return ResolvedSimulationOptions(**filled_in | {"hours": hours, "warmup_hours": hours / 10})

    def replicate(
        self,
        numbers: Sequence[int],
        should_stop: Callable[[], bool] | None = None,
        on_progress: Callable[[float], None] | None = None,
    ) -> list[Record]:
        """Each has random numbers of its own, from the job's seed, the trial and its number."""
        trial = zlib.crc32(self._trial.name.encode())
        randoms = [np.random.default_rng([self._options.seed, trial, number]) for number in numbers]
        return replicate(self._setup, randoms, should_stop, on_progress, demand=self._demand)

    def judge(self, records: list[Record]) -> Finding:
        settings, trial = self._setup.options, self._trial
        findings = Findings(self._setup.plan, records, settings, self._demand)
        on_time, keeps_up, fleet = (
            findings.on_time or _NO_LOAD_IS_LATE,
            findings.verdict == "keeps_up",
            findings.fleet,
        )
        flows = [] if trial.fleet else [flow for flow in findings.flows() if flow.lead_time]
        proof = Proof(
            met=keeps_up and on_time.mean >= self._target.share,
            on_time=on_time,
            lead_time_p95=findings.lead_time_p95,
            busy=max((loop.busy.mean for loop in findings.loops if loop.busy), default=None),
            keeps_up=keeps_up,
            period=trial.period,
            slowest_flows=sorted(flows, key=lambda one: -(one.lead_time or on_time).mean)[:SLOWEST_FLOWS],
            replications=len(records),
            hours=settings.hours,
            target=self._target,
        )
        has_passed = keeps_up if trial.reserve else proof.met
        is_open = findings.verdict != "falls_behind" and self._needs_longer_runs(proof)
        return Finding(
            outcome="open" if is_open else "met" if has_passed else "missed",
            proof=proof,
            throughput=findings.throughput.mean,
            traffic=settings.traffic,
            blocked=fleet.blocked.mean if fleet and fleet.blocked else None,
            warnings=list(filter(None, [gridlock_warning(findings)])),
        )

    def _needs_longer_runs(self, proof: Proof) -> bool:
        trial, tuning, share, on_time = self._trial, self._tuning, self._target.share, proof.on_time
        if trial.reserve:
            return not proof.keeps_up and trial.level < tuning.last_reserve_level
        low, high = (0.0, 1.0) if on_time.low is None or on_time.high is None else (on_time.low, on_time.high)
        if trial.level == len(tuning.levels) - 1 or high < share - tuning.clear_miss:
            return False
        if not proof.keeps_up or (trial.level < tuning.proving_level and low < share):
            return True
        widest = tuning.close_interval if low < share <= high else tuning.widest_interval
        return trial.level >= tuning.proving_level and max(on_time.mean - low, high - on_time.mean) > widest


def _has_lanes(plan: Plan) -> bool:
    """Aisles that are too large for that are simulated with the traffic factor, and the verdict says so."""
    with suppress(InputError):
        return bool(plan.lanes())
    return False
