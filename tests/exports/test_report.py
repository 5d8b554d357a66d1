"""The HTML report."""

import re
from functools import cache

import pytest

from tandem_solver.errors import InputError
from tandem_solver.exports.formats import export
from tandem_solver.schema.job.result import Scenario
from tandem_solver.schema.notice import Notice
from tandem_solver.selection.choice import aggregate
from tandem_solver.simulation.replications import simulate
from tandem_solver.solving.evaluation import evaluate
from tests.exports.results import (
    ODD_NAMES,
    Page,
    evaluated,
    oddly_named,
    overlapping,
    sheets_of,
    three_in_a_row,
    worked_example,
)
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, plant_of
from tests.readers.tables import reading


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
    assert "1 m/s, and takes 15 s to pick up and 15 s to drop off." in page.text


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
    assert result.scenarios[0].feasible
    assert sheets_of(instance, result)["Scenarios"][1][1].endswith("with transit")
    assert "A shared fleet is the other choice" in text


def test_violations_and_warnings_are_shown():
    instance, result = overlapping()
    text = Page(instance, result).text
    assert result.scenarios[0].violations[0].message in text
    assert "no network of transfers" in text
    assert "No vehicle is given" in Page(*evaluated(EXAMPLE | {"vehicle": None}, EXAMPLE_DESIGN)).text


def test_the_assumptions_list_the_motion_and_an_ideal_vehicle_is_named_once():
    assert Page(*evaluated(EXAMPLE, EXAMPLE_DESIGN)).text.count("Real vehicles need more time") == 1
    first, *others = EXAMPLE["stations"]
    vehicle = EXAMPLE["vehicle"] | {"acceleration": 0.4, "loaded_speed": 0.5}
    real = evaluated(
        EXAMPLE | {"vehicle": vehicle, "stations": [first | {"pickup_time": 40}, *others]}, EXAMPLE_DESIGN
    )
    text = Page(*real).text
    assert "Real vehicles need more time" not in text
    assert "It has loaded speed 0.5 m/s and acceleration 0.4 m/s²." in text
    assert f"The pickup time is 40 s at {first['id']}." in text
    again = reading(export(*real, "csv"), b"From,To,Loads/h\nA,B,1").instance
    assert {one.id: one.pickup_time for one in again.stations if one.pickup_time} == {first["id"]: 40}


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


def test_the_report_names_its_date_its_files_and_the_units_that_were_assumed():
    instance, result = worked_example()
    assumed = Notice(code="assumed_unit", message="No unit is given for x and y, so metres are assumed.")
    result = result.model_copy(update={"source_files": ["plant.xlsx", "<b>.csv"], "warnings": [assumed]})
    first_page = Page(instance, result).first_page
    assert re.search(r"Written on \d{4}-\d\d-\d\d from plant\.xlsx and <b>\.csv\.", first_page)
    assert assumed.message in first_page


def test_the_report_has_plain_words_and_labelled_axes():
    text = Page(*two_scenarios(objective="mad")).text
    assert "Passing through" in text
    assert not re.search("Transit|[Pp]olling|[Tt]wo-way|Lower bound", text)
    assert all(label in text for label in ("Mean absolute deviation", "Workload of the busiest"))


def test_the_report_shows_which_way_each_conveyor_runs():
    assert re.search(r"T1 L1 at \S+ \S+ ↔ L2 at \S+ \S+ 31.6 m 4 2", Page(*worked_example()).text)
    backward = plant_of({"A": (0, 0), "B": (10, 0), "C": (30, 0), "D": (40, 0)}, [("D", "A", 5)])
    text = Page(*evaluated(backward, {"loops": [["A", "B"], ["C", "D"]]})).text
    assert re.search(r"T1 L2 at \S+ \S+ → L1 at \S+ \S+ 20 m 5", text)


@pytest.mark.parametrize(
    ("limit", "risk"),
    [
        (0.3, "Not feasible: a workload is above the limit."),
        (0.37, "There is little room to grow: L1 reaches the limit with 1.7% more demand."),
    ],
)
def test_the_main_risk_is_the_gravest(limit, risk):
    assert f"Main risk {risk}" in Page(*worked_example(max_workload=limit)).first_page


@cache
def simulated():
    instance, result = worked_example()
    return simulate(instance, result.scenarios[0], {"hours": 20, "replications": 2})


def test_the_report_and_the_workbook_take_in_a_simulation():
    simulation = simulated()
    buffer, flow = simulation.stations[0], simulation.flows[0]
    page = Page(*worked_example(), simulation=simulation)
    assert f"A load takes {simulation.lead_time.mean / 60:.1f} min on average" in page.first_page
    assert f"{buffer.id} {buffer.loop} {buffer.places} {buffer.most_places} " in page.text
    assert f"{flow.source} {flow.target} {flow.lead_time.mean / 60:.1f} min" in page.text

    sheets = sheets_of(*worked_example(), simulation=simulation.model_dump())
    assert {(row[0], row[2]): row[3] for row in sheets["Buffers"][1:]} == {
        (one.id, one.loop): one.places for one in simulation.stations + simulation.transfers
    }
    assert [row[3] for row in sheets["Lead times"][1:]] == pytest.approx(
        [flow.lead_time.mean for flow in simulation.flows]
    )


def test_a_simulated_shared_fleet_is_reported_as_that_and_not_as_the_design():
    instance, result = worked_example()
    fleet = simulate(instance, result.scenario(), {"hours": 5, "shared_fleet": 3})
    report = export(instance, result, "html", simulation=fleet).decode()
    assert "Simulation of a shared fleet: buffer sizes" in report
    assert f"<dt>Simulated</dt><dd>{fleet.summary}" in report
    assert fleet.summary.startswith("A shared fleet of 3 vehicles")
    assert {row[2] for row in sheets_of(instance, result, simulation=fleet)["Buffers"][1:]} == {"Fleet"}


def test_the_report_names_neither_flags_nor_nodes():
    instance, result = worked_example()
    messages = {
        "--hours-per-day is not used.": "The option “Hours per day” is not used.",
        "If so, pass --length-unit mm.": "If so, use the option “Length unit: mm”.",
        "Crossings (1): 'N1'-'N2' with 'N3'-'N4' (x 8, y 0).": "Crossings (1): (x 8, y 0).",
        "Raise max_moves.": "Raise “Stations that may change loop”.",
    }
    warned = result.model_copy(update={"warnings": [Notice(code="odd", message=text) for text in messages]})
    report = export(instance, warned, "html").decode()
    assert [words for words in messages.values() if f"<li>{words}</li>" not in report] == []


def test_a_simulation_of_another_design_is_refused():
    other = evaluated(EXAMPLE, {"loops": [["A", "C"], ["B", "D", "E"]]})
    with pytest.raises(InputError, match="/simulation: This simulation is of another design"):
        export(*other, "html", simulation=simulated())
    with pytest.raises(InputError, match="/simulation/solver_version: The key"):
        export(*worked_example(), "xlsx", simulation={})
