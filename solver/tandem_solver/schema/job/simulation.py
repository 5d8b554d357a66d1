"""How to simulate a design, and what the simulation saw. Times are seconds unless a name says hours."""

from typing import Literal

from pydantic import Field

from tandem_solver.schema.base import Count, Id, Input, Number, Output, omitted_at
from tandem_solver.schema.job.target import Dispatch, Minutes, StandPlaces
from tandem_solver.schema.notice import Notice

MAX_HOURS = 100_000
MAX_FLEET = 1_000
MAX_TRACE_MINUTES = 30
MIN_TRAFFIC_FACTOR = 0.001

Verdict = Literal["keeps_up", "falls_behind", "unclear"]
Traffic = Literal["factor", "lanes"]
VehicleState = Literal["empty", "pickup", "loaded", "dropoff", "paused", "idle"]


class SimulationOptions(Input):
    """Every setting may be left out."""

    hours: Number | None = Field(
        None,
        ge=0.001,
        le=MAX_HOURS,
        description="Hours measured in each replication. Default: 200, or fewer for a very busy plant.",
    )
    warmup_hours: Number | None = Field(
        None,
        ge=0,
        le=MAX_HOURS,
        description="Hours simulated before measuring starts. Default: a tenth of the measured hours.",
    )
    replications: Count = Field(
        5, ge=2, le=100, description="How many independent runs to make. Each starts with an empty plant."
    )
    arrivals: Literal["poisson", "even"] = Field(
        "poisson", description="Whether each flow's loads appear at random or evenly spaced."
    )
    conveyor_speed: Number = Field(
        0.3, ge=0.001, le=1000, description="The speed of a transfer conveyor, in metres per second."
    )
    seed: Count = Field(0, ge=0, lt=2**63, description="The same seed gives the same figures.")
    period: Id | None = omitted_at(None, description="The period to simulate. Default: the busiest.")
    pause_minutes: Number | None = omitted_at(
        None, ge=0.1, le=1440, description="The minutes of one stop for charging or repair. Default: 10."
    )
    dispatch: Dispatch | None = omitted_at(
        None,
        description="Which load a free vehicle takes next. Default: as in the target. "
        "Without a target, polling for loops and nearest for a shared fleet.",
    )
    stand_places: StandPlaces | None = omitted_at(
        None,
        description="How many loads a transfer holds in each direction. "
        "Default: as in the target, or no limit.",
    )
    within_minutes: Minutes | None = omitted_at(
        None,
        description="Count the loads that arrive within this many minutes. "
        "Default: as in the target, if there is one.",
    )
    shared_fleet: Count | None = omitted_at(
        None,
        ge=1,
        le=MAX_FLEET,
        description="Simulate a shared fleet with this many vehicles, instead of the loops.",
    )
    traffic: Traffic = omitted_at(
        "factor",
        description="How a shared fleet's traffic is modelled: with the traffic factor, or by driving "
        "in the lanes of the aisles.",
    )
    traffic_factor: Number | None = omitted_at(
        None,
        ge=MIN_TRAFFIC_FACTOR,
        le=1,
        description="The share of the time in which the vehicles of a shared fleet do not block each "
        "other. Default: as in the result.",
    )
    trace_minutes: Number | None = omitted_at(
        None,
        ge=0.1,
        le=MAX_TRACE_MINUTES,
        description="Record the vehicles and the waiting loads for this many minutes.",
    )


class ResolvedSimulationOptions(SimulationOptions):
    """The settings with every default filled in, as a simulation echoes them."""

    hours: float
    warmup_hours: float


class Estimate(Output):
    """A mean with its 95% confidence interval, which is null when under two replications saw it."""

    mean: float
    low: float | None
    high: float | None


class SimulatedLoop(Output):
    """A loop and its vehicle, or a whole shared fleet under the id `Fleet`."""

    id: str
    verdict: Verdict = Field(
        description="Whether the vehicle keeps up, so that its queues do not keep growing."
    )
    loaded: Estimate = Field(
        description="The share of time spent picking up, carrying and dropping off, pauses left out."
    )
    busy: Estimate | None = omitted_at(
        None, description="The share `loaded` plus the empty drives. Not given for a vehicle that polls."
    )
    paused: Estimate | None = omitted_at(None, description="The share of time spent charging or down.")
    trips_per_hour: Estimate
    wait: Estimate | None = Field(description="From a load's arrival in a buffer to the start of its pickup.")
    growth: Estimate = Field(description="Loads per hour by which its queues grew.")


class SimulatedBuffer(Output):
    """Where loads wait for a loop's vehicle: at a station, or at one end of a transfer."""

    id: str = Field(description="The id of the station or the transfer.")
    loop: str
    loads: int = Field(description="Loads that arrived while measuring, in all replications together.")
    places: int = Field(description="With this many places, 95% of those loads would have found one free.")
    places_p95: Estimate | None = Field(description="The same percentile, taken in each replication.")
    most_places: int = Field(description="The most places that were in use at one time.")
    wait: Estimate | None = Field(description="From a load's arrival to the start of its pickup.")
    inspection_interval: Estimate | None = Field(
        description="The time between two checks by the empty vehicle. Null on a loop of length 0."
    )


class SimulatedFlow(Output):
    """The lead time of one flow."""

    source: str = Field(alias="from")
    target: str = Field(alias="to")
    loads: int = Field(description="Loads delivered while measuring, in all replications together.")
    lead_time: Estimate | None
    on_time: Estimate | None = omitted_at(None, description="The share that arrives within `within_minutes`.")


class Delay(Output):
    """A place at which vehicles wait for each other."""

    x: float
    y: float
    minutes: float = Field(description="The minutes that all vehicles together lose there in each hour.")


class SimulatedFleet(Output):
    """A shared fleet's work in vehicle-hours an hour, divided by availability and without traffic delays."""

    vehicles: int
    loaded: Estimate
    empty: Estimate
    workload: Estimate = Field(description="The share of time that a vehicle is busy, pauses left out.")
    blocked: Estimate | None = omitted_at(
        None, description="In lanes: the share of busy time lost to traffic."
    )
    delays: list[Delay] = omitted_at([], description="In lanes: where most time is lost, the worst first.")


class TracedVehicle(Output):
    """Keyframes, in lists of one length. Between two, the vehicle moves steadily in the first one's state."""

    id: str
    loop: str | None = Field(description="Null in a shared fleet.")
    times: list[float]
    x: list[float]
    y: list[float]
    states: list[VehicleState]
    laps: list[float] | None = omitted_at(
        None,
        description="On the open floor: laps of the drawn loop from its first station, the polling way.",
    )


class TracedBuffer(Output):
    """How many loads wait, from each of the times on."""

    id: str
    loop: str
    kind: Literal["station", "transfer"]
    x: float
    y: float
    times: list[float]
    loads: list[int]


class Trace(Output):
    """The first replication's first minutes after its warm-up. Times count from there."""

    seconds: float
    vehicles: list[TracedVehicle]
    buffers: list[TracedBuffer]


class Simulation(Output):
    """What simulating one scenario answers."""

    solver_version: str
    options: ResolvedSimulationOptions
    loop_count: int
    period: str | None = omitted_at(None, description="The period that was simulated.")
    summary: str = Field(description="The finding in plain words.")
    verdict: Verdict = Field(description="The worst of the loops' verdicts.")
    over_limit: list[str] = omitted_at(
        [], description="Loops above the workload limit. Below a workload of 1 they still keep up."
    )
    replications: int = Field(
        description="How many replications ran to their end. The figures come only from these."
    )
    stopped_early: bool = Field(description="Whether a cancel cut the run short.")
    throughput: Estimate | None = Field(description="Loads delivered per hour.")
    lead_time: Estimate | None = Field(description="From a load's appearance to its final delivery.")
    lead_time_p95: Estimate | None = Field(description="The lead time that 95% of loads stay within.")
    on_time: Estimate | None = omitted_at(
        None, description="The share of loads that arrive within `within_minutes`."
    )
    loops: list[SimulatedLoop]
    stations: list[SimulatedBuffer]
    transfers: list[SimulatedBuffer] = Field(description="Two for each transfer, one at each end.")
    flows: list[SimulatedFlow] = Field(description="The busiest flows, at most 1,000, busiest first.")
    fleet: SimulatedFleet | None = omitted_at(None)
    trace: Trace | None = omitted_at(None)
    warnings: list[Notice] = omitted_at([])
