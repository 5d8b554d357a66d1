"""Costs, periods, docks, availability, the shared fleet and stoppages, as the exports show them."""

from functools import cache

import pytest

from tandem_solver.errors import InputError
from tandem_solver.exports.comparison import LIGHT, QUICK, SHORTCUTS, against_shared_fleet
from tandem_solver.exports.drawing.drawing import draw
from tandem_solver.exports.formats import FORMATS, export
from tandem_solver.schema.job.result import Cost, SharedFleet
from tandem_solver.selection.choice import aggregate
from tandem_solver.simulation.replications import simulate
from tandem_solver.solving.evaluation import evaluate
from tests.exports.results import (
    Page,
    csv_rows,
    evaluated,
    groups,
    sheets_of,
    three_in_a_row,
    words,
    worked_example,
)
from tests.plants import AISLE_EXAMPLE, EXAMPLE, EXAMPLE_DESIGN, plant_of

PRICES = {"vehicle": 60_000, "transfer": 8_000, "conveyor_per_metre": 2_000, "currency": "EUR"}
SHIFTS = [
    {"name": "day", "flows": [{"from": "A", "to": "D", "rate": 12}]},
    {"name": "night", "flows": [{"from": "E", "to": "B", "rate": 3}]},
]


@cache
def priced():
    instance, two = evaluated(EXAMPLE | {"costs": PRICES}, EXAMPLE_DESIGN)
    three = evaluate(instance, {"loops": [["A"], ["B", "C"], ["D", "E"]]})
    return instance, aggregate(two.options, two.scenarios + three.scenarios, [])


@cache
def in_shifts(floor, **options):
    plant = AISLE_EXAMPLE if floor == "aisles" else EXAMPLE
    return evaluated(plant | {"flows": [], "periods": SHIFTS}, EXAMPLE_DESIGN, **options)


def test_the_first_page_gives_the_cost_and_its_parts_and_a_chart_sets_it_against_vehicles():
    page = Page(*priced())
    assert (
        "191,246 EUR: 120,000 for vehicles, 8,000 for transfers and 63,246 for conveyors." in page.first_page
    )
    assert "Cost in EUR" in page.text
    assert page.values("data-vehicles") == ["2", "3"] * 2
    assert "2 191,246 36.4% +92.4% 1 31.6 m Recommended" in page.text


def test_the_workbook_gives_each_scenarios_cost():
    header, first, _ = sheets_of(*priced())["Scenarios"]
    row = dict(zip(header, first, strict=True))
    assert [row["cost (EUR)"], row["cost of conveyors (EUR)"]] == pytest.approx([191_245.55, 63_245.55])


def test_a_result_is_refused_at_other_prices():
    with pytest.raises(InputError, match="other prices"):
        export(EXAMPLE | {"costs": PRICES | {"transfer": 9_000}}, priced()[1], "html")


@pytest.mark.parametrize(
    ("least", "most", "total", "verdict"),
    [
        (1, 1, None, "A shared fleet is the smaller one."),
        (1, 2, None, "With good dispatching, a shared fleet may be the smaller one."),
        (2, 3, None, "A shared fleet is not the smaller one."),
        (3, 4, None, "Tandem is the smaller one."),
        (1, 1, 250, "A shared fleet is the smaller and cheaper one."),
        (3, 3, 350, "A shared fleet is the cheaper one. Tandem is the smaller one."),
        (
            3,
            4,
            350,
            "Tandem is the smaller one. With good dispatching, a shared fleet may be the cheaper one.",
        ),
        (3, 4, 250, "Tandem is the smaller and cheaper one."),
    ],
)
def test_it_is_said_plainly_which_of_two_vehicles_and_a_shared_fleet_wins(least, most, total, verdict):
    _, result = worked_example()
    fleet = SharedFleet(loaded=1, empty_least=0, empty_random=1, vehicles_least=least, vehicles_most=most)
    cost = total and Cost(vehicles=200, transfers=total - 200, conveyors=0, total=total)
    scenario = result.scenarios[0].model_copy(update={"cost": cost})
    result = result.model_copy(update={"shared_fleet": fleet, "scenarios": [scenario]})
    said, facts = against_shared_fleet(result, scenario)
    assert said == verdict
    assert not total or f"{most * 100} without its traffic control, against {total}." in facts


def test_the_shared_fleet_is_on_the_first_page_and_in_the_workbook():
    sentence = " ".join(against_shared_fleet(worked_example()[1], worked_example()[1].scenarios[0]))
    assert sentence in Page(*worked_example()).first_page
    assert ["Shared fleet", sentence] in sheets_of(*worked_example())["Summary"]


@pytest.mark.parametrize("floor", ["open", "aisles"])
@pytest.mark.parametrize(("period", "shown", "rate"), [(None, 0, 12), ("day", 0, 12), ("night", 1, 3)])
def test_every_figure_is_that_of_the_period_asked_for_or_else_the_busiest(floor, period, shown, rate):
    instance, result = in_shifts(floor)
    name, network = SHIFTS[shown]["name"], result.scenarios[0].periods[shown].network
    drawing = draw(instance, result, period=period)
    assert [words(badge) for badge in groups(drawing, "workload").values()] == [
        f"{loop.id} {loop.workload:.0%}" for loop in network.loops
    ]
    assert name in words(drawing)
    rows = csv_rows(instance, result, "workloads-csv", period=period)
    assert [float(row["workload with transit"]) for row in rows] == [loop.workload for loop in network.loops]
    assert bool(rows[0]["zone workload"]) == (floor == "open" and name == "day")
    for format in "transfers-csv", "routes-csv":
        (row,) = csv_rows(instance, result, format, period=period)
        assert (row["period"], float(row["rate (loads/h)"])) == (name, pytest.approx(rate))
    assert f"Period {name}: 5 stations, 1 flow, {rate} loads an hour." in words(draw(instance, period=period))


def test_a_conveyor_that_turns_round_at_night_runs_both_ways():
    (row,) = csv_rows(*in_shifts("open"), "transfers-csv")
    assert (row["direction"], row["2 to 1 (loads/h)"]) == ("both ways between L1 and L2", "0.0")


def test_the_report_and_the_workbook_list_every_period():
    instance, result = in_shifts("open")
    peaks = [period.network.peak for period in result.scenarios[0].periods]
    page = Page(instance, result, period="night")
    assert f"day 12 L1 {peaks[0]:.1%}" in page.text
    assert "The figures are for the period night . The busiest period is day." in page.first_page
    assert [row[:3] for row in sheets_of(instance, result)["Periods"][1:]] == [
        ["day", 12, pytest.approx(peaks[0])],
        ["night", 3, pytest.approx(peaks[1])],
    ]


def test_a_period_that_the_plant_or_the_result_does_not_have_is_refused():
    with pytest.raises(InputError, match=r"/period: Unknown period 'nigth'\. Did you mean 'night'"):
        export(*in_shifts("open"), "html", period="nigth")
    with pytest.raises(InputError, match="The plant has none"):
        draw(EXAMPLE, period="day")
    with pytest.raises(InputError, match="only for the period 'night'"):
        draw(*in_shifts("open", period="night"), period="day")


def test_a_simulation_brings_its_period_and_is_refused_for_another():
    instance, result = in_shifts("open")
    night = simulate(instance, result.scenarios[0], {"hours": 5, "replications": 2, "period": "night"})
    assert "are for the period night" in Page(instance, result, simulation=night).first_page
    with pytest.raises(InputError, match="of the period 'night'"):
        export(instance, result, "xlsx", period="day", simulation=night)


def test_docks_and_availability_are_named():
    positions = {"North": (0, 40), "A": (10, 40), "South": (0, 0), "B": (10, 0)}
    plant = plant_of(positions, [("Store", "A", 5), ("B", "Store", 5)])
    plant["vehicle"]["availability"] = 0.9
    for dock in plant["stations"][::2]:
        dock["dock_of"] = "Store"
    instance, result = evaluated(plant, {"loops": [["North", "A"], ["South", "B"]]})
    text = Page(instance, result).text
    assert "Store has North and South" in text
    assert "available 90% of the time" in text
    assert "charging and breakdowns" not in text
    hubs = {row["station"]: row["dock of"] for row in csv_rows(instance, result, "csv")}
    assert hubs == {"North": "Store", "South": "Store", "A": "", "B": ""}
    assert "North to A: 5 loads/h" in draw(instance)


def test_what_stops_with_each_vehicle_is_listed_and_the_worst_is_the_main_risk():
    assert "L1 10 0 100% L2 0 10 100% L3 10 0 100%" in Page(*three_in_a_row()).text
    row = csv_rows(*three_in_a_row(), "workloads-csv")[1]
    assert float(row["passing through with no other way (loads/h)"]) == pytest.approx(10)
    assert (
        "If L1's vehicle stops, 75% of the loads stop. 15 loads an hour" in Page(*worked_example()).first_page
    )


def test_one_vehicle_on_the_open_floor_goes_into_every_format():
    case = evaluated(EXAMPLE, {"loops": [list("ABCDE")]})
    assert all(export(*case, format) for format in FORMATS)
    assert "1 vehicle, 5 stations, 0 transfers." in words(draw(*case))
    assert "Conveyor" not in words(draw(*case))


def test_scenarios_that_were_searched_lightly_or_routed_quickly_say_so():
    instance, result = priced()
    result = result.model_copy(deep=True)
    for search, routing, taken in (
        ("full", "careful", []),
        ("full", "quick", [QUICK]),
        ("light", "quick", [LIGHT, QUICK]),
    ):
        result.scenarios[1].search, result.scenarios[1].network.routing = search, routing
        text = Page(instance, result).text
        assert [name for name, note in SHORTCUTS.items() if note in text] == taken
    assert "Feasible (searched lightly, routed quickly)" in text
