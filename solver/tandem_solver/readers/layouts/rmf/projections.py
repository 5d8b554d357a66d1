"""Turns a level's coordinates into metres, as Open-RMF's own tools do."""

from itertools import combinations
from math import dist
from statistics import fmean

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.degrees import Projection, from_degrees
from tandem_solver.readers.layouts.layout import number
from tandem_solver.readers.layouts.rmf.levels import Entry, Level
from tandem_solver.schema.aisles.graph import Point

_MOST_FIDUCIALS = 50
_DISAGREEMENT = 1.2  # the largest scale over the smallest, from which it is warned of


def projection(
    building: Entry, levels: dict[str, Level], level: Level, report: Report
) -> tuple[Projection, str]:
    """The second is the unit, in words."""
    system = str(building.get("coordinate_system") or "reference_image")[:80]
    if system == "wgs84" and level.vertices:
        return from_degrees(next(iter(level.vertices.values()))), "degrees, as metres from its first vertex"
    if system == "cartesian_meters" or level.is_generated:
        return (lambda point: point), "metres"
    if system not in ("reference_image", "legacy"):
        detail = f"The coordinate system {system!r} cannot be read. Save it in cartesian_meters or wgs84."
        raise InputError(Problem(level.place, detail))
    reference = levels.get(str(building.get("reference_level_name")), next(iter(levels.values())))
    factor, shift = _placing(level, [reference, level, *levels.values()], report)

    def project(point: Point) -> Point:
        placed = factor * _upright(point) + shift
        return placed.real, placed.imag

    return project, f"pixels of {abs(factor):.6g} m, with y down"


def _placing(level: Level, bases: list[Level], report: Report) -> tuple[complex, complex]:
    """A factor that scales and turns pixels, and a shift. The first base that is measured and tied counts."""
    for base in bases:
        if not (scales := _measured_scales(base)):
            continue
        scale = fmean(scales)
        if fit := (1, 0) if base is level else _fit(level, base, report):
            _compare(scales, "The measurements disagree", "Their mean is used", base, report)
            if base is not level and (own := _measured_scales(level)):
                fault = "The level's measurements disagree with its fiducials"
                _compare([scale * abs(fit[0]), fmean(own)], fault, "The fiducials are used", level, report)
            return scale * fit[0], scale * fit[1]
    detail = "The level is in pixels, and no measurement gives their size. Add one in the traffic editor."
    raise InputError(Problem(level.place, detail))


def _measured_scales(level: Level) -> list[float]:
    """Metres in a pixel, by each measurement."""
    given = [(number(keys.get("distance")) or 0, dist(p, q)) for p, q, keys in level.lines("measurements")]
    return [metres / pixels for metres, pixels in given if metres > 0 and pixels > 1e-6]


def _fit(level: Level, base: Level, report: Report) -> tuple[complex, complex] | None:
    """Fiducials mark the same spots on two levels, and so lay the pixels of one over those of the other."""
    own, other = level.fiducials(), base.fiducials()
    names = sorted(own.keys() & other.keys())[:_MOST_FIDUCIALS]
    spots = [(_upright(own[name]), _upright(other[name])) for name in names]
    spans = [(here - one, there - two) for (here, there), (one, two) in combinations(spots, 2)]
    ratios = [here / there for here, there in spans if min(abs(here), abs(there)) > 1e-6]
    if not (heading := sum(ratio / abs(ratio) for ratio in ratios)):
        return None
    sizes = [abs(ratio) for ratio in ratios]
    _compare(sizes, "The distances between the fiducials disagree", "Their mean is used", level, report)
    factor = abs(heading) / heading / fmean(sizes)
    return factor, sum(there - factor * here for here, there in spots) / len(spots)


def _compare(scales: list[float], fault: str, outcome: str, level: Level, report: Report) -> None:
    if (spread := max(scales) / min(scales)) >= _DISAGREEMENT - 1e-9:
        message = (
            f"{fault}: one scale is {spread:,.2f} times another. {outcome}, so every length may be wrong. "
            "Check the measurements and fiducials in the traffic editor."
        )
        report.warn("scales_disagree", level.place, message)


def _upright(pixel: Point) -> complex:
    return complex(pixel[0], -pixel[1])
