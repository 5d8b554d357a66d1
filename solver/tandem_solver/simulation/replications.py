"""Simulates a scenario several times over, and reports what the runs saw."""

import heapq
from collections.abc import Callable
from contextlib import suppress
from functools import partial

import numpy as np

from tandem_solver.schema.instance import Instance
from tandem_solver.schema.parsing import Plain, parse
from tandem_solver.schema.result import Scenario
from tandem_solver.schema.simulation import Simulation, SimulationOptions
from tandem_solver.simulation.estimates import mean_of, ratio_of
from tandem_solver.simulation.findings import Findings
from tandem_solver.simulation.replication import Record, Replication, StoppedError
from tandem_solver.simulation.settings import resolve_simulation
from tandem_solver.simulation.summary import overall_verdict, summarise
from tandem_solver.simulation.tracks import TrackPlan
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
    """Run the scenario's network. When stopped, report the replications that had ended."""
    settings = resolve_simulation(scenario, parse(SimulationOptions, options or {}))
    plan = TrackPlan(parse(Instance, instance), scenario)
    reported = heapq.nsmallest(FLOWS_REPORTED, plan.rates, key=lambda flow: (-plan.rates[flow], flow))
    numbers = {flow: number for number, flow in enumerate(reported)}
    flow_of_stream = np.array([numbers.get(s.flow, len(reported)) for s in plan.streams], dtype=np.int64)

    def check(replications_done: int, fraction: float) -> None:
        if on_progress:
            on_progress((replications_done + fraction) / settings.replications)
        if should_stop and should_stop():
            raise StoppedError

    records: list[Record] = []
    with suppress(StoppedError):
        for done, random in enumerate(np.random.default_rng(settings.seed).spawn(settings.replications)):
            replication = Replication(plan, settings, random, partial(check, done))
            records.append(replication.run(flow_of_stream, len(reported)))
        if on_progress:
            on_progress(1.0)

    findings = Findings(plan, records, settings.hours)
    loops = findings.loops()
    delivered = [int(record.delivered.sum()) for record in records]
    lead_time = ratio_of([float(record.lead_time_sums.sum()) for record in records], delivered)
    percentiles = [record.lead_time_p95 for record in records if record.lead_time_p95 is not None]
    lead_time_p95 = mean_of(percentiles) if percentiles else None
    return Simulation(
        solver_version=VERSION,
        options=settings,
        loop_count=scenario.loop_count,
        summary=summarise(loops, lead_time, lead_time_p95),
        verdict=overall_verdict(loops),
        replications=len(records),
        stopped_early=len(records) < settings.replications,
        throughput=mean_of([count / settings.hours for count in delivered]) if records else None,
        lead_time=lead_time,
        lead_time_p95=lead_time_p95,
        loops=loops,
        stations=findings.buffers(of_transfers=False),
        transfers=findings.buffers(of_transfers=True),
        flows=findings.flows(reported),
    )
