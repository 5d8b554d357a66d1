"""Figures that stand beside the tables and bear on their rates: working hours and the size of a load."""

from dataclasses import dataclass, field

from tandem_solver.readers.cells.units import HOURS, Period

PERIODS_BY_LENGTH = ["minute", "hour", "shift", "day", "week", "month", "quarter", "year"]


@dataclass(eq=False)
class Statement:
    label: str
    value: float
    place: str
    in_prose: bool = False  # found inside a sentence, which is less sure than a label with its value
    used: bool = False


@dataclass
class Stated:
    ratios: dict[tuple[str, str], Statement] = field(default_factory=dict)  # ("hour", "shift") is 8
    load_sizes: list[Statement] = field(default_factory=list)
    observed: tuple[Period, Statement] | None = None  # the time over which loads were counted

    def hours_in(self, period: str, hours_per_day: float | None) -> float | None:
        """By the shortest chain, such as days a year, shifts a day and hours a shift."""
        if known := HOURS.get(period) or (hours_per_day if period == "day" else None):
            return known
        for unit in PERIODS_BY_LENGTH:
            if (ratio := self.ratios.get((unit, period))) and (hours := self.hours_in(unit, hours_per_day)):
                ratio.used = True
                return ratio.value * hours
        return None
