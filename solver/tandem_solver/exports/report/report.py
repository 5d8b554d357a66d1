"""One HTML file that says what to build and why. It holds no script and loads nothing."""

from collections.abc import Callable
from functools import cache, partial
from typing import Any

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from tandem_solver.exports import (
    comparison,
    delays,
    formatting,
    operation,
    risks,
    simulated,
    time_use,
    verdict,
    work,
)
from tandem_solver.exports.assumptions import assumptions, origin
from tandem_solver.exports.drawing.canvas import Drawing, Paper
from tandem_solver.exports.drawing.design_drawing import draw_design
from tandem_solver.exports.drawing.flow_drawing import draw_flows
from tandem_solver.exports.drawing.traffic_drawing import draw_traffic
from tandem_solver.exports.plain_words import plainly
from tandem_solver.exports.plan import Plan
from tandem_solver.exports.proof import sizes, terms, words
from tandem_solver.exports.report.charts import on_time_chart, scenario_charts
from tandem_solver.exports.report.parts import parts_of
from tandem_solver.schema.job.result import Result, Scenario
from tandem_solver.schema.job.simulation import Simulation
from tandem_solver.schema.notice import Notice
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle_warnings import NO_ACCELERATION
from tandem_solver.wording import counted, duration, minutes, money, percent, setting_percent

# Across an A4 page, station names on this paper are about 7 points high.
_FIRST_PAGE = Paper(900, 620, grows=False, has_heading=False)


def write_report(plan: Plan, simulation: Simulation | None) -> str:
    return _render(
        plan.instance,
        plan.result,
        plan.scenario,
        partial(draw_design, plan),
        plan=plan,
        warnings=plan.warnings(simulation),
        alarms=verdict.alarms(plan),
        risks=risks.risks(plan, simulation),
        stoppages=risks.stoppages(plan),
        simulation=simulation,
        traffic=draw_traffic(plan.instance, simulation, _FIRST_PAGE)
        if simulation and delays.ran_in_lanes(simulation)
        else None,
    )


def report_without_design(instance: Instance, result: Result, period: str | None) -> str:
    """It shows the flows, and says why there is no design."""
    draw = partial(draw_flows, instance, period or result.options.period)
    return _render(instance, result, None, draw, plan=None, warnings=result.warnings, simulation=None)


def _render(
    instance: Instance,
    result: Result,
    scenario: Scenario | None,
    draw: Callable[[Paper], Drawing],
    warnings: list[Notice],
    **more: Any,
) -> str:
    overview = draw(_FIRST_PAGE)
    large = draw(_FIRST_PAGE._replace(grows=True)) if overview.unnamed else None
    return _template().render(
        title=instance.name or "Tandem design",
        result=result,
        scenario=scenario,
        limit=result.options.max_workload,
        overview=overview,
        large=large,
        parts=parts_of(large) if large and large.unnamed < overview.unnamed else [],
        on_time_chart=on_time_chart(result),
        terms=terms.terms(instance, result),
        charts=scenario_charts(result, scenario.loop_count if scenario else None),
        fleet=comparison.against_shared_fleet(result, scenario),
        assumptions=assumptions(instance, result),
        origin=origin(result),
        work=work,
        # The first page says this one, so the list of warnings does not say it again.
        ideal_vehicle=[one for one in warnings if one.code == NO_ACCELERATION],
        warnings=[one for one in warnings if one.code != NO_ACCELERATION],
        workload=partial(percent, limit=result.options.max_workload),
        **more,
    )


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("tandem_solver.exports.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.filters |= {
        "amount": formatting.amount,
        "counted": counted,
        "duration": duration,
        "headroom": formatting.headroom,
        "minutes": minutes,
        "money": money,
        "percent": percent,
        "plainly": plainly,
        "setting_percent": setting_percent,
    }
    environment.globals |= {
        "comparison": comparison,
        "FIGURES": terms.FIGURES,
        "sizes": sizes,
        "words": words,
        "delays": delays,
        "operation": operation,
        "simulated": simulated,
        "time_use": time_use,
        "verdict": verdict,
    }
    return environment.get_template("report.html.j2")
