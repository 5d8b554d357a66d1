"""One HTML page that says what to build and why. It holds no script and loads nothing."""

from functools import cache, partial
from importlib.resources import files

from jinja2 import Environment, StrictUndefined, Template

from tandem_solver.exports import formatting, verdict
from tandem_solver.exports.drawing.design_drawing import draw_design
from tandem_solver.exports.drawing.flow_drawing import draw_flows
from tandem_solver.exports.plan import WITH_TRANSIT, ZONE_ESTIMATE, Plan
from tandem_solver.exports.report.assumptions import OBJECTIVES, assumptions
from tandem_solver.exports.report.trade_off import Mark, trade_off_chart
from tandem_solver.schema.instance import Instance
from tandem_solver.schema.result import Result
from tandem_solver.wording import percent, setting_percent


def write_report(instance: Instance, result: Result, loop_count: int | None) -> str:
    """A result without any design still has a report, which says why."""
    designed = loop_count is not None or any(scenario.loops for scenario in result.scenarios)
    plan = Plan(instance, result, loop_count) if designed else None
    return _template().render(
        title=instance.name or "Tandem design",
        result=result,
        plan=plan,
        drawing=draw_design(plan) if plan else draw_flows(instance),
        charts=_charts(result, plan.scenario.loop_count if plan else None),
        assumptions=assumptions(instance, result),
        alarms=verdict.alarms(plan) if plan else [],
        standing=partial(verdict.standing, result),
        peaks=verdict.peaks,
        workload=partial(percent, limit=result.options.max_workload),
    )


def _charts(result: Result, shown: int | None) -> list[str]:
    """The objective, and the peak beside any other objective. All by the estimate that judged."""
    options = result.options
    judged = [(scenario, scenario.network if options.transit else scenario) for scenario in result.scenarios]
    charts = []
    for objective in dict.fromkeys((options.objective, "peak")):
        marks = [
            Mark(scenario.loop_count, value, scenario.feasible)
            for scenario, estimate in judged
            if (value := getattr(estimate, objective, None)) is not None
        ]
        if len(marks) > 1:
            title = (
                f"{OBJECTIVES[objective].capitalize()}, {WITH_TRANSIT if options.transit else ZONE_ESTIMATE}"
            )
            charts.append(
                trade_off_chart(marks, title, options.max_workload if objective == "peak" else None, shown)
            )
    return charts


@cache
def _template() -> Template:
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters |= {
        "amount": formatting.amount,
        "percent": percent,
        "setting_percent": setting_percent,
    }
    return environment.from_string(files(__package__).joinpath("report.html.j2").read_text(encoding="utf-8"))
