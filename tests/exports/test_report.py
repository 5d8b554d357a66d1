"""The HTML report."""

from html.parser import HTMLParser

import pytest

from tandem_solver.exports.formats import export
from tandem_solver.schema.result import Scenario
from tandem_solver.selection.choice import aggregate
from tandem_solver.solving.evaluation import evaluate
from tests.exports.results import (
    ODD_NAMES,
    evaluated,
    oddly_named,
    overlapping,
    three_in_a_row,
    worked_example,
)
from tests.plants import EXAMPLE, EXAMPLE_DESIGN


class Page(HTMLParser):
    def __init__(self, instance, result, loop_count=None):
        super().__init__()
        self.elements, self._text = [], []
        self.feed(export(instance, result, "html", loop_count).decode())
        self.text = " ".join(" ".join(self._text).split())

    def handle_starttag(self, tag, attrs):
        self.elements.append((tag, dict(attrs)))

    def handle_data(self, data):
        self._text.append(data)

    def values(self, attribute):
        return [attributes[attribute] for _, attributes in self.elements if attribute in attributes]


def two_scenarios(**options):
    instance, two = worked_example(**options)
    three = evaluate(instance, {"loops": [["A"], ["B", "C"], ["D", "E"]]}, options)
    waiting = Scenario(loop_count=4, status="queued")
    return instance, aggregate(two.options, [*two.scenarios, *three.scenarios, waiting], [])


def test_the_report_holds_the_recommendation_the_drawing_the_workloads_and_the_assumptions():
    instance, result = worked_example()
    page = Page(instance, result)
    assert result.summary in page.text
    assert page.values("data-loop") == ["L1", "L2"]
    assert "L1 36.4% 29.2% 0.0% 7.2% 36.4%" in page.text
    assert "1 m/s, 15 s to pick up, 15 s to drop off." in page.text


def test_the_report_loads_nothing_and_names_stay_text():
    page = Page(*oddly_named())
    assert not page.values("src") + page.values("href")
    assert not {tag for tag, _ in page.elements} & {"script", "link", "i"}
    assert all(name in page.text for name in [*ODD_NAMES, "</title><script>x</script>"])
    assert [tag for tag, _ in page.elements].count("b") == [
        t for t, _ in Page(*worked_example()).elements
    ].count("b")


def test_bars_are_as_long_as_their_shares_and_stacked():
    bars = [a for tag, a in Page(*worked_example()).elements if tag == "rect" and "class" in a and "x" in a]
    assert [(bar["class"], bar["x"], bar["width"]) for bar in bars[:3]] == [
        ("own", "0.0%", "29.17%"),
        ("transit", "29.17%", "0.0%"),
        ("empty", "29.17%", "7.22%"),
    ]


def test_a_zone_estimate_is_named_and_set_beside_the_peak_with_transit():
    instance, result = three_in_a_row(transit=False)
    text = Page(instance, result).text
    assert "peak workload zone estimate" in text
    assert f"{result.scenarios[0].network.peak:.1%} ! peak workload with transit" in text


def test_violations_and_warnings_are_shown():
    instance, result = overlapping()
    text = Page(instance, result).text
    assert result.scenarios[0].violations[0].message in text
    assert "no network of transfers" in text
    assert "No vehicle is given" in Page(*evaluated(EXAMPLE | {"vehicle": None}, EXAMPLE_DESIGN)).text


@pytest.mark.parametrize(("objective", "charts"), [("peak", 1), ("mad", 2)])
def test_the_trade_off_charts_the_objective_and_the_peak(objective, charts):
    page = Page(*two_scenarios(objective=objective))
    assert page.values("data-vehicles") == ["2", "3"] * charts
    assert "Waiting" in page.text
    assert "This study is incomplete" in page.text


def test_a_design_other_than_the_recommended_one_says_so():
    page = Page(*two_scenarios(), loop_count=3)
    assert len(page.values("data-loop")) == 3
    assert "not the recommended one with 2" in page.text
    assert "not the recommended" not in Page(*two_scenarios()).text


def test_a_result_without_any_design_has_a_report_that_says_why():
    instance, solved = worked_example()
    reason = {"code": "no_design", "message": "The rules leave no design."}
    result = aggregate(solved.options, [Scenario(loop_count=2, status="succeeded", violations=[reason])], [])
    page = Page(instance, result)
    assert reason["message"] in page.text
    assert len(page.values("data-station")) == 5
