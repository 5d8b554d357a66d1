"""Names what a drawing holds that may be an aisle and is not read."""

from collections import Counter
from collections.abc import Iterable

from tandem_solver.readers.cells.sheets import quoted
from tandem_solver.readers.findings import Report, listed
from tandem_solver.readers.layouts.dxf.entities import Cad, Item
from tandem_solver.wording import counted

_ANNOTATIONS = {"DIMENSION", "ARC_DIMENSION", "LEADER", "MULTILEADER", "TOLERANCE", "IMAGE", "WIPEOUT"}


def report_missing_parts(cad: Cad, asked: str | None, report: Report) -> None:
    """These may hold aisles or stations, whichever layer is read. `asked` is the option `layer`."""
    if files := sorted({item.text for item in cad.shown("reference", cad.layers)}):
        reason = (
            f"the drawing has external references to {listed(map(quoted, files))}. If they hold aisles or "
            "stations, bind them in CAD and save the drawing again"
        )
        report.skip(cad.name, reason, warn=True)
    hidden = [layer for layer, items in cad.layers.items() if layer.casefold() in items[0].hidden_by]
    if hidden := [layer for layer in hidden if not asked or layer.casefold() not in asked.casefold()]:
        report.skip(cad.name, f"layers that are frozen or switched off ({listed(map(quoted, hidden))})")
    if cad.lost_blocks:
        reason = f"{counted(cad.lost_blocks, 'block')} that the drawing uses but does not hold"
        report.skip(cad.name, reason, warn=True)


def report_left_out(cad: Cad, layers: list[str], place: str, report: Report) -> None:
    """On the layers of the aisles."""
    lines, others = cad.shown("line", layers, layers), cad.shown("other", layers, layers)
    if faulty := cad.shown("faulty", layers, layers):
        report.warn_of_gap("not_read", place, f"Not read: {kinds_of(faulty)} with faulty coordinates.")
    if shapes := [item for item in others if item.kind not in _ANNOTATIONS]:
        message = f"Not read: {kinds_of(shapes)}. If that is an aisle, draw a line along its middle."
        report.warn_of_gap("not_read", place, message)
    if annotations := [item for item in others if item.kind in _ANNOTATIONS]:
        report.note(place, f"Not read: {kinds_of(annotations)}.")
    if hidden := sum(item.use == "line" for layer in layers for item in cad.layers[layer]) - len(lines):
        report.note(place, f"Not read: {counted(hidden, 'line')} that CAD hides, as invisible or frozen.")
    if multilines := [item for item in lines if item.kind == "MLINE"]:
        report.note(place, f"{kinds_of(multilines)} read as a single line through its vertices.")
    if clipped := sum(item.is_clipped for item in lines):
        message = f"Clipped blocks are read whole ({counted(clipped, 'line')}), also where CAD hides them."
        report.warn("clipped_blocks", place, message)


def kinds_of(items: Iterable[Item]) -> str:
    return listed(
        f"{count:,} {kind[:40]}" for kind, count in Counter(one.kind for one in items).most_common()
    )
