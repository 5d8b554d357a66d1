"""Which floor a job is on."""

from tandem_solver.floors.aisles.floor import AisleFloor
from tandem_solver.floors.floor import Floor
from tandem_solver.floors.open.floor import OpenFloor
from tandem_solver.plant.plant import Plant
from tandem_solver.schema.job.options import ResolvedOptions


def floor_of(plant: Plant, options: ResolvedOptions, *, every_aisle: bool = False) -> Floor:
    return (
        AisleFloor(plant, options, whole=every_aisle)
        if options.floor == "aisles"
        else OpenFloor(plant, options)
    )
