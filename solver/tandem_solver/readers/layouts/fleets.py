"""What the files of fleet managers say of the vehicle: Open-RMF's fleet files, and openTCS models."""

import re
from math import degrees
from typing import Any
from xml.etree.ElementTree import Element

from tandem_solver.errors import InputError, Problem
from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.layout import Fleet, number
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.parsing import parse
from tandem_solver.schema.plant.vehicle import FIGURES, HANDLING_KEYS, SIZE_KEYS, option_for

RMF_FLEET = re.compile(r"""(?<![^\r\n])["']?rmf_fleet["']? *:""")
# Attributes and properties of a vehicle, in millimetres and milliseconds. Those of the loopback driver,
# which simulates a vehicle, are the only place where a model has more than a speed and a size.
_OPENTCS = {
    "speed": "maxVelocity",
    "acceleration": "loopback:acceleration",
    "deceleration": "loopback:deceleration",
    **dict.fromkeys(HANDLING_KEYS, "loopback:operatingTime"),
    **{key: key for key in SIZE_KEYS},
}
_UNSET_SIZE = 1000  # millimetres: openTCS's default, and the placeholder in Tandem's own models


def rmf_fleet(name: str, document: Any) -> Fleet:
    """Each of its `limits` is a speed and an acceleration, in metres or radians. It is a circle."""
    fleet = document.get("rmf_fleet") if isinstance(document, dict) else None
    limits = fleet.get("limits") if isinstance(fleet, dict) else None
    if not isinstance(limits, dict) or "linear" not in limits:
        raise InputError(Problem(name, "This Open-RMF fleet has no linear limits, so it gives no vehicle."))
    figures = dict(zip(("speed", "acceleration"), _pair(name, limits, "linear"), strict=True))
    if "angular" in limits:
        figures["turn_rate"] = round(degrees(_pair(name, limits, "angular")[0]), 6)
    profile = fleet.get("profile") if isinstance(fleet, dict) else None
    if isinstance(profile, dict) and "footprint" in profile:
        if (radius := number(profile["footprint"])) is None:
            raise InputError(Problem(f"{name}, profile, footprint", "Give a radius in metres, such as 0.3."))
        figures |= dict.fromkeys(SIZE_KEYS, 2 * radius)
    return _checked(Fleet(name, figures))


def _pair(name: str, limits: dict[str, Any], key: str) -> list[float]:
    given = [*map(number, limits[key])] if isinstance(limits[key], list) else []
    if len(given) != 2 or None in given:
        detail = "Give a speed and an acceleration, as in [0.5, 0.75]."
        raise InputError(Problem(f"{name}, limits, {key}", detail))
    return [value for value in given if value is not None]


def opentcs_fleet(name: str, model: Element, report: Report) -> Fleet:
    """A figure that the vehicles differ in is the least favourable, so that too few are not bought."""
    vehicles = [_figures(_stated(vehicle)) for vehicle in model.iterfind("vehicle")]
    figures = {}
    for key in FIGURES:
        values = {one[key] for one in vehicles if key in one}
        if values:
            figures[key] = max(values) if key in HANDLING_KEYS + SIZE_KEYS else min(values)
        if len(values) > 1:
            worst = "largest" if key in SIZE_KEYS else "slowest"
            message = f"The vehicles differ in their {FIGURES[key].name}. The value of the {worst} is used."
            report.warn("several_vehicles", name, message)
    if all("tandem:loop" in _stated(vehicle) for vehicle in model.iterfind("vehicle")):
        # The driver needs a deceleration even where the plant left it at its default, the acceleration.
        figures = {
            k: v for k, v in figures.items() if (k, v) != ("deceleration", figures.get("acceleration"))
        }
    return _checked(Fleet(name, figures))


def _figures(stated: dict[str, str]) -> dict[str, float]:
    """Tandem's own models add what openTCS cannot hold, but an operating time that was edited comes first."""
    # A deceleration is written with a minus, and 0 stands for a value that was never set.
    figures = {key: abs(value) / 1000 for key, at in _OPENTCS.items() if (value := number(stated.get(at)))}
    own = {key: value for key in FIGURES if (value := number(stated.get(f"tandem:{key}"))) is not None}
    is_edited = abs(sum(own.get(key, 0) - figures.get(key, 0) for key in HANDLING_KEYS)) > 0.002
    return own | figures if is_edited else figures | own


def _stated(vehicle: Element) -> dict[str, str]:
    """The vehicle's attributes and properties, and its size if it was set. Old models have only a length."""
    keys = vehicle.attrib | {
        one.get("name", ""): one.get("value", "") for one in vehicle.iterfind("property")
    }
    for box in vehicle.iterfind("boundingBox"):
        keys |= box.attrib
    unset = {key for key in SIZE_KEYS if number(keys.get(key)) in (None, _UNSET_SIZE)}
    if "tandem:size" in keys:
        unset -= set(keys["tandem:size"].split())
    elif len(unset) < len(SIZE_KEYS):
        return keys
    return {key: value for key, value in keys.items() if key not in unset}


def _checked(fleet: Fleet) -> Fleet:
    for key, value in fleet.figures.items():
        try:
            parse(ReadOptions, {option_for(key): value})
        except InputError as error:
            place = f"{fleet.place}, the vehicle's {FIGURES[key].name} in {FIGURES[key].unit}"
            raise InputError(Problem(place, error.problems[0].detail)) from None
    return fleet
