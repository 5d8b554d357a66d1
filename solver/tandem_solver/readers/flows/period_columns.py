"""Finds periods in a list: a column that names each row's, or a column of rates for each."""

import re

from tandem_solver.readers.cells.qualifiers import PERIOD_NAME, qualifier_of
from tandem_solver.readers.cells.roles import Role
from tandem_solver.readers.cells.sheets import Exact, text
from tandem_solver.readers.cells.units import periods_in
from tandem_solver.readers.cells.working_hours import without_hours
from tandem_solver.readers.flows.rate_columns import best_ranked, numeric
from tandem_solver.readers.tables.cutting import Table
from tandem_solver.schema.limits import MAX_PERIODS

TEMPLATE_HEADER = "Period name"
_DAY = re.compile(
    r"(?i)\b(?:day|tag|jour|día)\b(?!\W*\w)"
)  # a shift only beside a night, and last in a header


def period_columns(table: Table) -> list[int]:
    """One value alone is a label and no period, unless the user says so."""
    found = []
    for column, title in enumerate(table.header):
        if table.use_of(column) or table.roles[column] is Role.IGNORE:
            continue
        if qualifier_of(title) == "period":
            names = {text(cell) for cell in table.values(column)} - {""}
            is_meant = (
                column in table.declared
                or title == TEMPLATE_HEADER
                or any(isinstance(name, Exact) for name in names)
            )
            # Under "Period", the cells "day" and "week" are the unit of each row's rate.
            is_unit = table.roles[column] is Role.UNIT and all(_is_unit(name) for name in names)
            if len(names) > (0 if is_meant else 1) and not is_unit:
                table.use(column, "period")
                found.append(column)
    return found


def _is_unit(name: str) -> bool:
    return bool(periods_in(name)) and not PERIOD_NAME.search(name) and not isinstance(name, Exact)


def period_rates(table: Table) -> dict[str, int]:
    """Each period's column, where the headers differ only in a year, a shift or a scenario."""
    declared = numeric(table, [column for column, role in table.declared.items() if role == "period"])
    named = numeric(table, table.having(Role.RATE))
    if len(declared) > 1 and not named:
        return {table.header[column]: column for column in declared}
    if "rate" in table.declared.values():
        return {}
    series: dict[str, dict[str, int]] = {}
    for column in sorted(named + numeric(table, table.having(None, Role.UNIT))):
        title = table.header[column]
        if found := PERIOD_NAME.search(title) or _DAY.search(title):
            rest = without_hours(title[: found.start()] + " " + title[found.end() :])
            series.setdefault(rest, {}).setdefault(found[0], column)
    best = set(best_ranked(table, named))
    for rest, columns in series.items():
        if 1 < len(columns) <= MAX_PERIODS and (best & set(columns.values()) or not (rest or named)):
            return columns
    return {}
