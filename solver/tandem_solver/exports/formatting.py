"""Figures as people read them."""

from math import floor, log10

from tandem_solver.wording import money


def amount(value: float) -> str:
    """A length or a rate, to three significant digits or the nearest whole number."""
    return f"{value:,.0f}" if abs(value) >= 100 else f"{value:.3g}"


def abridged(value: float) -> str:
    """For an axis, which has room for about seven digits."""
    for power, suffix in (1e12, " tn"), (1e9, " bn"), (1e6, " M"):
        if value >= power:
            return f"{value / power:,.4g}{suffix}"
    return money(value, None)


def headroom(share: float | None) -> str:
    """By how much demand may grow, or must fall."""
    return "-" if share is None else f"{share:+,.1%}"


def shortened(text: str, length: int) -> str:
    """Cut in the middle, since long names tend to differ at their ends."""
    tail = length // 3
    return text if len(text) <= length else f"{text[: length - tail - 1]}…{text[-tail:]}"


def round_step(most: float) -> float:
    """The largest of 1, 2 or 5 times a power of ten that is at most this, for an axis or a scale bar."""
    power = 10.0 ** floor(log10(most))
    return max(step * power for step in (1, 2, 5) if step == 1 or step * power <= most)
