"""Simulates a scenario several times over, and reports what the runs saw."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import Simulation, SimulationOptions
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.engine.setup import Setup
from tandem_solver.simulation.findings.cautions import cautions
from tandem_solver.simulation.findings.findings import Findings
from tandem_solver.simulation.findings.record import Record
from tandem_solver.simulation.findings.summary import summarise
from tandem_solver.simulation.findings.workload_limit import check_limit
from tandem_solver.simulation.plan.periods import chosen_period
from tandem_solver.simulation.plan.plan import Plan
from tandem_solver.simulation.replication import Replication, StoppedError
from tandem_solver.simulation.settings import resolve_simulation
from tandem_solver.simulation.tracing.recorder import Recorder
from tandem_solver.version import VERSION


def simulate(
    instance: Instance | Plain,
    scenario: Scenario,
    options: SimulationOptions | Plain | None = None,
    *,
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
) -> Simulation:
    """Run the scenario's network, or a shared fleet. When stopped, report the replications that had ended."""
    settings = resolve_simulation(scenario, parse(SimulationOptions, options or {}))
    plan = Plan.of(parse(Instance, instance), scenario, settings)
    recorder = Recorder(plan, settings) if settings.trace_minutes else None
    randoms = np.random.default_rng(settings.seed).spawn(settings.replications)
    records = replicate(Setup(plan, settings), randoms, should_stop, on_progress, recorder)

    findings = Findings(plan, records, settings) if records else None
    excess = check_limit(chosen_period(scenario, settings)[1], findings.fleet) if findings else None
    trace = recorder.trace() if recorder and records else None
    buffers = findings.buffers() if findings else {"station": [], "transfer": []}
    return Simulation(
        solver_version=VERSION,
        options=settings,
        loop_count=scenario.loop_count,
        period=plan.period,
        summary=summarise(findings, excess),
        verdict=findings.verdict if findings else "unclear",
        over_limit=list(excess.workloads) if excess else [],
        replications=len(records),
        stopped_early=len(records) < settings.replications,
        throughput=findings and findings.throughput,
        lead_time=findings and findings.lead_time,
        lead_time_p95=findings and findings.lead_time_p95,
        on_time=findings and findings.on_time,
        loops=findings.loops if findings else [],
        stations=buffers["station"],
        transfers=buffers["transfer"],
        flows=findings.flows() if findings else [],
        fleet=findings and findings.fleet,
        trace=trace,
        warnings=list(cautions(scenario, settings, findings, excess, trace)),
    )


def replicate(
    setup: Setup,
    randoms: list[np.random.Generator],
    should_stop: Callable[[], bool] | None = None,
    on_progress: Callable[[float], None] | None = None,
    recorder: Recorder | None = None,
    demand: float = 1.0,
) -> list[Record]:
    """One replication for each generator, or fewer if it is stopped. The recorder watches the first."""

    def check(replications_done: int, fraction: float) -> None:
        if on_progress:
            on_progress((replications_done + fraction) / len(randoms))
        if should_stop and should_stop():
            raise StoppedError

    records = []
    with suppress(StoppedError):
        for done, random in enumerate(randoms):
            watching = None if done else recorder
            records.append(Replication(setup, random, partial(check, done), watching, demand).run())
        if on_progress:
            on_progress(1.0)
    return records
