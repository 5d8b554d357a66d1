"""The vehicle, its availability and the prices, from labels and from options."""

import json

import pytest

from tandem_solver.readers.template import instance_workbook
from tandem_solver.schema.plant.instance import Instance
from tests.readers.tables import INPUTS, as_german_csv, as_xlsx, codes, flows, reading, refusal, stations

PLANT = (INPUTS / "expected.json").read_bytes()
COSTS = {"vehicle": 60_000, "transfer": 8_000, "conveyor_per_metre": 2_000, "currency": "EUR"}


@pytest.mark.parametrize(
    "rows",
    [
        [["Speed", "2 m/s"], ["Pickup time", "30 s"], ["Drop-off time", "30 s"]],
        [
            ["Speed", "120 metres per minute"],
            ["Loading time", "0.5 minute"],
            ["Unloading time", "30 seconds"],
        ],
        [["Geschwindigkeit", "7,2 km/h"], ["Aufnahmezeit", "30 Sekunden"], ["Abgabezeit", "0,5 Minuten"]],
        [
            ["Vitesse", "2 mètres/seconde"],
            ["Temps de chargement", "30 secondes"],
            ["Temps de dépose (s)", 30],
        ],
        [
            ["Parameter", "Value", "Unit"],
            ["AGV speed", 2000, "mm/s"],
            ["Pickup time", 0.5, "mins"],
            ["Drop-off time", 30, "secs"],
        ],
        [["Speed (m/s)", "Pickup time (s)", "Drop-off time (minutes)"], [2, 30, 0.5]],
        [["Speed: 2 m/s"], ["Pickup time = 30 s"], ["Drop-off time: 30 s"]],
        [["Speed", "2m/s"], ["Pickup time", "00:00:30"], ["Drop-off time", "30sec"]],
    ],
)
def test_the_vehicle_is_read_in_any_units(rows):
    for file in (rows, as_german_csv(rows)):
        found = reading(stations(), flows(), file)
        assert found.instance.vehicle.model_dump() == pytest.approx(
            {"speed": 2, "pickup_time": 30, "dropoff_time": 30}
        )
        assert codes(found) == []


@pytest.mark.parametrize(
    "rows",
    [
        [
            ["Vehicle price", 60_000],
            ["Transfer price", 8_000],
            ["Conveyor price per metre", 2_000],
            ["Currency", "EUR"],
        ],
        [
            ["Price per AGV (EUR)", "60,000"],
            ["Cost per transfer", "8,000 EUR"],
            ["Conveyor cost (EUR/m)", "2,000"],
        ],
        [
            ["Fahrzeugpreis", "60.000", "EUR"],
            ["Preis je Übergabe", "8.000"],
            ["Preis pro Meter Förderer", "2.000,00"],
        ],
    ],
)
def test_prices_are_read_from_labels(rows):
    found = reading(("a.xlsx", as_xlsx({"A": stations(), "B": flows(), "Prices": rows})))
    assert (found.instance.costs.model_dump(), codes(found)) == (COSTS, [])


@pytest.mark.parametrize(
    "row",
    [["Availability", 0.9], ["Availability", "90 %"], ["Verfügbarkeit (%)", 90], ["Availability (%)", 0.9]],
)
def test_availability_is_a_share_or_per_cent(row):
    assert reading(stations(), flows(), [row]).instance.vehicle.availability == 0.9


def test_options_give_prices_and_availability_to_json_and_replace_labels():
    prices = {"vehicle_price": 60_000, "transfer_price": 8_000, "conveyor_price": 2_000, "currency": "EUR"}
    for files in ([PLANT], [stations(), flows(), [["Vehicle price", 1], ["Availability", 0.5]]]):
        instance = reading(*files, **prices, availability=0.8).instance
        assert (instance.costs.model_dump(), instance.vehicle.availability) == (COSTS, 0.8)
    priced = json.dumps(json.loads(PLANT) | {"costs": COSTS}).encode()
    assert reading(priced, transfer_price=0).instance.costs.model_dump() == COSTS | {"transfer": 0}


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([["Vehicle price", -5]], "row 1, column B: 'Vehicle price': Input should be greater than 0"),
        ([["Availability", 90]], "'Availability': Input should be less than or equal to 1"),
        ([["Pickup time", "3 paces"]], "The unit 'paces' does not fit"),
        ([["Hours per shift", 30]], "'Hours per shift' must be above 0 and at most 24"),
        ([["Units per load", 2], ["Units per load", 3]], "is given twice"),
        ([["Vehicle price", "5 EUR"], ["Transfer price", "5 USD"]], "several currencies"),
    ],
)
def test_a_wrong_setting_is_refused_by_name(rows, message):
    assert message in refusal(stations(), flows(), rows)


def test_other_prices_need_that_of_a_vehicle():
    assert "--transfer-price: The other prices need a vehicle price" in refusal(PLANT, transfer_price=1)
    found = reading(stations(), flows(), [["Transfer price", 1]])
    assert (found.instance.costs, codes(found)) == (None, ["unused_label"])


@pytest.mark.parametrize("names", [["day", "week", "all"], ["2027", "a", "A"], ["only"]])
def test_a_workbook_keeps_periods_docks_prices_and_availability(names):
    way = {"product": "P", "rate": 6, "units_per_load": 2, "stations": ["Store", "B", "C"]}
    demands = [{"routings": [way]}, {"flows": [{"from": "C", "to": "Store", "rate": 1.5}]}, {}]
    instance = Instance(
        vehicle={"speed": 1.25, "pickup_time": 10, "dropoff_time": 12, "availability": 0.875},
        stations=[
            {"id": name, "x": 9 * n, "y": 0, "dock_of": "Store" if n > 1 else None}
            for n, name in enumerate("BCDE")
        ],
        flows=[{"from": "C", "to": "B", "rate": 2}],
        periods=[{"name": name, **demand} for name, demand in zip(names, demands, strict=False)],
        costs=COSTS,
    )
    found = reading(("plant.xlsx", instance_workbook(instance)))
    assert (found.instance, found.warnings) == (instance, [])
