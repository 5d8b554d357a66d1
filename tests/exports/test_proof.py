"""The answer to a target and the verdict, in the report, the workbook and the CSV."""

import re
from functools import cache
from xml.etree import ElementTree

import pytest

from tandem_solver import export, solve
from tandem_solver.exports.proof.sizes import on_time
from tandem_solver.exports.proof.words import NO_TARGET
from tandem_solver.schema.job.proof import FleetSize, FleetSizing, SizedSystem
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.job.simulation import Estimate
from tandem_solver.schema.job.target import Target
from tandem_solver.selection.answer import lateness
from tandem_solver.selection.choice import aggregate
from tests.exports.results import SVG, Page, csv_rows, sheets_of, worked_example
from tests.plants import AISLE_EXAMPLE, instance_of

HALL = instance_of(AISLE_EXAMPLE)


@cache
def solved():
    return solve(
        HALL, {"loops": {"min": 2, "max": 3}, "max_singletons": 2, "effort": 0.02, "target": {"minutes": 15}}
    )


def share(mean):
    return Estimate(mean=mean, low=mean - 0.01, high=mean + 0.01)


def proved(count, mean):
    """The solved design with this share on time, or unsimulated."""
    scenario = solved().scenario(count)
    figures = {
        "on_time": share(mean or 1),
        "met": (mean or 1) >= 0.95,
        "busy": 0.5,
        "lead_time_p95": share(600),
    }
    proof = solved().scenario(2).proof.model_copy(update=figures)
    violations = [] if proof.met else [lateness(proof)]
    changes = {"proof": proof if mean else None, "feasible": proof.met, "violations": violations}
    return scenario.model_copy(update=changes | {"fleet_sizing": None})


def judged(shared, two=0.97, three=0.98, **options):
    """A result in which a fleet of `shared` is needed, and the next smaller one only lacks the reserve."""
    sizes = [
        FleetSize(vehicles=n, on_time=share(0.96 if n < shared else 0.99), met=True, has_reserve=n == shared)
        for n in (range(max(shared - 1, 1), shared + 1) if shared else ())
    ]
    system = SizedSystem(vehicles=shared, cost=None, on_time=0.99, lead_time_p95=120, busy=0.6, blocked=0.1)
    sizing = FleetSizing(shared=system if shared else None, traffic="lanes", sizes=sizes)
    scenarios = [proved(2, two), proved(3, three).model_copy(update={"fleet_sizing": sizing})]
    return aggregate(solved().options.model_copy(update=options), scenarios, [])


def test_the_first_page_opens_with_the_answer_and_both_systems():
    result, page = solved(), Page(HALL, solved())
    assert re.search(
        r"design 2 vehicles deliver \d+% of loads within 15 minutes\. A shared fleet", page.first_page
    )
    assert f"Shared fleet {result.verdict.shared.vehicles} " in page.first_page
    assert not re.search("depending on its dispatching|perfect dispatching|Give a target", page.text)
    slowest = result.scenario().proof.slowest_flows[0]
    assert f"Within 15 minutes {slowest.source} {slowest.target}" in page.text
    for assumed in (
        "at random",
        "nearest waiting load",
        "43% more demand",
        "one lane",
        "favours the shared fleet",
    ):
        assert assumed in page.text


@pytest.mark.parametrize(
    ("shared", "loops", "said"),
    [
        (3, 0.97, "The tandem design needs fewer vehicles."),
        (2, 0.97, "Both systems need the same number of vehicles."),
        (1, 0.97, "A shared fleet needs fewer vehicles."),
        (0, 0.97, "Only the tandem design passes the test."),
        (2, 0.8, "Only a shared fleet passes the test."),
        (0, 0.8, "Neither system passes the test."),
    ],
)
def test_the_verdict_goes_either_way(shared, loops, said):
    result = judged(shared, loops, loops)
    assert said in Page(HALL, result).first_page
    assert dict(sheets_of(HALL, result)["Summary"])["Shared fleet"].startswith(said)


def test_the_first_page_says_what_speaks_for_the_loser():
    page = Page(HALL, judged(4)).first_page
    assert "Tandem loops 2 97.0% 10.0 min 50.0% never Shared fleet 4 99.0% 2.0 min 60.0% 10.0%" in page
    assert "sooner with the shared fleet: 95% arrive within 2.0 min, compared with 10.0 min" in page
    assert "also met with a shared fleet of 3, but without the reserve" in page


def test_the_chart_has_both_systems_on_one_scale_with_the_target():
    report = export(HALL, judged(4, two=0.9), "html").decode()
    chart = ElementTree.fromstring(re.search(r'class="on-time">(<svg.*?</svg>)', report, re.S)[1])
    dots = {
        mark.find(f"{SVG}title").text: mark.findall(f"{SVG}circle")
        for mark in chart.findall(".//*[@data-vehicles]")
    }
    assert {name: (len(rings), rings[0].get("fill") == "#fff") for name, rings in dots.items()} == {
        "Tandem loops, 2 vehicles: 90.0%": (1, False),
        "Tandem loops, 3 vehicles: 98.0%": (2, False),
        "Shared fleet, 3 vehicles: 96.0%": (1, True),
        "Shared fleet, 4 vehicles: 99.0%": (2, False),
    }
    at_90, at_98, at_96, _ = (float(rings[0].get("cy")) for rings in dots.values())
    target = float(chart.find(".//*[@stroke-dasharray]").get("y1"))
    assert [(at_90 - y) / (at_90 - at_98) for y in (target, at_96)] == pytest.approx(
        [5 / 8, 6 / 8], abs=0.001
    )


def test_another_design_than_the_answer_says_how_it_stands():
    late = Page(HALL, judged(4, two=0.9), 2)
    assert "2 vehicles deliver 90% of loads within 15 minutes. That misses the target" in late.first_page
    assert "Not feasible: too many loads arrive late" in late.text
    assert "3 vehicles was not simulated" in Page(HALL, judged(4, three=None), 3).first_page


def test_the_verdict_is_given_where_another_alpha_selects_an_unsimulated_design():
    result = judged(4, three=None, alpha=1.0)
    assert result.selection.loop_count == 3
    assert (
        "2 vehicles deliver 97% of loads within 15 minutes. A shared fleet needs 4"
        in Page(HALL, result).first_page
    )


@pytest.mark.parametrize("designs", [0, 1])
def test_a_cancelled_job_claims_no_verdict(designs):
    scenarios = [proved(2, None)] * designs + [Scenario(loop_count=3, status="cancelled")]
    page = Page(HALL, aggregate(solved().options, scenarios, []))
    assert ("There is no verdict" in page.first_page) == bool(designs)
    assert "passes the test" not in page.text


def test_a_result_without_a_target_says_what_one_would_do():
    assert NO_TARGET in Page(*worked_example()).first_page
    assert csv_rows(*worked_example(), "proof-csv") == []


def test_the_tables_have_every_size():
    result = judged(2, two=0.9)
    assert [list(row.values())[:6] for row in csv_rows(HALL, result, "proof-csv")] == [
        ["Tandem loops", "2", "", "no", "yes", "0.9"],
        ["Tandem loops", "3", "worse", "yes", "yes", "0.98"],
        ["Shared fleet", "1", "", "yes", "no", "0.96"],
        ["Shared fleet", "2", "better", "yes", "yes", "0.99"],
    ]
    sheets = sheets_of(HALL, result)
    assert [row[-1] for row in sheets["Scenarios"]] == ["on time", 0.9, 0.98]
    assert len(sheets["Proof"]) == 5
    assert len(sheets["Slowest flows"]) == 1 + len(result.scenario().proof.slowest_flows)


@pytest.mark.parametrize(
    ("found", "target", "shown"),
    [
        (0.9497, 0.95, "94.97%"),
        (0.9571, 0.95, "95.7%"),
        (0.99996, 0.95, "99.9%"),
        (0.99996, 0.9999, "99.996%"),
        (1, 1, "100.0%"),
    ],
)
def test_rounding_hides_neither_a_miss_nor_late_loads(found, target, shown):
    assert on_time(found, Target(minutes=1, share=target)) == shown
