"""Simulates a scenario several times over, and reports what the runs saw."""

import heapq
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import Simulation, SimulationOptions
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.simulation.cautions import cautions
from tandem_solver.simulation.estimates import mean_of, ratio_of
from tandem_solver.simulation.findings import Findings
from tandem_solver.simulation.plan import Plan
from tandem_solver.simulation.replication import Record, Replication, StoppedError
from tandem_solver.simulation.settings import resolve_simulation
from tandem_solver.simulation.summary import overall_verdict, summarise
from tandem_solver.simulation.trace import Recorder
from tandem_solver.simulation.workload_limit import check_limit
from tandem_solver.version import VERSION

FLOWS_REPORTED = 1_000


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
    plan = Plan(parse(Instance, instance), scenario, settings)
    reported = heapq.nsmallest(FLOWS_REPORTED, plan.rates, key=lambda flow: (-plan.rates[flow], flow))
    numbers = {flow: number for number, flow in enumerate(reported)}
    flow_of_stream = np.array([numbers.get(s.flow, len(reported)) for s in plan.streams], dtype=np.int64)

    def check(replications_done: int, fraction: float) -> None:
        if on_progress:
            on_progress((replications_done + fraction) / settings.replications)
        if should_stop and should_stop():
            raise StoppedError

    recorder = Recorder(plan, settings) if settings.trace_minutes else None
    records: list[Record] = []
    with suppress(StoppedError):
        for done, random in enumerate(np.random.default_rng(settings.seed).spawn(settings.replications)):
            replication = Replication(
                plan, settings, random, partial(check, done), None if done else recorder
            )
            records.append(replication.run(flow_of_stream, len(reported)))
        if on_progress:
            on_progress(1.0)

    findings = Findings(plan, records, settings)
    loops, fleet = findings.loops(), findings.fleet()
    excess = check_limit(plan.network, fleet) if records else None
    trace = recorder.trace() if recorder and records else None
    delivered = [int(record.delivered.sum()) for record in records]
    lead_time = ratio_of([float(record.lead_time_sums.sum()) for record in records], delivered)
    percentiles = [record.lead_time_p95 for record in records if record.lead_time_p95 is not None]
    lead_time_p95 = mean_of(percentiles) if percentiles else None
    return Simulation(
        solver_version=VERSION,
        options=settings,
        loop_count=scenario.loop_count,
        period=plan.period,
        summary=summarise(plan.period, loops, fleet, excess, lead_time, lead_time_p95),
        verdict=overall_verdict(loops),
        over_limit=list(excess.workloads) if excess else [],
        replications=len(records),
        stopped_early=len(records) < settings.replications,
        throughput=mean_of([count / settings.hours for count in delivered]) if records else None,
        lead_time=lead_time,
        lead_time_p95=lead_time_p95,
        loops=loops,
        stations=findings.buffers("station"),
        transfers=findings.buffers("transfer"),
        flows=findings.flows(reported),
        fleet=fleet,
        trace=trace,
        warnings=list(cautions(scenario, settings, excess, trace)),
    )
