"""The bodies that only the HTTP API has. The rest are the solver's and the store's."""

from typing import Annotated, Self

from pydantic import Field, model_validator

from tandem_solver.schema.base import Count, Input, Output, Text, refuse
from tandem_solver.schema.design import Design
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.limits import MAX_STATIONS
from tandem_solver.schema.options import Options
from tandem_solver.schema.reading import ReadOptions
from tandem_solver.schema.simulation import SimulationOptions
from tandem_store.views import InstanceSummary

MAX_FILES = 20
PRINTABLE = r"^[^\x00-\x1f\x7f]*$"


class WorkRequest(Input):
    """What every request for work has."""

    instance_id: Text | None = Field(None, description="A stored instance. Give this or `instance`.")
    instance: Instance | None = Field(None, description="An instance that is kept as long as the job is.")
    options: Options | None = None
    reference: Text | None = Field(None, description="Your own id for the job, to find it by.")
    callback_url: Annotated[str, Field(max_length=2000, pattern=PRINTABLE)] | None = Field(
        None, description="Gets a signed webhook when the job ends. The operator must allow its host."
    )

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        given = [key for key in self._sources() if getattr(self, key) is not None]
        if len(given) != 1:
            choices = " or ".join(map(repr, self._sources()))
            refuse([((given[-1],) if given else (), f"Give exactly one of {choices}.")])
        return self

    def _sources(self) -> tuple[str, ...]:
        return "instance_id", "instance"


class JobRequest(WorkRequest):
    """An instance to design a system for."""


class EvaluationRequest(WorkRequest):
    """A design to score. `reference` and `callback_url` count only if the answer is a job."""

    design: Design


class SimulationRequest(WorkRequest):
    """Either a job's scenario, or an instance with a `design` and `options`."""

    job_id: Text | None = Field(None, description="The job that has the scenario to simulate.")
    loop_count: Count | None = Field(
        None, ge=2, le=MAX_STATIONS, description="Which of the job's scenarios. Default: the selected one."
    )
    design: Design | None = None
    simulation: SimulationOptions | None = None

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.job_id is not None:
            spare = [key for key in ("design", "options") if getattr(self, key)]
            refuse(((key,), f"Leave {key!r} out: the job has its own.") for key in spare)
        elif self.loop_count is not None:
            refuse([(("loop_count",), "'loop_count' goes with 'job_id'. A design has its own.")])
        elif self.design is None:
            refuse([((), "Give the 'design' to simulate.")])
        return self

    def _sources(self) -> tuple[str, ...]:
        return "job_id", *super()._sources()


class ImportForm(ReadOptions):
    """The files of one plant, in any order, and what they do not say."""

    files: list[Annotated[bytes, Field(json_schema_extra={"format": "binary"})]] = Field(
        min_length=1, max_length=MAX_FILES, description="CSV, TSV, xlsx, xls, ods, JSON or LIF."
    )


class StoredInstance(InstanceSummary):
    """A stored instance, with its stations and flows."""

    instance: Instance


class Health(Output):
    """The process answers."""

    status: str = "ok"
    version: str
