"""What the service says about its instances and jobs."""

from datetime import UTC, datetime
from typing import Annotated, Generic, Literal, TypeVar

from pydantic import AfterValidator, Field

from tandem_solver.schema.base import Output
from tandem_solver.schema.job.result import Status
from tandem_solver.schema.notice import Notice
from tandem_solver.selection.standing import Standing

Kind = Literal["solve", "evaluate", "simulate"]
Time = Annotated[datetime, AfterValidator(lambda time: time.astimezone(UTC))]
Item = TypeVar("Item")


class Page(Output, Generic[Item]):
    """Part of a list, newest first."""

    items: list[Item]
    next_cursor: str | None = Field(description="Send it as `cursor` for the next page. Null on the last.")


class InstanceSummary(Output):
    """A stored instance, without its stations and flows."""

    id: str
    name: str | None
    station_count: int
    flow_count: int = Field(description="In all periods together.")
    routing_count: int = Field(description="In all periods together.")
    files: list[str] = Field(
        default_factory=list, description="The names of the files that it was read from."
    )
    notes: list[str] = Field(description="What was read from the files, if it came from files.")
    warnings: list[Notice]
    created_at: Time


class JobProgress(Output):
    """How far a job is."""

    fraction: float = Field(description="From 0 to 1, by the expected work.")
    total: int = Field(description="Scenarios in the job.")
    done: int = Field(description="Scenarios that have ended, in whatever way.")


class ScenarioState(Output):
    """A scenario's status and headline figures."""

    loop_count: int
    status: Status
    fraction: float = Field(description="From 0 to 1.")
    attempts: int = Field(description="How often a worker has started it.")
    value: float | None = Field(description="The objective; while it runs, the best so far.")
    feasible: bool | None
    peak: float | None = Field(description="By the zone estimate.")
    network_peak: float | None = Field(description="With transit.")
    seconds: float | None
    error: str | None = Field(description="Why it failed.")


class WebhookState(Output):
    """The call to the job's `callback_url`."""

    url: str
    status: Literal["waiting", "pending", "delivered", "failed"] = Field(
        description="`waiting` until the job ends, then `pending` while attempts remain."
    )
    attempts: int
    last_error: str | None
    next_attempt_at: Time | None
    delivered_at: Time | None


class JobSummary(Output):
    """A job, as lists show it."""

    id: str
    kind: Kind
    status: Status
    reference: str | None
    instance_id: str
    instance_name: str | None
    progress: JobProgress
    seconds_left: float | None = Field(
        None,
        description="An estimate for an unfinished search. "
        "For a queued job, the time that it would take on one worker slot.",
    )
    cancel_requested: bool
    complete: bool = Field(description="Whether every scenario has succeeded.")
    selected_loop_count: int | None = Field(description="Set at the end, if a scenario is feasible.")
    standing: Standing | Literal["unclear"] | None = Field(
        None,
        description="Set at the end: whether the selected design keeps up with transit, or what a "
        "simulation found.",
    )
    first_loop_count: int | None = Field(
        None,
        description="The lowest loop count that the job tries. "
        "It may also try 1 loop, even if you did not ask.",
    )
    summary: str | None = Field(description="Set at the end: the recommendation, or why there is none.")
    webhook: WebhookState | None
    created_at: Time
    started_at: Time | None
    finished_at: Time | None

    @property
    def ended(self) -> bool:
        return self.finished_at is not None


class Job(JobSummary):
    """A job, with the state of each scenario."""

    scenarios: list[ScenarioState]
