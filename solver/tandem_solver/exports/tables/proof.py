"""The table of both systems against the target."""

from tandem_solver.exports.proof.sizes import SHARED, TANDEM, Size, sizes
from tandem_solver.exports.tables.sheet import SHARE, WHOLE, Columns, Row, sheet, spread
from tandem_solver.schema.job.result import Result
from tandem_solver.workbook import Tab

_ANSWERS = {True: "yes", False: "no", None: None}


def proof_table(result: Result) -> Tab:
    columns: Columns = dict.fromkeys(("system", "vehicles", "verdict", "meets the target", "has the reserve"))
    columns |= dict.fromkeys(("on time", "95% interval from", "95% interval to"), SHARE)
    columns |= {"cost": WHOLE, "95% of loads within (s)": WHOLE, "busy": SHARE, "blocked": SHARE}
    rows: list[Row] = []
    for size in sizes(result):
        row: Row = [size.system, size.vehicles, _verdict(result, size)]
        row += [_ANSWERS[size.met], _ANSWERS[size.has_reserve], *spread(size.on_time)]
        seen = size.figures
        rows.append(row + ([seen.cost, seen.lead_time_p95, seen.busy, seen.blocked] if seen else [None] * 4))
    return sheet("Proof", columns, rows)


def _verdict(result: Result, size: Size) -> str | None:
    if not (result.verdict and size.in_verdict):
        return None
    if result.verdict.better == "level":
        return "level"
    return "better" if size.system == (TANDEM if result.verdict.better == "tandem" else SHARED) else "worse"
