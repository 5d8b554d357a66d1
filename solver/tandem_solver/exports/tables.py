"""A design as tables, for a workbook or for CSV. Figures are not rounded."""

import csv
from io import StringIO

from tandem_solver.errors import InputError, Problem
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.report.assumptions import assumptions
from tandem_solver.exports.verdict import alarms, headline, peaks, standing
from tandem_solver.workbook import Tab, Value, write_workbook

Row = list[Value]

_SHARE, _AMOUNT, _RATE = "0.0%", "0.00", "0.000"


def stations(plan: Plan) -> Tab:
    columns = {"station": None, "loop": None, "order": None} | dict.fromkeys(
        ("x (m)", "y (m)", "offset (m)"), _AMOUNT
    )
    rows: list[Row] = [
        [name, loop.id, order, *plan.frame.at[name], offset]
        for loop in plan.scenario.loops
        for order, (name, offset) in enumerate(zip(loop.stations, loop.offsets, strict=True), 1)
    ]
    return _sheet("Stations", columns, rows)


def workloads(plan: Plan) -> Tab:
    shares = "workload with transit", "own loads", "transit loads", "empty travel"
    zone = "zone workload", "zone loaded", "zone empty"
    columns = {"loop": None, "stations": None, "length (m)": _AMOUNT, "polling direction": None}
    rows: list[Row] = []
    for loop in plan.scenario.loops:
        routed = plan.network_loops.get(loop.id)
        transit: Row = [None] * 5
        if routed:
            transit = [routed.direction, routed.workload, routed.own, routed.transit, routed.empty]
        rows.append(
            [loop.id, len(loop.stations), loop.length, *transit, loop.workload, loop.loaded, loop.empty]
        )
    return _sheet("Workloads", columns | dict.fromkeys(shares + zone, _SHARE), rows)


def transfers(plan: Plan) -> Tab:
    columns = {"transfer": None, "length (m)": _AMOUNT, "rate (loads/h)": _RATE}
    for side in "12":
        columns |= {f"loop {side}": None} | {f"{name} {side} (m)": _AMOUNT for name in ("offset", "x", "y")}
    rows: list[Row] = []
    for transfer in plan.transfers:
        rows.append([transfer.id, transfer.length, transfer.rate])
        for end in transfer.ends:
            rows[-1] += [end.loop, end.offset, end.x, end.y]
    return _sheet("Transfers", columns, rows)


def routes(plan: Plan) -> Tab:
    columns = {
        "from": None,
        "to": None,
        "rate (loads/h)": _RATE,
        "handovers": None,
        "loops": None,
        "via": None,
    }
    joins = {transfer.id: [end.loop for end in transfer.ends] for transfer in plan.transfers}
    rows: list[Row] = []
    network = plan.scenario.network
    if network and not network.routes and plan.instance.rates():
        raise InputError(Problem("", "The result was fetched without its routes. Fetch it whole."))
    for route in network.routes if network else []:
        loops = [plan.loop_of[route.source]]
        for first, second in map(joins.__getitem__, route.via):
            loops.append(second if loops[-1] == first else first)
        rows.append(
            [route.source, route.target, route.rate, len(route.via), " > ".join(loops), " > ".join(route.via)]
        )
    return _sheet("Routes", columns, rows)


def write_xlsx(plan: Plan) -> bytes:
    sheets = [
        _summary(plan),
        stations(plan),
        workloads(plan),
        transfers(plan),
        routes(plan),
        _scenarios(plan),
    ]
    return write_workbook(sheets)


def write_csv(sheet: Tab) -> bytes:
    text = StringIO()
    csv.writer(text).writerows([_as_text(value) for value in row] for row in sheet.rows)
    # Excel misreads UTF-8 without a byte order mark, and some programs trip over one. ASCII needs none.
    return text.getvalue().encode("ascii" if text.getvalue().isascii() else "utf-8-sig")


def _as_text(value: Value) -> Value:
    """CSV has no types, so only an apostrophe keeps a spreadsheet from running a name as a formula."""
    return (
        f"'{value}" if isinstance(value, str) and value.lstrip().startswith(("=", "+", "-", "@")) else value
    )


def _summary(plan: Plan) -> Tab:
    rows = [
        ["Plant", plan.instance.name or ""],
        ["Recommendation", plan.result.summary],
        ["This design", headline(plan)],
        *(["Caution", alarm] for alarm in alarms(plan)),
        *(["Violation", violation.message] for violation in plan.scenario.violations),
        *(["Warning", warning.message] for warning in plan.result.warnings),
        *([topic, text] for topic, text in assumptions(plan.instance, plan.result)),
    ]
    return _sheet("Summary", {"topic": None, "statement": None}, [[*row] for row in rows])


def _scenarios(plan: Plan) -> Tab:
    objective = plan.result.options.objective
    basis = "with transit" if plan.result.options.transit else "zone"
    columns = {"vehicles": None, "verdict": None, "peak with transit": _SHARE, "zone peak": _SHARE}
    columns[f"objective ({objective}, {basis})"] = _SHARE if objective == "peak" else "0.000000"
    rows: list[Row] = [
        [scenario.loop_count, standing(plan.result, scenario), *peaks(scenario), scenario.value]
        for scenario in plan.result.scenarios
    ]
    return _sheet("Scenarios", columns, rows)


def _sheet(title: str, columns: dict[str, str | None], rows: list[Row]) -> Tab:
    return Tab(title, [list(columns), *rows], {name: shape for name, shape in columns.items() if shape})
