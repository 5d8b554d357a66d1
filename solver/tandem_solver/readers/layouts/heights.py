"""A design lies on one floor. Aisles on several are refused, unless the option `layout` picks one."""

from collections import Counter
from collections.abc import Iterable

from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.cells.station_names import product_key
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.layout import Layout
from tandem_solver.readers.tables.station_table import LOWEST_STOREY, storeys
from tandem_solver.wording import counted

ALL_FLOORS = "all"
_MOST_LISTED = 20


def floors_at(heights: list[float], place: str, report: Report) -> list[str]:
    """The floor of each height in metres. A ramp in small steps leaves no gap to tell two floors by."""
    floors = storeys([round(height, 3) + 0.0 for height in heights] or [0.0])[: len(heights)]
    if len(set(floors)) == 1 and (rise := max(heights) - min(heights)) >= LOWEST_STOREY:
        message = f"The aisles differ by {rise:g} m in height, but are read as one level floor."
        report.warn("several_heights", place, message)
    return floors


def chosen_floor(
    floors: Iterable[str], noun: str, wanted: str | None, place: str, report: Report
) -> str | None:
    """Of the floors of so many lines or nodes, the one to read. None where all are read as one."""
    if len(counts := Counter(floors)) < 2:
        return None
    report.choices["layout"] = [*list(counts)[:_MOST_LISTED], ALL_FLOORS]
    spellings = {ALL_FLOORS: None} | {product_key(floor): floor for floor in counts}
    if wanted is not None and product_key(wanted) in spellings:
        return spellings[product_key(wanted)]
    sizes = (f"{quoted(floor)} ({counted(count, noun)})" for floor, count in counts.items())
    fault = "and loops cannot change floors" if wanted is None else f"but none is called {wanted!r}"
    detail = (
        f"The {noun}s are on several floors or heights, {fault}. Pick one with --layout: {listed(sizes)}. "
        f"If they share one floor, pass --layout {ALL_FLOORS}."
    )
    report.refuse(place, detail)
    return None


def keep_floor(layout: Layout, wanted: str | None, place: str, report: Report) -> None:
    """Leaves the edges of one floor. The other nodes stay known, since flows may name their stations."""
    floors = layout.floors
    layout.has_floors = len(set(floors.values())) > 1
    if (floor := chosen_floor(floors.values(), "node", wanted, place, report)) is None:
        layout.floors = {}
        return
    layout.elsewhere = {node for node, own in floors.items() if own != floor}
    ramps = [link.label for link in layout.links if sum(end in layout.elsewhere for end in link[:2]) == 1]
    if ramps:
        message = f"Edges that lead to another floor are left out: {listed(ramps)}."
        report.warn_of_gap("edges_to_other_layouts", layout.place, message)
    layout.links = [link for link in layout.links if layout.elsewhere.isdisjoint(link[:2])]
