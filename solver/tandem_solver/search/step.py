"""A step of a job and its report: all that the planner and the store know of a search.

Nothing here loads the kernels.
"""

from typing import Literal, NamedTuple

from tandem_solver.search.trial import Brief, Finding, Frozen, Trial

# whole: all of a count's search. scout: a light search from scratch. follow: a light search from the best
# design of a count nearby. lead: the same at length. The others are the parts of a full search, in order.
SearchKind = Literal[
    "whole", "scout", "follow", "lead", "rival", "explore", "refine", "route", "improve", "finish"
]
# With a target, choose: the count's design that suits it best. simulate: replications of a trial.
Kind = Literal[SearchKind, "choose", "simulate"]


class PlantSize(Frozen):
    stations: int
    flows: int
    periods: int = 1


class Step(Frozen):
    """Unless it is stopped, its outcome depends on the plant, the options and the step alone."""

    loop_count: int
    kind: Kind
    # It does the count's walks or routings of this kind that have the numbers from `index` on.
    index: int = 0
    parts: int = 1
    sources: tuple[str, ...] = ()  # the keys of the steps whose designs it goes on from
    effort: float = 0.0  # the work of each part, as a share of a full search's
    polishing: bool = False  # whether a light search walks cool, to keep what its start has
    thorough: bool = True  # whether it routes carefully and prunes well, however long that takes
    to_beat: float | None = None  # a part of a full search scores its design only if the peak is lower
    time_limit: float | None = None  # its share of the scenario's
    settles: bool = False  # whether it is the count's only step
    trial: Trial | None = None
    concludes: bool = False  # whether it judges its trial, from its own replications and its sources'
    seconds: float = 0.0  # of CPU, as expected of an ordinary machine
    share: float = 0.0  # of its count's progress. A count's shares add up to at most 1

    @property
    def key(self) -> str:
        """Unique within a job."""
        return f"{self.loop_count}/{self.kind}/{self.index}" + (f"/{self.trial.name}" if self.trial else "")

    @property
    def searches(self) -> bool:
        return self.kind not in ("choose", "simulate")

    @property
    def sizes_fleet(self) -> bool:
        return bool(self.trial and self.trial.fleet)


class Standing(Frozen):
    """The figures by which a count's scenarios are compared."""

    broken: float  # rules other than the workload limit. Infinite without a design
    feasible: bool
    value: float
    peak: float
    cap: float  # no scenario of this count with a higher peak may win, as the step has met a much lower one


class Report(Frozen):
    """What a step found. One that failed has an `error` and nothing else."""

    error: str | None = None
    size: PlantSize | None = None
    seconds: float = 0.0
    cancelled: bool = False
    cut_short: bool = False  # by the time limit or a cancel
    closed: bool = False  # whether more search for this count can gain nothing
    peak: float | None = None  # the least among its valid designs
    standing: Standing | None = None  # of its scenario, if it has one
    brief: Brief | None = None  # in a job with a target
    finding: Finding | None = None


class Finished(NamedTuple):
    step: Step
    report: Report

    @property
    def settles(self) -> bool:
        """Whether its count has its scenario now, so that the round's end need not be waited for."""
        return self.step.settles or (
            self.step.kind == "scout" and self.report.closed and not self.report.brief
        )
