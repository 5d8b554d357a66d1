"""What to solve for, and how."""

from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator
from pydantic.json_schema import SkipJsonSchema

from tandem_solver.schema.base import Count, Id, Input, Number, Switch, Text, omitted_at
from tandem_solver.schema.job.design import Design, ScoredWith, StationList
from tandem_solver.schema.job.target import Target
from tandem_solver.schema.limits import MAX_COORDINATE, MAX_EFFORT, MAX_SECONDS, MAX_STATIONS

Algorithm = Literal["auto", "ots", "msets", "madts", "partition", "exact"]
Objective = Literal["peak", "mse", "mad", "cost"]
FloorName = Literal["open", "aisles"]
Alpha = Annotated[Number, Field(ge=0, le=1)]
LoopCount = Annotated[Count, Field(ge=1, le=MAX_STATIONS)]
Groups = Annotated[list[StationList], Field(max_length=MAX_STATIONS, fail_fast=True)]


class LoopRange(Input):
    """The loop counts to try, both ends included."""

    min: LoopCount = 2
    max: LoopCount

    @model_validator(mode="after")
    def _check_order(self) -> Self:
        if self.min > self.max:
            raise ValueError(f"'min' is {self.min} and 'max' is {self.max}. Swap them.")
        return self


def _as_range(given: Any) -> Any:
    if isinstance(given, str | float | list):
        raise ValueError('Give a whole number, or a range such as {"min": 4, "max": 9}.')
    return {"min": given, "max": given} if isinstance(given, int) else given


Loops = Annotated[LoopRange, BeforeValidator(_as_range, json_schema_input_type=LoopCount | LoopRange)]


class Options(Input):
    """Every option may be left out."""

    algorithm: Algorithm = Field("auto", description="The search method.")
    objective: Objective | None = Field(
        None,
        description="What to minimise. Default: cost if there are prices, else peak (the highest "
        "workload). ots, msets and madts always minimise peak, mse and mad.",
    )
    loops: Loops | None = Field(
        None,
        description="The numbers of loops to try. Default: up to half the number of stations, or as "
        "many as the installed design has.",
    )
    floor: FloorName | None = omitted_at(
        None, description="Where vehicles drive. Default: aisles if the plant has them and transit is on."
    )
    period: Id | None = omitted_at(None, description="Solve for this period only. Default: all periods.")
    transit: Switch | None = Field(
        None, description="Count the loads that pass through a loop. On by default. Needs --algorithm auto."
    )
    max_workload: Number = Field(
        0.7, gt=0, le=1, description="The highest workload that a vehicle may have: 0.7 is 70% of its time."
    )
    target: Target | None = omitted_at(
        None,
        description="How soon loads must arrive. "
        "If you give a target, a simulation tests the design against it.",
    )
    alpha: Alpha = Field(
        0.0,
        description="How the design is selected: 0 takes the fewest vehicles, and 1 takes the lowest "
        "objective. If the objective is cost, the default is 1.",
    )
    seed: Count = Field(0, ge=0, lt=2**63, description="The same seed gives the same designs.")
    effort: Number = Field(
        1.0, gt=0, le=MAX_EFFORT, description="How long to search: 2 searches about twice as long as 1."
    )
    time_limit: Number | None = Field(
        None, gt=0, le=MAX_SECONDS, description="The most seconds to search for each number of loops."
    )

    clearance: Number = Field(
        0.0,
        ge=0,
        le=MAX_COORDINATE,
        description="The smallest distance between two loops, in metres. "
        "If the vehicle has a width, the default is that width plus 0.5 m.",
    )
    # A 0 is echoed, unlike None: options that are passed on must not get the default back.
    stand_room: Number | None = omitted_at(
        None,
        ge=0,
        le=MAX_COORDINATE,
        description="On aisles: the smallest distance from a stand to a fork or another stop, in "
        "metres. If the vehicle has a length, the default is that length plus 0.5 m.",
    )
    max_singletons: Count = Field(
        1, ge=0, le=MAX_STATIONS, description="How many loops may have only one station."
    )
    peak_slack: Number = Field(
        0.1,
        ge=0,
        le=1000,
        description="For the objectives mse and mad: how far the peak may rise above the lowest peak "
        "found. 0.1 is 10%.",
    )
    max_conveyor_length: Number | None = Field(
        None, gt=0, le=MAX_COORDINATE, description="The longest transfer conveyor, in metres."
    )
    split_flows: Switch = omitted_at(True, description="Let a flow take several routes, where that helps.")
    traffic_factor: Number = omitted_at(
        0.85,
        gt=0,
        le=1,
        description="The share of the time in which the vehicles of a shared fleet do not block each other.",
    )
    together: Groups = Field([], description="Groups of stations that must share a loop.")
    apart: Groups = Field([], description="Groups of stations that must all be in different loops.")
    start: Design | None = Field(None, description="The installed design. The search starts from it.")
    max_moves: Count | None = Field(
        None, ge=0, le=MAX_STATIONS, description="The most stations to move from the installed design."
    )
    hold: list[Id] = omitted_at(
        [],
        max_length=MAX_STATIONS,
        fail_fast=True,
        description="Stations that must stay in their loops of the installed design.",
    )
    keep_layout: Switch = omitted_at(
        False, description="Score the design as it is built. Only routes and polling orders may change."
    )
    edits: list[Text] = omitted_at(
        [],
        max_length=MAX_STATIONS,
        fail_fast=True,
        description="A note for the report on what you have changed in the plant or the design.",
    )

    tabu_tenure: Count | None = Field(
        None,
        ge=0,
        le=10_000,
        description="Iterations before a moved station may return to its loop. "
        "Default: the number of stations divided by 5.",
    )
    tabu_stations: Count = Field(
        4, ge=1, le=MAX_STATIONS, description="How many stations are tried in each iteration."
    )
    tabu_loops: Count = Field(
        7, ge=1, le=MAX_STATIONS, description="How many of the nearest loops are tried for a station."
    )
    tabu_patience: Count | None = Field(
        None,
        ge=1,
        le=10_000,
        description="Stop after this many iterations without improvement. Default: 20 for ots, else 40.",
    )
    tabu_starts: Count | None = Field(
        None, ge=1, le=100, description="How many designs to start from. Default: 3 for ots, else 1."
    )
    tabu_threshold: Number | None = Field(
        None,
        gt=0,
        description="For ots: the highest workload that a loop should have after it receives a "
        "station. Default: the peak.",
    )


class ResolvedOptions(Options):
    """The options with every default filled in for one instance, as a result echoes them."""

    objective: Objective
    loops: Loops
    floor: FloorName = omitted_at("open")
    transit: bool
    tabu_tenure: int
    tabu_patience: int
    tabu_starts: int
    # Known only while a job is laid out. The echo keeps a minimum of 2, which release 0.1's client needs.
    tries_one_vehicle: SkipJsonSchema[bool] = Field(False, exclude=True)

    @property
    def is_full_model(self) -> bool:
        """Whether the search is the one that knows aisles, prices and several periods."""
        return self.algorithm == "auto" and self.transit

    @property
    def limits_moves(self) -> bool:
        return self.max_moves is not None or bool(self.hold)

    def scored_with(self) -> ScoredWith:
        # A clearance of 0 without any stand room is that of a vehicle with no size. It may get one later.
        is_chosen = self.clearance or self.stand_room is not None
        keys = set(ScoredWith.model_fields) - (set() if is_chosen else {"clearance"})
        return ScoredWith(**{key: getattr(self, key) for key in keys})

    @property
    def loop_counts(self) -> range:
        return range(1 if self.tries_one_vehicle else self.loops.min, self.loops.max + 1)
