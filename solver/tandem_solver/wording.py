"""Phrases that messages share."""

from collections.abc import Sequence


def listed(names: Sequence[str], most: int = 6) -> str:
    """'A', 'A and B', 'A, B and C', or the first few and how many more."""
    shown = [*names[: most - 1], f"{len(names) - most + 1:,} more"] if len(names) > most else list(names)
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def spot(x: float, y: float) -> str:
    """A place on the floor. It follows the ids of nodes in a message, for readers who never see those."""
    return f"(x {round(x, 2) + 0.0:.10g}, y {round(y, 2) + 0.0:.10g})"


def percent(share: float, limit: float | None = None, digits: int = 1) -> str:
    """A share in per cent, with more digits where rounding would hide which side of the limit it is on."""
    if limit is not None:
        while digits < 6 and (round(share * 100, digits) > round(limit * 100, 9)) != (share > limit):
            digits += 1
    return f"{share * 100:,.{digits}f}%"


def setting_percent(share: float) -> str:
    """A share that the user chose, with just the digits that it has."""
    return f"{share * 100:.10g}%"


def duration(seconds: float) -> str:
    if seconds < 120:
        return f"{seconds:.0f} s"
    return f"{seconds / 60:.1f} min" if seconds < 7200 else f"{seconds / 3600:,.1f} h"


def minutes(count: float) -> str:
    """A time that the user chose."""
    return f"{count:,.10g} minute{'' if count == 1 else 's'}"


def money(value: float, currency: str | None) -> str:
    """Whole units, unless prices are so small that they must be in thousands or millions."""
    figure = f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.4g}"
    return f"{figure} {currency}" if currency else figure
