"""A step of a job and its report: all that the planner and the store know of a search.

Nothing here loads the kernels.
"""

from typing import Literal, NamedTuple

from pydantic import BaseModel, ConfigDict

# whole: all of a count's search. scout: a light search from scratch. follow: a light search from the best
# design of a count nearby. The others are the parts of a full search, in their order.
Kind = Literal["whole", "scout", "follow", "explore", "rival", "refine", "improve", "route", "finish"]


class _Frozen(BaseModel):
    model_config = ConfigDict(frozen=True, ser_json_inf_nan="constants")


class PlantSize(_Frozen):
    stations: int
    flows: int
    periods: int = 1


class Step(_Frozen):
    """Unless it is stopped, its outcome depends on the plant, the options and the step alone."""

    loop_count: int
    kind: Kind
    index: int = 0  # among the count's steps of this kind
    sources: tuple[str, ...] = ()  # the keys of the steps whose designs it goes on from
    effort: float = 1.0  # its walks' work, as a share of a full search's
    careful: bool = False  # whether a light search routes carefully, however long that takes
    to_beat: float | None = None  # a part of a full search scores its design only if the peak is lower
    time_limit: float | None = None  # its share of the scenario's
    settles: bool = False  # whether its scenario is the count's answer, so that no round need be waited for
    seconds: float = 0.0  # of CPU, as expected of an ordinary machine
    share: float = 0.0  # of its count's progress. A count's shares add up to at most 1

    @property
    def key(self) -> str:
        """Unique within a job."""
        return f"{self.loop_count}/{self.kind}/{self.index}"


class Standing(_Frozen):
    """The figures by which a count's scenarios are compared."""

    broken: int  # rules other than the workload limit
    feasible: bool
    value: float
    peak: float


class Report(_Frozen):
    """What a step found. One that failed has an `error` and nothing else."""

    error: str | None = None
    size: PlantSize | None = None
    seconds: float = 0.0
    cancelled: bool = False
    cut_short: bool = False  # by the time limit or a cancel
    closed: bool = False  # whether more search for this count can gain nothing
    peak: float | None = None  # the least among its valid designs
    standing: Standing | None = None  # of its scenario, if it has one


class Finished(NamedTuple):
    step: Step
    report: Report
