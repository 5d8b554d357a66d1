"""The units in which data sheets give a vehicle's figures, as multiples of the instance's own."""

import re
from collections.abc import Callable
from math import degrees, tau

from tandem_solver.readers.cells.units import HOURS, LENGTHS, length_of, time_unit_in
from tandem_solver.readers.cells.vocabulary import PER, plain

_SPEEDS = {"mps": 1.0, "fpm": 0.00508, "fps": 0.3048, "mph": 0.44704, "kph": 1 / 3.6, "kmh": 1 / 3.6}
_GRAVITY = 9.80665
_ANGLES = {
    r"deg|degrees?|degres?|grad|grados?|gradi": 1.0,
    r"rad|radians?|radianes|radiant": degrees(1),
    r"revs?|revolutions?|r|u|umdrehungen|tr|tours?|vueltas|giri": degrees(tau),
}
_RPM = {"rpm": 6.0, "upm": 6.0, "1 min": 6.0, "dps": 1.0}
_TO_THE_MINUS = re.compile(r"(?<=[a-z])[ ·*.]?(s|min)\^?[-\u2212⁻]([12¹²])")


def spelt_out(written: str) -> str:
    """With letters for the signs in a unit, which would else be lost: 45°/s, m/s^2 and m·s⁻²."""
    written = _TO_THE_MINUS.sub(lambda found: f"/{found[1]}{'2' * (found[2] in '2²')}", written)
    return re.sub("[°º]", " deg", written).replace("^2", "2").replace("  ", " ")


def factor_of(unit: str, wanted: str) -> float | None:
    """What turns a figure in `unit` into one in `wanted`. None if they measure different things."""
    words = plain(spelt_out(unit).replace("/", " per "))
    return _READERS[wanted](re.sub(rf" (?:{PER}|an?) ", " ", words))


def _metres(words: str) -> float | None:
    length = LENGTHS.get(length_of(words) or "")
    return length and length.metres / length.units


def _seconds(words: str) -> float | None:
    hours = HOURS.get(time_unit_in(words) or "") if " " not in words else None
    return 60 if words == "mn" else hours and round(hours * 3600)


def _speed(words: str) -> float | None:
    length, _, time = words.partition(" ")
    metres, seconds = _metres(length), _seconds(time)
    return metres / seconds if metres and seconds else _SPEEDS.get(words)


def _acceleration(words: str) -> float | None:
    if found := re.fullmatch(r"(\w+ (\w+)) (?:2|squared|carree?|(\w+))", words):
        speed, seconds = _speed(found[1]), _seconds(found[3] or found[2])
        return speed / seconds if speed and seconds else None
    return _GRAVITY if words == "g" else None


def _turn_rate(words: str) -> float | None:
    angle, _, time = words.partition(" ")
    size = next((size for spelling, size in _ANGLES.items() if re.fullmatch(spelling, angle)), None)
    seconds = _seconds(time)
    return size / seconds if size and seconds else _RPM.get(words)


_READERS: dict[str, Callable[[str], float | None]] = {
    "m": _metres,
    "s": _seconds,
    "m/s": _speed,
    "m/s²": _acceleration,
    "°/s": _turn_rate,
}
