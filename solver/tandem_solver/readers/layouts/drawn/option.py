"""The reading option `draw_aisles`."""

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.findings import Report
from tandem_solver.readers.tables.stations import Site
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.wording import counted


def with_drawn_aisles(instance: Instance, sites: dict[str, Site], report: Report) -> Instance:
    from tandem_solver.readers.layouts.drawn.aisles import MOST_DETOUR, detour, drawn_aisles  # loads scipy

    if instance.aisles:
        raise InputError(
            Problem("--draw-aisles", "The plant has aisles already. Leave out the aisles or this option.")
        )
    rectangles = {name: site.rectangle for name, site in sites.items() if site.rectangle}
    drawn = drawn_aisles(instance, rectangles)
    assert drawn.aisles
    share = detour(drawn)
    size = f"{counted(len(drawn.aisles.nodes), 'node')} and {counted(len(drawn.aisles.edges), 'edge')}"
    around = f", along the borders of {counted(len(rectangles), 'rectangle')}" if rectangles else ""
    travel = (
        f"On these aisles the flows travel {abs(share):.1%} {'less' if share < -1e-06 else 'more'} than "
        "their rectilinear distance, |dx| + |dy|."
    )
    report.note("--draw-aisles", f"a grid of {size}{around}. {travel}")
    if share > MOST_DETOUR:
        report.warn("long_detours", "--draw-aisles", f"{travel} No shorter grid was found.")
    return drawn
