"""The option `length_unit`, for formats that are in metres by their standard but not in every file."""

from tandem_solver.readers.cells.units import LENGTHS
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import FASTEST, WIDEST_FLOOR, Layout, Line, in_metres


def rescale(layout: Layout, unit: str, tables_take_it: bool, report: Report) -> None:
    """The option may be meant for the tables beside the layout, which then keeps a size that is plausible."""
    spots = [*layout.nodes.values(), *(site.position for site in layout.sites if site.position)]
    across = max((max(axis) - min(axis) for axis in zip(*spots, strict=True)), default=0)
    if tables_take_it and across <= WIDEST_FLOOR:
        report.note(layout.place, "stays in metres, since --length-unit is applied to the tables.")
        return

    def scaled(line: Line) -> Line:
        return [(in_metres(x, unit), in_metres(y, unit)) for x, y in line]

    layout.nodes = dict(zip(layout.nodes, scaled([*layout.nodes.values()]), strict=True))
    layout.backdrop = [*map(scaled, layout.backdrop)]
    for site in layout.sites:
        site.position = site.position and scaled([site.position])[0]
    layout.links = [
        link._replace(
            points=tuple(scaled([*link.points])),
            length=link.length and in_metres(link.length, unit),
            speed=in_metres(link.speed, unit) if link.speed and link.speed > FASTEST else link.speed,
        )
        for link in layout.links
    ]
    layout.pair_directions()  # two curves that lay a few millimetres apart had seemed metres apart
    layout.kind = layout.kind.removesuffix(" in metres")
    report.note(
        layout.place,
        f"its lengths are read as {LENGTHS[unit].name} instead of metres, because of --length-unit.",
    )
