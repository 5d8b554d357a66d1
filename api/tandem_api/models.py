"""The bodies that only the HTTP API has. The rest are the solver's and the store's."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from tandem_solver.readers.limits import MAX_FILES
from tandem_solver.schema.aisles.graph import Aisles, Lanes
from tandem_solver.schema.base import Coordinate, Count, Id, Input, Number, Output, Switch, Text, refuse
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.simulation import SimulationOptions
from tandem_solver.schema.limits import MAX_EDGES, MAX_STATIONS
from tandem_solver.schema.plant.backdrop import Backdrop
from tandem_solver.schema.plant.instance import Costs, Instance, Station
from tandem_solver.schema.plant.vehicle import Vehicle
from tandem_store.views import InstanceSummary

PRINTABLE = r"^[^\x00-\x1f\x7f]*$"


class MovedStation(Input):
    """A station's new place: `x` and `y`, a `node` of the aisles, or both."""

    id: Id
    x: Coordinate | None = Field(None, description="Default: the position of the node.")
    y: Coordinate | None = None
    node: Id | None = Field(None, description="Default: the nearest point of the aisles.")

    @model_validator(mode="after")
    def _check_place(self) -> Self:
        if (self.x is None) != (self.y is None) or (self.x is None and self.node is None):
            refuse([((), "Give both 'x' and 'y', or a 'node'.")])
        return self


class InstanceChanges(Input):
    """Each key replaces that key of the stored instance, and null removes it.

    `demand_factor`, `closed_edges`, `moved_stations`, `draw_aisles` and `lanes` are applied after that.
    """

    name: Text | None = None
    metric: Literal["rectilinear", "euclidean"] | None = None
    vehicle: Vehicle | None = None
    costs: Costs | None = None
    stations: list[Station] = Field([], max_length=MAX_STATIONS, fail_fast=True)
    aisles: Aisles | None = Field(
        None, description="New aisles. Without `stations`, the stored stations are joined to them."
    )
    backdrop: Backdrop | None = None
    demand_factor: Number = Field(1.0, gt=0, le=1e6, description="Multiplies every rate, in every period.")
    closed_edges: list[Annotated[Count, Field(ge=0)]] = Field(
        [], max_length=MAX_EDGES, fail_fast=True, description="Indices of edges to take out of the aisles."
    )
    moved_stations: list[MovedStation] = Field([], max_length=MAX_STATIONS, fail_fast=True)
    draw_aisles: Switch = Field(False, description="Draw a grid of aisles. It replaces any existing aisles.")
    lanes: Lanes | None = Field(None, description="Give every aisle 1 or 2 lanes.")


class WorkRequest(Input):
    """What every request for work has."""

    instance_id: Text | None = Field(None, description="A stored instance. Give this or `instance`.")
    instance: Instance | None = Field(
        None, description="An instance for this job only. It is deleted with the job."
    )
    changes: InstanceChanges | None = Field(
        None, description="Changes to the stored instance, for this request only."
    )
    options: Options | None = None
    reference: Text | None = Field(
        None, description="Your own id for the job, so that you can find it later."
    )
    callback_url: Annotated[str, Field(max_length=2000, pattern=PRINTABLE)] | None = Field(
        None, description="Gets a signed webhook when the job ends. The operator must allow its host."
    )

    @model_validator(mode="after")
    def _check_sources(self) -> Self:
        given = [key for key in self._sources() if getattr(self, key) is not None]
        if len(given) != 1:
            choices = " or ".join(map(repr, self._sources()))
            refuse([((given[-1],) if given else (), f"Give exactly one of {choices}.")])
        if self.changes and self.instance_id is None:
            refuse([(("changes",), "'changes' needs an 'instance_id'.")])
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
        None, ge=1, le=MAX_STATIONS, description="Which of the job's scenarios. Default: the selected one."
    )
    design: Design | None = None
    simulation: SimulationOptions | None = None

    @model_validator(mode="after")
    def _check_form(self) -> Self:
        if self.job_id is not None:
            spare = [key for key in ("design", "options") if getattr(self, key)]
            refuse(((key,), f"Leave {key!r} out: the job has its own.") for key in spare)
        elif self.loop_count is not None:
            refuse([(("loop_count",), "'loop_count' needs a 'job_id'. With a 'design', leave it out.")])
        elif self.design is None:
            refuse([((), "Give the 'design' to simulate.")])
        return self

    def _sources(self) -> tuple[str, ...]:
        return "job_id", *super()._sources()


class ImportForm(ReadOptions):
    """The files of one plant, in any order, and what they do not say."""

    files: list[Annotated[bytes, Field(json_schema_extra={"format": "binary"})]] = Field(
        min_length=1, max_length=MAX_FILES, description="Tables, workbooks, JSON or a layout."
    )


class StoredInstance(InstanceSummary):
    """A stored instance, with its stations and flows."""

    instance: Instance


class Health(Output):
    """The process answers."""

    status: str = "ok"
    version: str
