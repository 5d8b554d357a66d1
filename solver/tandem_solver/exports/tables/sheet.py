"""What all tables share."""

from tandem_solver.schema.job.simulation import Estimate
from tandem_solver.workbook import Tab, Value

Row = list[Value]
Columns = dict[str, str | None]  # each header, with its number format

SHARE, AMOUNT, RATE, WHOLE = "0.0%", "0.00", "0.000", "#,##0"


def sheet(title: str, columns: Columns, rows: list[Row]) -> Tab:
    return Tab(title, [list(columns), *rows], {name: shape for name, shape in columns.items() if shape})


def spread(estimate: Estimate | None) -> Row:
    """The mean, and the two ends of its interval."""
    return [estimate.mean, estimate.low, estimate.high] if estimate else [None] * 3
