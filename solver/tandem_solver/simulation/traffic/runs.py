"""The arithmetic of `motion/kinematics.py` for one run from rest to rest, as the kernels need it."""

import math

from tandem_solver.kernels.arrays import Record
from tandem_solver.kernels.compiled import inner


@inner
def run_seconds(motion: Record, metres: float, steady: float) -> float:
    if not motion.ramp or not steady:
        return steady
    speed = metres / steady
    if speed * speed * motion.ramp > metres:
        return 2 * math.sqrt(metres * motion.ramp)
    return float(steady + speed * motion.ramp)


@inner
def second_at(motion: Record, come: float, steady: float, seconds: float) -> float:
    """When a run of so many steady and true seconds has come this far, in steady seconds."""
    ramps = min(2 * (seconds - steady), seconds)
    if ramps <= 0:
        return come
    top = steady / (seconds - ramps / 2)
    rising, falling = ramps * motion.rising, ramps * (1 - motion.rising)
    if come < top * rising / 2:
        return math.sqrt(2 * come * rising / top)
    if steady - come < top * falling / 2:
        return seconds - math.sqrt(2 * max(steady - come, 0.0) * falling / top)
    return float(rising / 2 + come / top)


@inner
def least_delay(motion: Record, come: float) -> float:
    """By how much speeding up has delayed any run that has come so many steady seconds."""
    delay = motion.slowest * motion.ramp * motion.rising
    return float(delay if come >= delay else 2 * math.sqrt(come * delay) - come)


@inner
def turn_seconds(motion: Record, link: Record, following: Record) -> float:
    """On the spot between two links. 0 where the vehicle drives through."""
    angle = abs(following.leaves - link.arrives)
    angle = min(angle, 360 - angle)
    return float(angle * motion.turn_seconds) if angle > motion.corner else 0.0
