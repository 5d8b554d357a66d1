"""The answer: one scenario for each loop count, and the one selected."""

from dataclasses import dataclass
from typing import Annotated, Literal

from pydantic import Field

from tandem_solver.schema.base import Output, Row, omitted_at
from tandem_solver.schema.job.changes import Change, HighestNumbers
from tandem_solver.schema.job.options import ResolvedOptions
from tandem_solver.schema.job.proof import Comparison, FleetSizing, Proof
from tandem_solver.schema.notice import Notice, Violation

Status = Literal["queued", "running", "succeeded", "failed", "cancelled"]
Direction = Literal["forward", "backward"]


class Loop(Row):
    """A loop, with its workload by the zone estimate. On aisles it has the network's."""

    id: str
    stations: list[str] = Field(description="In route order; on aisles, in polling order.")
    nodes: list[str] | None = omitted_at(
        None,
        description="On aisles: the nodes that the loop's vehicle drives over. "
        "If the layout is kept, all nodes that the loop was given.",
    )
    served_at: dict[str, tuple[float, float]] | None = omitted_at(
        None, description="On aisles: x and y of each station's node. They tell later which have moved."
    )
    offsets: list[float] = Field(
        description="For each station, the metres along the route from the first station."
    )
    length: float = Field(description="One lap, in metres.")
    loaded: float
    empty: float
    workload: float


class Stop(Row):
    """A station or a transfer."""

    station: str | None = omitted_at(None)
    transfer: str | None = omitted_at(None)


class TimeUse(Row):
    """Where a vehicle's time goes. The first three add up to its workload."""

    handling: float = Field(description="Picking up and dropping off.")
    loaded_driving: float
    empty_driving: float
    starts_and_turns: float = Field(
        description="The part of all driving that is due to speeding up, braking and turning."
    )


class NetworkLoop(Row):
    """A loop's workload with transit: `own` + `transit` + `empty`."""

    id: str
    workload: float
    own: float = Field(description="Carrying loads that start or end in this loop.")
    transit: float = Field(description="Carrying loads that only pass through.")
    empty: float = Field(
        description="Empty driving that is needed because a stop sends more or fewer loads than it receives."
    )
    direction: Direction = Field(description="Which way the empty vehicle polls; forward is route order.")
    stops: list[Stop] | None = omitted_at(None, description="On aisles: the polling order.")
    own_loads: float | None = omitted_at(None, description="Loads per hour that start or end in this loop.")
    stranded_loads: float | None = omitted_at(
        None,
        description="Loads per hour that only pass through, and have no other way over the design's "
        "transfers.",
    )
    time: TimeUse | None = omitted_at(None, description="Results stored before 0.3 lack it.")
    oldest_first: float | None = omitted_at(
        None,
        description="How busy the vehicle is if it always takes the oldest load. "
        "Results stored before 0.3 lack it.",
    )


class TransferEnd(Row):
    """Where a transfer meets a loop."""

    loop: str
    offset: float
    x: float
    y: float


class Transfer(Row):
    """Where loads change loops: a conveyor on the open floor, a stand on aisles."""

    id: str
    ends: list[TransferEnd] = Field(min_length=2, max_length=2)
    length: float = Field(description="Metres in a straight line.")
    rate: float = Field(description="Loads per hour, both ways together.")
    edge: list[str] | None = omitted_at(
        None, description="On aisles: the two nodes of the stand's edge. The first end's loop owns the first."
    )
    at: float | None = omitted_at(None, description="On aisles: metres from the edge's first node.")


# Slots, because every scenario holds one for each flow.
@dataclass(frozen=True, slots=True)
class FlowRoute:
    """The transfers that a flow, or a part of it, passes in order."""

    __pydantic_config__ = Output.model_config

    source: Annotated[str, Field(alias="from")]
    target: Annotated[str, Field(alias="to")]
    rate: float
    via: list[str]


class Network(Output):
    """The design as it gets built, with every load routed over transfers."""

    peak: float
    mse: float
    mad: float
    routing: Literal["careful", "quick"] = Field(
        description="The workloads are exact for the routes in both cases. "
        "Careful routing may find a lower peak."
    )
    loops: list[NetworkLoop]
    transfers: list[Transfer]
    routes: list[FlowRoute]
    handovers_per_load: float = Field(description="Transfers that a load passes, on average.")
    headroom: float | None = Field(
        description="The share by which all demand can grow before the workload limit is reached: 0.2 "
        "is 20%. Null if no load moves."
    )


class PeriodNetwork(Output):
    """One period's routes and workloads. All periods have the same transfers."""

    name: str
    network: Network


class Cost(Output):
    """What a design costs at the instance's prices."""

    vehicles: float
    transfers: float
    conveyors: float
    total: float


class SharedFleet(Output):
    """What one fleet would need in which any vehicle serves any station. Work is in vehicle-hours an hour."""

    period: str | None = Field(None, description="The period that needs the most vehicles.")
    loaded: float
    empty_least: float = Field(description="Empty driving with perfect dispatching.")
    empty_random: float = Field(description="Empty driving when loads are served first come, first served.")
    vehicles_least: int
    vehicles_most: int


class Move(Output):
    """A station's loop in `start` and in this design; null where it is in just one."""

    station: str
    from_loop: str | None
    to_loop: str | None


class Scenario(Output):
    """The best design found for one loop count."""

    loop_count: int
    status: Status
    feasible: bool = False
    violations: list[Violation] = []
    value: float | None = Field(
        None,
        description="The objective's value. With the option `transit`, it counts loads that pass through.",
    )
    lower_bound: float | None = Field(
        None, description="No valid design with this many loops has a lower peak."
    )
    optimal: bool = Field(False, description="Whether `value` is proven to be the least.")
    stopped_early: bool = Field(False, description="Whether the time limit or a cancel cut the search short.")
    search: Literal["full", "light"] = omitted_at(
        "full",
        description="A job with many loop counts does only a light search at the counts that it does "
        "not expect to select.",
    )
    seconds: float = 0.0
    peak: float | None = None
    mse: float | None = None
    mad: float | None = None
    loops: list[Loop] = []
    network: Network | None = Field(
        None, description="If there are periods, the network of the busiest period."
    )
    busiest_period: str | None = omitted_at(None)
    periods: list[PeriodNetwork] = omitted_at([])
    cost: Cost | None = omitted_at(None)
    currency: str | None = omitted_at(None, description="The currency of `cost`, if the instance names one.")
    shared_fleet: SharedFleet | None = omitted_at(None, description="The same for every loop count.")
    proof: Proof | None = omitted_at(
        None, description="Set if the job has a target and this design was simulated."
    )
    fleet_sizing: FleetSizing | None = omitted_at(
        None, description="With a target, the last scenario holds this part of the result's `verdict`."
    )
    warnings: list[Notice] = omitted_at(
        [], description="The result repeats the warnings of the scenario that it shows."
    )
    moves: list[Move] = Field(
        [], description="Stations that moved to another loop than in the installed design (`start`)."
    )
    added: list[Move] = Field([], description="Stations that the installed design did not have.")
    removed: list[Move] = Field(
        [], description="Stations of the installed design that the instance no longer has."
    )
    changes: list[Change] | None = omitted_at(
        None, description="With `keep_layout` or `start`: the work to be done on the installed system."
    )
    highest_numbers: HighestNumbers | None = omitted_at(None)


class Choice(Output):
    """The scenario that wins above this alpha, up to the next choice's. The first also wins at 0."""

    from_alpha: float
    loop_count: int


class Selection(Output):
    """The scenario picked for `alpha`, and what other weights would pick."""

    alpha: float
    loop_count: int
    choices: list[Choice]


class Result(Output):
    """What solving and evaluating both answer."""

    solver_version: str
    options: ResolvedOptions
    summary: str = Field(description="The recommendation, or why there is none, in plain words.")
    complete: bool = Field(
        description="False while scenarios wait or run, or when one failed or was cancelled."
    )
    scenarios: list[Scenario]
    selection: Selection | None
    closest_loop_count: int | None = Field(
        description="When nothing is feasible, the scenario that came closest."
    )
    shared_fleet: SharedFleet | None = Field(
        None,
        description="A shared fleet, for comparison. Null if it cannot reach a station over one-way aisles.",
    )
    verdict: Comparison | None = omitted_at(
        None,
        description="The comparison with a shared fleet. "
        "Set if the job has a target and both systems are sized.",
    )
    warnings: list[Notice]
    source_files: list[str] = omitted_at([], description="The files that the instance was read from.")

    def scenario(self, loop_count: int | None = None) -> Scenario:
        """The scenario with this many loops. By default the selected one, or else the closest."""
        wanted = loop_count or (self.selection.loop_count if self.selection else self.closest_loop_count)
        for scenario in self.scenarios:
            if scenario.loop_count == wanted:
                return scenario
        raise LookupError(f"No scenario has {wanted} loops." if wanted else "No scenario has a design.")
