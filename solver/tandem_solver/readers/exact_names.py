"""Finds the names that a reader of tables would tidy, or would take for something else."""

from collections import Counter

from tandem_solver.readers.cells.numbers import is_nothing
from tandem_solver.readers.cells.roles import role_of
from tandem_solver.readers.cells.sheets import formula_fault, is_comment, tidy
from tandem_solver.readers.cells.station_names import loosely
from tandem_solver.readers.cells.vocabulary import is_corner
from tandem_solver.readers.tables.settings import is_setting
from tandem_solver.schema.plant.instance import Instance


def exact_names(instance: Instance) -> list[str]:
    hubs = {station.dock_of for station in instance.stations if station.dock_of}
    names: list[str | None] = [station.id for station in instance.stations]
    names += [*hubs, *(period.name for period in instance.periods)]
    for routings in (instance.routings, *(period.routings for period in instance.periods)):
        names += [routing.product for routing in routings]
    if aisles := instance.aisles:
        names += [node.id for node in aisles.nodes]
        names += [name for edge in aisles.edges for name in (edge.id, edge.back_id)]
    distinct = set(filter(None, names))
    exact = {name for name in distinct if _is_changed(name) or _is_label(name)}
    spellings = Counter(map(loosely, hubs))
    exact |= {hub for hub in hubs if spellings[loosely(hub)] > 1}
    # It takes two kinds of title, such as From and To, to make a row look like a header.
    roles = {name: role for name in distinct if (role := role_of(name))}
    if len(set(roles.values())) > 1:
        exact |= roles.keys()
    settings = (instance.name, instance.costs and instance.costs.currency)
    return sorted(exact | {name for name in settings if name and (_is_changed(name) or is_setting(name))})


def _is_changed(name: str) -> bool:
    return tidy(name) != name or not name.isprintable() or is_nothing(name) or bool(formula_fault(name))


def _is_label(name: str) -> bool:
    return is_corner(name) or is_comment(name) or is_setting(name)
