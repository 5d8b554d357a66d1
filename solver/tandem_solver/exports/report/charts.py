"""What the report's charts plot."""

from functools import partial

from tandem_solver.exports import formatting
from tandem_solver.exports.drawing.colours import PALETTE
from tandem_solver.exports.plan import WITH_TRANSIT, ZONE_ESTIMATE
from tandem_solver.exports.proof.sizes import SHARED, TANDEM, on_time, sizes
from tandem_solver.exports.report.trade_off import Axis, Mark, Series, trade_off_chart
from tandem_solver.schema.job.result import Result
from tandem_solver.schema.job.simulation import Estimate
from tandem_solver.selection.standing import shortfall
from tandem_solver.wording import minutes, money, percent, setting_percent

_BALANCE = {"mse": "Mean squared deviation", "mad": "Mean absolute deviation"}
_RESERVE = {True: "Has the reserve", False: "Lacks the reserve", None: "Reserve not tested"}


def scenario_charts(result: Result, shown: int | None) -> list[str]:
    """The cost where there are prices, the balance where it was the objective, and the peak."""
    options, scenarios = result.options, result.scenarios
    judged = [scenario.network if options.transit else scenario for scenario in scenarios]
    estimate, limit = WITH_TRANSIT if options.transit else ZONE_ESTIMATE, options.max_workload
    currency = next((scenario.currency for scenario in scenarios if scenario.currency), None)
    cost = Axis(
        "Cost",
        f"Cost in {formatting.shortened(currency, 20)}" if currency else "Cost",
        formatting.abridged,
        partial(money, currency=None),
    )
    plotted = {cost: [scenario.cost.total if scenario.cost else None for scenario in scenarios]}
    if label := _BALANCE.get(options.objective):
        balance = Axis(f"How uneven the workloads are, {estimate}", label, "{:.3g}".format, "{:.3g}".format)
        plotted[balance] = [getattr(figures, options.objective, None) for figures in judged]
    peak = Axis(
        f"Peak workload, {estimate}",
        "Workload of the busiest vehicle",
        setting_percent,
        partial(percent, limit=limit),
        limit,
    )
    plotted[peak] = [figures.peak if figures else None for figures in judged]

    charts = []
    for axis, values in plotted.items():
        marks = [
            Mark(one.loop_count, value, one.feasible and not shortfall(one, limit))
            for one, value in zip(scenarios, values, strict=True)
            if value is not None
        ]
        if len(marks) > 1:
            charts.append(trade_off_chart([Series(marks, shown)], axis))
    return charts


def on_time_chart(result: Result) -> str | None:
    if not (target := result.options.target):
        return None
    series = []
    for system, colour in (TANDEM, PALETTE[0]), (SHARED, PALETTE[1]):
        own = [size for size in sizes(result) if size.system == system]
        marks = [
            Mark(n.vehicles, n.on_time.mean, n.has_reserve, _interval(n.on_time)) for n in own if n.on_time
        ]
        if marks:
            series.append(
                Series(marks, next((n.vehicles for n in own if n.in_verdict), None), system, colour)
            )
    if sum(len(one.marks) for one in series) < 2:
        return None
    title = f"Loads that arrive within {minutes(target.minutes)}"
    figure = partial(on_time, target=target)
    axis = Axis(title, "Share on time", setting_percent, figure, target.share, is_target=True)
    return trade_off_chart(series, axis, _RESERVE, width=760)


def _interval(share: Estimate) -> tuple[float, float] | None:
    return None if share.low is None or share.high is None else (share.low, share.high)
