"""Reads cells as amounts per hour: rates, counts over some hours, and intervals."""

import re

from tandem_solver.readers.cells.decimal_marks import Figures
from tandem_solver.readers.cells.measures import ASSUMED, settle_unit, unit_column
from tandem_solver.readers.cells.numbers import is_nothing, numeral, why_no_number
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Cell, quoted, text
from tandem_solver.readers.cells.times import clock_hours
from tandem_solver.readers.cells.units import (
    DATED,
    HOURS,
    SCALED,
    Period,
    is_count,
    names_unknown_period,
    periods_in,
    time_unit_in,
)
from tandem_solver.readers.cells.vocabulary import FLOW, LOADS, is_corner, plain
from tandem_solver.readers.cells.working_hours import hours_of_period
from tandem_solver.readers.context import Context
from tandem_solver.readers.tables.cutting import Row, Table
from tandem_solver.readers.tables.labels import label_of
from tandem_solver.schema.limits import MAX_RATE

# Under these headers the figures may be per hour already, however long the count took.
WORDED_AS_RATE = re.compile(
    r"\b(?:\w*rate|freq\w*|\w*frequenz|debit|cadence|taux|tasa|frecuencia|throughput)\b"
)
_BARE_HOURS = re.compile(r"(?:period |no of |anzahl )?(?:hours|hrs|stunden|heures|horas)|period h")


def working_hours(period: str, context: Context, place: str, subject: str) -> float | None:
    """The hours in a period, from a flag or else from the files. Refused where neither gives them."""
    if period in HOURS:
        return HOURS[period]
    options = context.options
    option = "hours_per_day" if period == "day" else "hours_per_period"
    if hours := getattr(options, option):
        context.used_options.add(option)
        if period != "day":
            context.long_period = context.long_period or period
        if period not in ("day", context.long_period):
            detail = f"Rates per {period} and per {context.long_period} cannot be mixed. Convert one of them."
            context.report.refuse(place, detail)
        return float(hours)
    if hours := context.stated.hours_in(period, options.hours_per_day):
        if hours != context.stated.hours_in(period, None):
            context.used_options.add("hours_per_day")
        return hours
    context.report.refuse(
        place,
        f"{subject}, and its working hours are not known. "
        f"Give the hours per {period} with --{option.replace('_', '-')}.",
    )
    return None


class Durations:
    """Reads a column of lengths of time as working hours. The unit is in the header or in the cells."""

    def __init__(self, table: Table, context: Context, column: int, unit: str | None = None) -> None:
        self._table, self._context, self._column = table, context, column
        self._unit = unit or time_unit_in(table.header[column])
        self._unit_column = None if self._unit else unit_column(table, column, time_unit_in)
        self.figures = Figures(table, context)

    def hours(self, row: Row) -> float | None:
        table, column, cell = self._table, self._column, row.cells[self._column]
        place = table.place(max(table.top, 0), column)
        if (hours := clock_hours(cell)) is None:
            if (found := self.figures.read(row, column)) is None:
                return None
            written = found[1] or ("" if self._unit_column is None else text(row.cells[self._unit_column]))
            if (unit := time_unit_in(written) if written else self._unit) is None:
                detail = (
                    f"The unit of time in {table.label(column)} is not known. Add it to the header, as (min)."
                )
                self._context.report.refuse(place, detail)
                return None
            if not (each := working_hours(unit, self._context, place, f"These times are given in {unit}s")):
                return None
            hours = found[0] * each
        if hours < 1e-9:
            self.figures.refuse(row, column, f"A length of time must be above 0; got {quoted(cell)}.")
            return None
        return hours


class Intervals:
    """Reads the time from one load to the next as a rate. A dash means that none comes."""

    def __init__(self, table: Table, context: Context, column: int) -> None:
        self._durations = Durations(table, context, column)
        self.figures = self._durations.figures
        self.description = "as the time from one to the next"

    def read(self, row: Row, column: int) -> float | None:
        if is_nothing(row.cells[column]):
            return 0.0
        hours = self._durations.hours(row)
        return hours and float(f"{1 / hours:.14g}")  # so that 24 minutes give exactly 2.5


class Rates:
    """Reads cells as amounts per hour, in the unit that the header of `column` names. A dash is zero."""

    def __init__(self, table: Table, context: Context, column: int) -> None:
        self._table, self._context, self._column = table, context, column
        self._place = table.place(max(table.top, 0), column)
        header = table.wording(column)
        self._hours_column = _hours_column(table, context, header)
        period, self._source = (None, "") if self._hours_column else self._settle(header)
        self._period = period or Period("hour")
        self._unit_column = unit_column(table, column, periods_in)
        self._is_assumed = self._source == ASSUMED
        self._hours: dict[Period, float | None] = {}
        self._known: dict[Cell, float] = {"": 0.0}
        self.figures = Figures(table, context, large=self._period.name in ("month", "quarter", "year"))
        if scaled := next(filter(SCALED.search, [header, *table.titles[:1]]), None):
            detail = (
                f"{quoted(scaled)} suggests that the figures are scaled, for example in thousands. "
                "Write the rates in full, and change that text."
            )
            context.report.refuse(self._place, detail)
        if self._is_assumed and self._unit_column is None:
            self._doubt(header)

    def _settle(self, header: str) -> tuple[Period | None, str]:
        table, context = self._table, self._context
        option, observed = context.options.rate_unit, context.stated.observed
        if observed and not option and not periods_in(header):
            observed[1].used = True
            period, source = observed[0], f"from {quoted(observed[1].label)}"
        else:
            given = Period(option) if option else None
            found, source = settle_unit(table, context, header, periods_in, "rate_unit", given)
            if found is None:
                return None, source
            period = found
        if period.times != 1 and not periods_in(header) and WORDED_AS_RATE.search(plain(header)):
            message = (
                f"{quoted(header)} is read as a count over {period} ({source}). "
                "If it is per hour already, pass --rate-unit hour."
            )
            context.report.warn("unit_from_note", table.name, message)
        return period, source

    def _doubt(self, header: str) -> None:
        report = self._context.report
        # A chart's corner may be "From/To" in any language.
        is_rate = self._column in self._table.figures or (
            FLOW.search(plain(header)) and not is_corner(header)
        )
        if is_rate and names_unknown_period(header):
            detail = f"The period in {quoted(header)} is not known. Write it as loads/h, or pass --rate-unit."
            report.refuse(self._place, detail)
        elif DATED.search(header):
            message = f"{quoted(header)} is read as per hour. If it is a sum over time, pass --rate-unit."
            report.warn("unknown_unit", self._table.name, message)
            self._is_assumed = False

    @property
    def description(self) -> str:
        if self._hours_column:
            return f"over the time in column {self._table.label(self._hours_column[0])}"
        periods = self._hours or {self._period: None}
        source = self._source if list(periods) == [self._period] else "from the cells"
        worded = (f"{p}" if p.name in HOURS or not h else f"{p} of {h:g} hours" for p, h in periods.items())
        return f"per {' and per '.join(worded)} ({source})"

    def read(self, row: Row, column: int) -> float | None:
        cell = row.cells[column]
        is_alike_in_all_rows = self._unit_column is None and self._hours_column is None
        if is_alike_in_all_rows and (known := self._known.get(cell)) is not None:
            return known
        if is_nothing(cell):
            return 0.0
        if (found := self.figures.read(row, column)) is None:
            return None
        amount, suffix = found
        unit = suffix or ("" if self._unit_column is None else text(row.cells[self._unit_column]))
        own = periods_in(unit, bool(suffix)) if unit else set()
        if len(own) != 1 and unit and not is_count(unit):
            fault = why_no_number(cell)
        elif amount < 0:
            fault = f"A rate cannot be negative; got {quoted(cell)}."
        elif not amount and self._hours_column:
            return 0.0
        elif not (hours := self._hours_in(own.pop()) if len(own) == 1 else self._hours_of(row)):
            return None
        elif (rate := amount / hours) > MAX_RATE:
            fault = f"{rate:g} an hour is over the limit of {MAX_RATE:g}."
        else:
            self._known[cell] = rate
            return rate
        self.figures.refuse(row, column, fault)
        return None

    def _hours_of(self, row: Row) -> float | None:
        """For a cell that has no period of its own."""
        if self._hours_column:
            return self._hours_column[1].hours(row)
        if self._is_assumed:
            self._is_assumed = False
            message = (
                "No period is given for the rates, so they are assumed to be per hour. "
                "For another period, pass --rate-unit."
            )
            if title := next(
                (t for t in self._table.titles if re.search(r"\d", t) and time_unit_in(t)), None
            ):
                message += f" The title {quoted(title)} is not read as a period."
            self._context.report.warn("assumed_unit", self._table.name, message)
        return self._hours_in(self._period)

    def _hours_in(self, period: Period) -> float | None:
        if period not in self._hours:
            source = "" if self._source in (ASSUMED, "") else f" ({self._source})"
            subject = f"The rates are per {period.name}{source}"
            hours = self._own_hours(period.name) or working_hours(
                period.name, self._context, self._place, subject
            )
            self._hours[period] = hours and hours * period.times
        return self._hours[period]

    def _own_hours(self, period: str) -> float | None:
        """The working hours that the header or a title gives the period, unless a flag replaces them."""
        table, options = self._table, self._context.options
        titles = [
            title for title in table.titles if period in (time_unit_in(word) for word in plain(title).split())
        ]
        for label in [table.wording(self._column), *titles]:
            if hours := hours_of_period(label, period):
                flag = options.hours_per_day if period == "day" else options.hours_per_period
                if flag and flag != hours:
                    message = (
                        f"{quoted(label)} gives {hours:g} hours, but your option gives {flag:g}. "
                        "The option is used."
                    )
                    self._context.report.warn("unit_conflict", table.name, message)
                return None if flag else hours
        return None


def _hours_column(table: Table, context: Context, header: str) -> tuple[int, Durations] | None:
    """The column that gives each row's count its own length of time: "Hours observed", "Hours per shift"."""
    periods = periods_in(header)
    for column, title in enumerate(table.header if table.kind != "chart" else ()):
        label, role, unit = label_of(title), table.roles[column], None
        if role is Role.IGNORE or table.use_of(column) not in (None, "hours"):
            continue
        is_bare = bool(_BARE_HOURS.fullmatch(plain(title))) and bool(LOADS.search(plain(header)))
        if label and label.key == "ratio":
            fits, unit = periods == {Period(label.ratio[1])}, label.ratio[0]
        elif column in table.declared:
            fits = role is Role.HOURS and not periods & set(map(Period, HOURS))
        else:
            fits = not periods and not context.options.rate_unit and (role is Role.HOURS or is_bare)
        if fits and any(numeral(cell) or clock_hours(cell) for cell in table.whole.values(column)):
            table.use(column, "hours")
            if (
                not periods
                and column not in table.declared
                and (is_bare or WORDED_AS_RATE.search(plain(header)))
            ):
                message = (
                    f"{quoted(header)} is read as a count over the time in {table.label(column)}. "
                    f"If that is wrong, pass {table.ask(column, 'ignore')}."
                )
                context.report.warn("hours_column", table.name, message)
            return column, Durations(table, context, column, unit)
    return None
