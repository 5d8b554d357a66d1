"""Tables as CSV, and all of them as a workbook."""

import re
from functools import cache
from unicodedata import is_normalized

from tandem_solver.exports import simulated
from tandem_solver.exports.assumptions import assumptions, origin
from tandem_solver.exports.comparison import against_shared_fleet, figures_of
from tandem_solver.exports.plain_words import plainly
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.proof.terms import terms
from tandem_solver.exports.proof.words import NO_TARGET, of_design
from tandem_solver.exports.risks import risks
from tandem_solver.exports.tables import design
from tandem_solver.exports.tables.proof import proof_table
from tandem_solver.exports.tables.routing import routing_table, rows_needed
from tandem_solver.exports.tables.sheet import AMOUNT, SHARE, WHOLE, Columns, Row, sheet
from tandem_solver.exports.tables.simulation import flow_table, simulation_tables
from tandem_solver.exports.verdict import alarms, cost_in_parts, headline, standing
from tandem_solver.exports.work import work_of
from tandem_solver.formula_guard import guarded
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.workbook import Tab, write_workbook

_NEEDS_QUOTES = re.compile(r'[,"\r\n]|^ | $|  ')
_MOST_ROUTING_ROWS = 20_000  # in a workbook, which takes seconds to write that many


def write_csv(table: Tab) -> bytes:
    field = cache(_field)
    text = "".join(
        ",".join(
            field(value) if isinstance(value, str) else "" if value is None else str(value) for value in row
        )
        + "\r\n"
        for row in table.rows
    )
    # Excel misreads UTF-8 without a byte order mark, and some programs trip over one. ASCII needs none.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _field(name: str) -> str:
    """Quotes also tell our reader that odd spaces and marks are meant. `csv` cannot quote chosen cells."""
    text = guarded(name)
    if _NEEDS_QUOTES.search(name) or not name.isprintable() or not is_normalized("NFC", name):
        return '"' + text.replace('"', '""') + '"'
    return text


def write_xlsx(plan: Plan, simulation: Simulation | None) -> bytes:
    tables = [
        _summary(plan, simulation),
        design.stations(plan),
        design.workloads(plan),
        design.transfers(plan),
        design.routes(plan),
        _scenarios(plan),
        routing_table(plan, planned_only=_has_too_many_ways(plan)),
    ]
    if len(plan.networks) > 1:
        tables.append(design.periods(plan))
    if simulation:
        tables += simulation_tables(plan.instance, simulation)
    if plan.result.options.target:
        tables.append(proof_table(plan.result))
    if plan.scenario.proof:
        tables.append(flow_table("Slowest flows", plan.scenario.proof.slowest_flows))
    if work_of(plan.scenario) is not None:
        tables.append(design.changes(plan))
    return write_workbook(tables)


def _has_too_many_ways(plan: Plan) -> bool:
    return rows_needed(plan) > _MOST_ROUTING_ROWS


def _summary(plan: Plan, simulation: Simulation | None) -> Tab:
    result, cautions = plan.result, alarms(plan)
    rows: list[Row] = [
        ["Plant", plan.instance.name or ""],
        ["Recommendation", plainly(result.summary)],
        ["This design", headline(plan)],
    ]
    rows += [["Edit", edit] for edit in result.options.edits]
    rows += [["Caution", alarm] for alarm in cautions]
    rows += [["Violation", plainly(violation.message)] for violation in plan.scenario.violations]
    if cost := cost_in_parts(plan):
        rows.append(["Cost", cost])
    if fleet := against_shared_fleet(result, plan.scenario):
        rows.append(["Shared fleet", " ".join(fleet).strip()])
    rows.append(["Proof", of_design(result, plan.scenario) or NO_TARGET])
    rows += [[*row] for row in terms(plan.instance, result)]
    rows += [["Risk", risk] for risk in risks(plan, simulation) if risk not in cautions]
    if simulation:
        rows.append(["Simulation", f"{simulation.summary} {simulated.method(simulation)}"])
    rows += [["Warning", plainly(warning.message)] for warning in plan.warnings(simulation)]
    if _has_too_many_ways(plan):
        rows.append(
            ["Routing table", "This sheet has only today's flows. The file .routing.csv has all ways."]
        )
    rows += [[*row] for row in (*assumptions(plan.instance, result), ("Origin", origin(result)))]
    return sheet("Summary", {"topic": None, "statement": None}, rows)


def _scenarios(plan: Plan) -> Tab:
    result = plan.result
    objective, basis = result.options.objective, "with transit" if result.options.transit else "zone"
    columns: Columns = {"vehicles": None, "verdict": None, "peak with transit": SHARE, "zone peak": SHARE}
    columns[f"objective ({objective}, {basis})"] = {"peak": SHARE, "cost": WHOLE}.get(objective, "0.000000")
    columns |= {"headroom": SHARE, "transfers": None, "conveyors (m)": AMOUNT}
    currency = f" ({plan.scenario.currency})" if plan.scenario.currency else ""
    priced = any(scenario.cost for scenario in result.scenarios)
    if priced:
        columns |= {
            f"cost{of}{currency}": WHOLE for of in ("", " of vehicles", " of transfers", " of conveyors")
        }
    if result.options.target:
        columns["on time"] = SHARE
    rows: list[Row] = []
    for scenario in result.scenarios:
        figures, cost = figures_of(result, scenario), scenario.cost
        row: Row = [scenario.loop_count, standing(result, scenario), figures.peak, figures.zone_peak]
        row += [scenario.value, figures.headroom, figures.transfers, figures.conveyor_metres]
        row += [cost.total, cost.vehicles, cost.transfers, cost.conveyors] if cost else [None] * 4 * priced
        rows.append([*row, scenario.proof.on_time.mean] if scenario.proof else row)
    return sheet("Scenarios", columns, rows)
