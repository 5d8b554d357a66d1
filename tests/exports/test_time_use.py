"""Where each vehicle's time goes, in the report and the tables."""

import pytest

from tests.exports.results import Page, csv_rows, evaluated, sheets_of, worked_example
from tests.exports.test_planning import SHIFTS
from tests.plants import EXAMPLE, EXAMPLE_DESIGN

COLUMNS = ["handling", "loaded driving", "empty driving", "starts and turns"]


def test_the_report_and_the_workbook_split_the_workload():
    # L1 makes 15 trips an hour. Each has 30 s of handling, and loses 4 s to two starts and stops.
    plant = evaluated(EXAMPLE | {"vehicle": EXAMPLE["vehicle"] | {"acceleration": 0.5}}, EXAMPLE_DESIGN)
    page = Page(*plant)
    assert "Loop Handling Loaded driving Empty driving Starts and turns L1 12.5% 18.3% 7.2% 1.7%" in page.text
    bars = [(a["class"], a["x"], a["width"]) for tag, a in page.elements if {"class", "x"} <= a.keys()]
    assert {("empty_driving", "30.83%", "7.22%"), ("starts_and_turns", "12.5%", "1.67%")} <= set(bars)
    header, first, _ = sheets_of(*plant)["Workloads"]
    assert header[-5:-1] == COLUMNS
    assert [3600 * share for share in first[-5:-1]] == pytest.approx([450, 660, 260, 60])


def test_a_vehicle_without_motion_is_not_said_to_lose_nothing_to_it():
    text = Page(*worked_example()).text
    assert "Loop Handling Loaded driving Empty driving L1 12.5% 16.7% 7.2% L2" in text
    assert "Starts and turns" not in text


def test_an_older_result_leaves_the_columns_empty_and_period_keeps_its_place():
    instance, result = evaluated(EXAMPLE | {"periods": SHIFTS}, EXAMPLE_DESIGN)
    stored = result.model_dump(mode="json", by_alias=True)
    scenario = stored["scenarios"][0]
    for holder in scenario, *scenario["periods"]:
        for loop in holder["network"]["loops"]:
            del loop["time"]
    older = type(result).model_validate(stored)
    assert "time goes" not in Page(instance, older).text
    row = csv_rows(instance, older, "workloads-csv")[0]
    assert list(row)[-7:-1] == ["stops in polling order", "period", *COLUMNS]
    assert [row[column] for column in COLUMNS] == [""] * 4
