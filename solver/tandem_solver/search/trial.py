"""A test of the target by simulation, and what it found. Nothing here loads the kernels."""

from typing import Literal

from pydantic import BaseModel, ConfigDict

from tandem_solver.schema.job.proof import Proof
from tandem_solver.schema.job.result import SharedFleet
from tandem_solver.schema.job.simulation import Traffic
from tandem_solver.schema.notice import Notice


class Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")


class Trial(Frozen):
    """Of a count's design or else of a shared fleet, in one period. Each level has longer runs."""

    design: str | None = None  # the key of the step that chose it
    fleet: int | None = None
    period: str | None = None
    reserve: bool = False  # whether it asks only if the fleet keeps up with the demand over `max_workload`
    level: int = 0

    @property
    def name(self) -> str:
        question = "reserve" if self.reserve else "target"
        return f"{self.design or self.fleet}/{question}/{self.level}/{self.period}"


class Finding(Frozen):
    """It is `open` where only longer runs can tell."""

    outcome: Literal["met", "missed", "open"]
    proof: Proof
    throughput: float
    traffic: Traffic
    blocked: float | None
    warnings: list[Notice]


class Brief(Frozen):
    """What the planner must know of the plant to plan the trials."""

    periods: list[str | None]
    fleet: SharedFleet | None
    fleet_share: float  # the most of its time that a shared fleet's vehicle can work and keep its reserve
    in_lanes: bool
    two_lanes: float
    vehicle_price: float | None
