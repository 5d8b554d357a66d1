"""The result's screen shows what the API says."""

import json
import math

import pytest
from playwright.sync_api import expect

from tandem_solver.exports.formats import FORMATS
from tandem_solver.exports.formatting import amount
from tandem_solver.wording import percent
from tests.web.jobs import GEARBOX, Job

LIMIT = 0.8


def test_the_figures_of_a_design_are_those_of_the_result(visitor, solved):
    scenario = solved.scenario()
    network = scenario["network"]
    visitor.open(solved.address)
    visitor.expect_workloads(scenario, LIMIT)
    conveyors = amount(sum(transfer["length"] for transfer in network["transfers"]))
    assert visitor.figures() == {
        "Peak with transit": percent(network["peak"], LIMIT),
        "Demand can grow by": f"{math.floor(network['headroom'] * 100)}%",
        "Length of all loops": f"{amount(sum(loop['length'] for loop in scenario['loops']))} m",
        "Conveyors": f"{len(network['transfers'])} · {conveyors} m",
        "Hand-overs per load": f"{network['handovers_per_load']:.2f}",
    }
    for loop in network["loops"]:
        bar = visitor.page.locator(f'[data-bar="{loop["id"]}"] .bar')
        shares = [loop[part] for part in ("own", "transit", "empty")]
        expect(bar).to_have_accessible_name(
            "Own loads {}, Transit {}, Empty travel {}".format(*map(percent, shares))
        )
        widths = bar.evaluate(
            "bar => [...bar.querySelectorAll('.part')].map(p => p.offsetWidth / bar.offsetWidth)"
        )
        assert widths == pytest.approx(shares, abs=0.01)

    visitor.unfold("Transfers of this design")
    assert visitor.rows("Transfers") == {
        t["id"]: [
            " and ".join(end["loop"] for end in t["ends"]),
            f"{amount(t['length'])} m",
            amount(t["rate"]),
        ]
        for t in network["transfers"]
    }


def test_the_chart_and_the_table_hold_every_scenario_and_a_click_shows_it(visitor, solved):
    visitor.open(solved.address)
    visitor.unfold("All scenarios")
    rows = visitor.rows("Scenarios")
    for scenario in solved.result()["scenarios"]:
        name = f"{scenario['loop_count']} vehicles"
        figures = [scenario["network"]["peak"], scenario["peak"], scenario["lower_bound"]]
        assert rows[name][1:4] == [percent(figure, LIMIT) for figure in figures]
        assert ("Not feasible" in rows[name][0]) != scenario["feasible"]
        visitor.page.get_by_role("button", name=f"{name}: peak {rows[name][1]}").click()
        visitor.expect_workloads(scenario, LIMIT)
    expect(visitor.page.locator(".chart")).to_contain_text("Limit 80%")

    visitor.page.reload()
    visitor.expect_workloads(scenario, LIMIT)
    visitor.button("Balance").click()
    balance = f"{name}: mad {percent(scenario['network']['mad'])}"
    expect(visitor.page.get_by_role("button", name=balance)).to_have_attribute("aria-pressed", "true")


def test_the_slider_selects_what_the_api_selects(visitor, solved):
    visitor.open(solved.address)
    choices = solved.result()["selection"]["choices"]
    assert len(choices) > 1
    edges = {int(choice["from_alpha"] * 100) + step for choice in choices for step in (0, 1)}
    for alpha in [edge / 100 for edge in sorted(edges | {100}) if edge <= 100]:
        visitor.page.get_by_role("slider").fill(f"{alpha:g}")
        selected = solved.result(alpha=alpha, routes=False)["selection"]["loop_count"]
        expect(visitor.verdict).to_contain_text(f"Use {selected} vehicles")
    visitor.expect_workloads(solved.scenario(selected), LIMIT)
    assert json.loads(visitor.export("json")[1])["selection"]["loop_count"] == selected


def test_a_zone_design_that_transit_overloads_is_not_passed_in_silence(visitor, http):
    options = {"loops": 12, "transit": False, "effort": 0.05}
    spread = GEARBOX | {"flows": [{"from": "Goods in", "to": "Gear grinder", "rate": 25}]}
    scenario = Job.solve(http, spread, **options, max_workload=1).scenario()
    limit = (scenario["peak"] + scenario["network"]["peak"]) / 2
    assert scenario["peak"] < limit
    start = {"loops": scenario["loops"]}
    job = Job.solve(http, spread, **options, max_workload=limit, start=start, max_moves=0)
    zone, transit = (percent(side["peak"], limit) for side in (job.scenario(), job.scenario()["network"]))
    visitor.open(job.address)
    expect(visitor.verdict).to_contain_text(f"{zone} by the zone estimate")
    expect(visitor.verdict).to_contain_text(f"the busiest vehicle has {transit}")
    figures = visitor.figures()
    assert (figures["Peak by the zone estimate"], figures["Peak with transit"]) == (zone, transit)
    assert "Demand must fall by" in figures


def test_figures_are_rounded_as_the_service_rounds_them(visitor):
    shares = [step / 4000 for step in range(4000)] + [0.70004, 0.69996, 0.7000001, 12.3456]
    amounts = [0.125, 1.125, 2.675, 12.25, 99.95, 100.5, 101.5, 1234.5]
    visitor.open("/")
    shown = visitor.page.evaluate(
        """async ([shares, amounts]) => {
            const { percent, amount } = await import("/static/scripts/format.js");
            return [shares.map((share) => percent(share, 0.7)), amounts.map(amount)];
        }""",
        [shares, amounts],
    )
    assert shown == [[percent(share, 0.7) for share in shares], [amount(value) for value in amounts]]


def test_the_floor_zooms_and_pans(visitor, solved):
    visitor.open(solved.address)
    station = visitor.station("Kitting")
    whole = station.bounding_box()
    visitor.button("Zoom in").click()
    near = station.bounding_box()
    assert near["width"] > 1.5 * whole["width"]

    visitor.page.mouse.move(400, 400)
    visitor.page.mouse.down()
    visitor.page.mouse.move(350, 400)
    visitor.page.mouse.up()
    assert station.bounding_box()["x"] == pytest.approx(near["x"] - 50, abs=1)
    visitor.button("Fit the whole floor").click()
    assert station.bounding_box() == pytest.approx(whole)


def test_every_export_can_be_saved(visitor, solved):
    visitor.open(f"{solved.address}?vehicles=9")
    visitor.button("Download").click()
    for file_format, kind in FORMATS.items():
        name, content = visitor.download(visitor.page.locator(f'[data-format="{file_format}"]'))
        assert name.endswith(kind.suffix)
        if file_format in ("xlsx", "dxf", "lif"):  # these hold the time of writing
            assert len(content) == pytest.approx(len(solved.export(file_format, 9)), rel=0.02)
        else:
            assert content == solved.export(file_format, 9)
