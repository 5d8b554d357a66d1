"""The unit of a drawing. Drawings often keep that of their template, so the floor's size has a say."""

import numpy as np

from tandem_solver.readers.cells.units import LENGTHS
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.dxf.entities import Cad, Item
from tandem_solver.readers.layouts.layout import WIDEST_FLOOR, in_metres

_UNIT_CODES = {1: "in", 2: "ft", 4: "mm", 5: "cm", 6: "m", 7: "km", 10: "yd", 14: "dm", 21: "ft"}
_POSSIBLE = 5.0, 5_000.0  # metres across. A unit that gives less or more is overruled
_USUAL = 15.0, 500.0  # a unit that gives less or more is doubted, if metres or millimetres would not


def unit_of(cad: Cad, lines: list[Item], report: Report) -> str:
    spots = np.array([spot[:2] for item in lines for part in item.parts for spot in part] or [(0, 0)])
    across, stated = float(np.ptp(spots, axis=0).max()), _UNIT_CODES.get(cad.unit_code)
    likely = "mm" if across > WIDEST_FLOOR else "m"

    def gives(unit: str, sizes: tuple[float, float]) -> bool:
        return sizes[0] <= in_metres(across, unit) <= sizes[1]

    def size_in(unit: str) -> str:
        return f"{in_metres(across, unit):,.4g} m across"

    taken = f"So {LENGTHS[likely].name} are assumed, which makes the drawing {size_in(likely)}."
    if not stated:
        doubt = f"The drawing states no unit. {taken}"
    elif stated != likely and not gives(stated, _POSSIBLE):
        doubt = f"The drawing states {LENGTHS[stated].name}, but then it would be {size_in(stated)}. {taken}"
    elif not gives(stated, _POSSIBLE) or (not gives(stated, _USUAL) and gives(likely, _USUAL)):
        doubt, likely = (
            f"The drawing is read in {LENGTHS[stated].name}, as it states, and is {size_in(stated)}.",
            stated,
        )
    else:
        return stated
    report.warn("assumed_unit", cad.name, f"{doubt} If that is wrong, pass --length-unit.")
    return likely
