"""What simulations have shown of a target: for a design, for a shared fleet, and which of them is better."""

from typing import Literal

from pydantic import Field

from tandem_solver.schema.base import Output, omitted_at
from tandem_solver.schema.job.simulation import Estimate, SimulatedFlow, Traffic
from tandem_solver.schema.job.target import Target


class Proof(Output):
    """One system against the target. Times are seconds."""

    met: bool = Field(
        description="Whether the vehicles keep up, and the mean of `on_time` reaches the target's share."
    )
    on_time: Estimate = Field(description="The share of the loads that arrive within the target's minutes.")
    lead_time_p95: Estimate | None = Field(description="The lead time that 95% of loads stay within.")
    busy: float | None = Field(
        description="The share of the time that the busiest vehicle drives or handles loads. "
        "Null with polling."
    )
    keeps_up: bool
    period: str | None = omitted_at(None, description="The worst period. The figures are from it.")
    slowest_flows: list[SimulatedFlow] = Field(description="Up to ten flows, the slowest first.")
    replications: int
    hours: float = Field(description="The hours measured in each replication.")
    target: Target


class SizedSystem(Output):
    """The loops or the shared fleet, at the size that meets the target."""

    vehicles: int
    cost: float | None = Field(description="Null without prices.")
    on_time: float
    lead_time_p95: float | None = Field(description="Seconds.")
    busy: float | None = Field(
        description="The busy share of the time, for the busiest loop or a shared fleet's average vehicle."
    )
    blocked: float | None = omitted_at(
        None, description="The share of the busy time that is lost in traffic."
    )

    @classmethod
    def of(cls, vehicles: int, cost: float | None, proof: Proof) -> "SizedSystem":
        p95 = proof.lead_time_p95.mean if proof.lead_time_p95 else None
        return cls(
            vehicles=vehicles, cost=cost, on_time=proof.on_time.mean, lead_time_p95=p95, busy=proof.busy
        )


class FleetSize(Output):
    """A shared fleet that was simulated. A figure is null where its test was not needed."""

    vehicles: int
    on_time: Estimate | None
    met: bool | None = Field(description="Whether it meets the target.")
    has_reserve: bool | None = Field(
        description="Whether the fleet still keeps up when the demand is divided by `max_workload`."
    )


class FleetSizing(Output):
    """The search for the smallest shared fleet that meets the target, with the same reserve as the loops."""

    shared: SizedSystem | None = Field(description="Null if no fleet size works.")
    traffic: Traffic = Field(description="How the simulation modelled the traffic between the vehicles.")
    two_lanes: float = Field(0.0, description="The share of the aisles' edges that had a lane each way.")
    sizes: list[FleetSize] = Field(description="The fleet sizes that were simulated, the smallest first.")


class Comparison(FleetSizing):
    """The tandem design and a shared fleet, sized by the same test."""

    better: Literal["tandem", "shared", "level"] | None = Field(
        description="The cheaper system. Without prices, the one with fewer vehicles. Null if neither works."
    )
    tandem: SizedSystem | None = Field(description="Null if no design works.")
