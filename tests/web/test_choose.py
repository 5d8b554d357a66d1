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
        "If oldest load first": percent(max(loop["oldest_first"] for loop in network["loops"]), 1),
        "Demand can grow by": f"{math.floor(network['headroom'] * 100)}%",
        "Length of all loops": f"{amount(sum(loop['length'] for loop in scenario['loops']))} m",
        "Conveyors": f"{len(network['transfers'])} · {conveyors} m",
        "Handovers per load": f"{network['handovers_per_load']:.2f}",
    }
    for loop in network["loops"]:
        bar = visitor.page.locator(f'[data-bar="{loop["id"]}"] .bar')
        shares = [loop[part] for part in ("own", "transit", "empty")]
        expect(bar).to_have_accessible_name(
            "Own loads {}, Passing through {}, Empty driving {}".format(*map(percent, shares))
        )
        widths = bar.evaluate(
            "bar => [...bar.querySelectorAll('.part')].map(p => p.offsetWidth / bar.offsetWidth)"
        )
        assert widths == pytest.approx(shares, abs=0.01)

    visitor.unfold("Transfers of this design")
    rows, handovers = visitor.rows("Transfers"), handovers_of(scenario)
    for transfer in network["transfers"]:
        direction, *figures = rows[transfer["id"]]
        assert figures == [f"{amount(transfer['length'])} m", amount(transfer["rate"])]
        one_way, *back = handovers[transfer["id"]]
        assert "⇄" in direction if back else direction == " → ".join(one_way)


def handovers_of(scenario):
    """For each transfer, the pairs of the loop that gives and the loop that takes."""
    ends = {t["id"]: {end["loop"] for end in t["ends"]} for t in scenario["network"]["transfers"]}
    pairs = {name: set() for name in ends}
    for route in scenario["network"]["routes"]:
        here = next(loop["id"] for loop in scenario["loops"] if route["from"] in loop["stations"])
        for name in route["via"]:
            (there,) = ends[name] - {here}
            pairs[name].add((here, there))
            here = there
    return pairs


def test_the_chart_and_the_table_hold_every_scenario_and_a_click_shows_it(visitor, solved):
    visitor.open(solved.address)
    visitor.unfold("All scenarios")
    rows = visitor.rows("Scenarios")
    for scenario in solved.result()["scenarios"]:
        name = f"{scenario['loop_count']} vehicles"
        network = scenario["network"]
        assert rows[name][1:7] == [
            percent(network["peak"], LIMIT),
            f"{math.floor(network['headroom'] * 100):+}%".replace("-", "\N{MINUS SIGN}"),
            str(len(network["transfers"])),
            f"{amount(sum(transfer['length'] for transfer in network['transfers']))} m",
            percent(scenario["peak"], LIMIT),
            percent(scenario["lower_bound"], LIMIT),
        ]
        assert ("light search" in rows[name][0]) == ("search" in scenario)
        assert ("routed quickly" in rows[name][0]) == ((scenario["network"] or {}).get("routing") == "quick")
        assert ("Not feasible" in rows[name][0]) != scenario["feasible"]
        visitor.page.get_by_role("button", name=f"{name}: peak {rows[name][1]}").click()
        visitor.expect_workloads(scenario, LIMIT)
    expect(visitor.page.locator(".chart")).to_contain_text("Limit 80%")

    visitor.page.reload()
    visitor.expect_workloads(scenario, LIMIT)
    visitor.button("Balance").click()
    balance = f"{name}: mad {percent(scenario['network']['mad'])}"
    expect(visitor.page.get_by_role("button", name=balance)).to_have_attribute("aria-pressed", "true")
    expect(visitor.page.locator(".axis-name")).to_contain_text("Mean gap to the mean workload")


def test_the_result_is_in_plain_words(visitor, solved):
    visitor.open(solved.address)
    visitor.unfold("All scenarios")
    visitor.button("Download").click()
    expect(visitor.page.locator('[data-format="lif"]')).to_contain_text("draft")
    expect(visitor.page.locator("main")).to_contain_text("Headroom is how far all demand can grow")
    words = visitor.page.locator("body").inner_text().lower()
    for jargon in ("polling direction", "zone peak", "lower bound", "higher\n", "alpha", "fleet manager"):
        assert jargon not in words


def test_the_slider_selects_what_the_api_selects(visitor, solved):
    visitor.open(solved.address)
    choices = solved.result()["selection"]["choices"]
    assert len(choices) > 1
    visitor.unfold("Weigh vehicles against peak")
    edges = {int(choice["from_alpha"] * 100) + step for choice in choices for step in (0, 1)}
    for alpha in [edge / 100 for edge in sorted(edges | {100}) if edge <= 100]:
        visitor.page.get_by_role("slider").fill(f"{alpha:g}")
        selected = solved.result(alpha=alpha, routes=False)["selection"]["loop_count"]
        expect(visitor.verdict).to_contain_text(f"Use {selected} vehicles")
    visitor.expect_workloads(solved.scenario(selected), LIMIT)
    assert json.loads(visitor.export("json")[1])["selection"]["loop_count"] == selected

    visitor.button("Simulate").click()
    visitor.fill({"Measure for": 2})
    visitor.button("Run the simulation").click()
    report = visitor.download(visitor.button("Report"))[1].decode()
    assert f"With {selected} vehicles" in report
    assert "Use " not in report
    visitor.page.get_by_role("link", name="←").click()
    expect(visitor.verdict).to_contain_text(f"Use {selected} vehicles")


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
    expect(visitor.verdict).to_contain_text(f"the busiest vehicle has a workload of {transit}")
    figures = visitor.figures()
    assert (figures["Peak by the zone estimate"], figures["Peak with transit"]) == (zone, transit)
    assert "Demand must fall by" in figures

    words = "Cannot keep up" if job.state["standing"] == "falls_behind" else "Over the limit"
    visitor.unfold("All scenarios")
    for address, part in (
        (job.address, "tbody tr:has(.status)"),
        (f"/#/compare?a={job.id}&b={job.id}", "tr:has(.status)"),
        ("/#/jobs", f'li:has([href$="{job.id}"])'),
    ):
        visitor.open(address)
        expect(visitor.page.locator(part)).to_contain_text(f"{words} with transit")
        expect(visitor.page.locator(part).locator(".sign.good")).to_have_count(0)


def test_figures_are_rounded_as_the_service_rounds_them(visitor):
    shares = [step / 4000 for step in range(4000)] + [0.70004, 0.69996, 0.7000001, 12.3456]
    amounts = [0.125, 1.125, 2.675, 12.25, 99.95, 100.5, 101.5, 1234.5]
    visitor.open("/")
    written = "[given[0].map((share) => script.percent(share, 0.7)), given[1].map(script.amount)]"
    shown = visitor.in_script("format.js", written, [shares, amounts])
    assert shown == [[percent(share, 0.7) for share in shares], [amount(value) for value in amounts]]


def test_the_floor_zooms_and_pans_and_its_lines_and_letters_keep_their_size(visitor, solved):
    visitor.open(solved.address)
    station, other = visitor.station("Kitting"), visitor.station("Saw")
    whole = station.bounding_box()
    parts = [visitor.floor.locator(part).first for part in ("[data-loop] > polygon", "[data-station] text")]

    def measures():
        line = parts[0].evaluate("e => parseFloat(getComputedStyle(e).strokeWidth) * e.getScreenCTM().a")
        gap = station.bounding_box()["x"] - other.bounding_box()["x"]
        return [line, parts[1].bounding_box()["width"], gap]

    visitor.button("Zoom in").click()
    line, name, gap = measures()
    visitor.button("Zoom in").click()
    assert measures() == pytest.approx([line, name, 1.6 * gap], rel=0.03)

    near = station.bounding_box()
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
        if file_format in ("changes-csv", "proof-csv"):  # offered only with an installed design, or a proof
            continue
        name, content = visitor.download(visitor.page.locator(f'[data-format="{file_format}"]'))
        assert name.endswith(kind.suffix)
        if file_format in ("xlsx", "dxf", "lif", "opentcs"):  # these hold the time of writing
            assert len(content) == pytest.approx(len(solved.export(file_format, 9)), rel=0.02)
        else:
            assert content == solved.export(file_format, 9)
