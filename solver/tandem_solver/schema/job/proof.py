"""What simulations have shown of a target: for a design, for a shared fleet, and which of them is better."""

from typing import Literal

from pydantic import Field

from tandem_solver.schema.base import Output, omitted_at
from tandem_solver.schema.job.simulation import Estimate, SimulatedFlow, Traffic
from tandem_solver.schema.job.target import Target


class Proof(Output):
    """One system against the target. Times are seconds."""

    met: bool = Field(
        description="Whether it keeps up, and the mean of `on_time` reaches the target's share."
    )
    on_time: Estimate = Field(description="The share of the loads that arrive within the target's minutes.")
    lead_time_p95: Estimate | None = Field(description="The lead time that 95% of loads stay within.")
    busy: float | None = Field(
        description="The share of its time that the busiest vehicle drives or handles. Null with polling."
    )
    keeps_up: bool
    period: str | None = omitted_at(None, description="The worst one. The figures are from this period.")
    slowest_flows: list[SimulatedFlow] = Field(description="Up to ten, the one with the longest time first.")
    replications: int
    hours: float = Field(description="Measured in each replication.")
    target: Target


class SizedSystem(Output):
    """The loops or the shared fleet, at the size that meets the target."""

    vehicles: int
    cost: float | None = Field(description="Null without prices.")
    on_time: float
    lead_time_p95: float | None = Field(description="Seconds.")
    busy: float | None = Field(description="Of the busiest loop, or of a shared fleet's average vehicle.")
    blocked: float | None = omitted_at(None, description="The share of its busy time that traffic takes.")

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
        description="Whether it still keeps up with the demand divided by `max_workload`."
    )


class FleetSizing(Output):
    """The search for the smallest shared fleet that meets the target, with the same reserve as the loops."""

    shared: SizedSystem | None = Field(description="Null where no size works.")
    traffic: Traffic = Field(description="How its vehicles held each other up in the simulation.")
    sizes: list[FleetSize] = Field(description="Those that were simulated, the smallest first.")


class Comparison(FleetSizing):
    """The tandem design and a shared fleet, sized by the same test."""

    better: Literal["tandem", "shared", "level"] | None = Field(
        description="The cheaper, or without prices the one with fewer vehicles. Null if neither works."
    )
    tandem: SizedSystem | None = Field(description="Null where no design works.")
