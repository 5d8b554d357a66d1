"""A real vehicle and the stations' own times, from every kind of file."""

import json
from math import degrees
from xml.etree.ElementTree import fromstring

import pytest

from tandem_solver.readers.findings import Report
from tandem_solver.readers.layouts.fleets import opentcs_fleet
from tandem_solver.readers.template import instance_workbook
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.schema.plant.vehicle import Vehicle, option_for
from tests.readers.tables import (
    IDS,
    INPUTS,
    as_german_csv,
    assert_is_the_plant,
    codes,
    flows,
    reading,
    refusal,
    stations,
)
from tests.readers.test_import_form import imported

PLANT = json.loads((INPUTS / "expected.json").read_bytes())
BASIC = {"speed": 2, "pickup_time": 30, "dropoff_time": 30}
MOTION = {"loaded_speed": 1.5, "acceleration": 0.4, "deceleration": 1.2, "turn_rate": 45}
SIZE = {"length": 1.35, "width": 0.9}
FLEET = b"# Fleet\nrmf_fleet:\n  name: tug\n  limits:\n    linear: [0.5, 0.75] # m\n    angular: [0.6, 2.0]\n"


def as_json(**changes):
    return "plant.json", json.dumps(PLANT | changes).encode()


def timed(headers, **cells):
    header, *rows = stations("Station,X (m),Y (m)")
    return [header + headers, *(row + cells.get(row[0], [""] * len(headers)) for row in rows)]


def own_times(found):
    times = {one.id: (one.pickup_time, one.dropoff_time) for one in found.instance.stations}
    return {name: pair for name, pair in times.items() if pair != (None, None)}


def test_every_key_of_the_vehicle_is_an_option_and_a_field_of_the_import_form():
    assert set(map(option_for, Vehicle.model_fields)) <= ReadOptions.model_fields.keys()
    found = imported([as_json(vehicle=BASIC)], **MOTION, vehicle_length=1.35, vehicle_width=0.9)
    assert found.instance.vehicle.model_dump() == BASIC | MOTION | SIZE


@pytest.mark.parametrize(
    "rows",
    [
        "vehicle_length|1.35;vehicle_width|0.9",
        "AGV length (mm)|1,350;Overall width of the vehicle|90 cm",
        "Fahrzeuglänge|mm|1350;Fahrzeugbreite|mm|900",
        "Longueur du véhicule|1.35 m;Ancho del vehículo|900 mm",
        "Vehicle dimensions (L x W x H)|1,350 x 900 x 320 mm",
        "Speed|2;Robot size L\xd7W (cm)|135\xd790",
        "Speed|2;AGV footprint (LxW)|1350 x 900|mm",
    ],
)
def test_the_size_is_read_whatever_the_unit_of_the_positions(rows):
    found = reading(as_json(vehicle=BASIC), [row.split("|") for row in rows.split(";")])
    assert (found.instance.vehicle.model_dump(), codes(found)) == (pytest.approx(BASIC | SIZE), [])


@pytest.mark.parametrize("label", ["Length", "Width (m)", "Hall length", "Aisle width", "Max. vehicle width"])
def test_a_size_that_may_be_anothers_is_not_the_vehicles(label):
    assert reading(as_json(vehicle=BASIC), [[label, 3]]).instance.vehicle.model_dump() == BASIC


@pytest.mark.parametrize(
    ("vehicles", "size"),
    [
        (
            '<vehicle><boundingBox length="1000" width="1000"/></vehicle><vehicle length="1000"/>',
            (None, None),
        ),
        ('<vehicle><boundingBox length="1500" width="1000"/></vehicle>', (1.5, 1)),
        ('<vehicle length="1200"/><vehicle length="1800"/>', (1.8, None)),
    ],
)
def test_an_opentcs_model_gives_its_largest_vehicle_but_not_the_default_box(vehicles, size):
    fleet = opentcs_fleet("m.xml", fromstring(f"<model>{vehicles}</model>"), Report())
    assert (fleet.figures.get("length"), fleet.figures.get("width")) == size


def test_an_open_rmf_footprint_is_a_radius():
    vehicle = reading(as_json(), ("tug.yaml", FLEET + b"  profile: {footprint: 0.3}")).instance.vehicle
    assert (vehicle.length, vehicle.width) == (0.6, 0.6)
    assert "footprint: Give a radius" in refusal(
        as_json(), ("tug.yaml", FLEET + b"  profile: {footprint: x}")
    )


@pytest.mark.parametrize(
    "rows",
    [
        "loaded_speed|1.5;acceleration|0.4;deceleration|1.2;turn_rate|45",
        "Max. speed (loaded)|90 m/min;Acceleration|400 mm/s²;Braking|-1.2 m/s^2;Rotation speed|45°/s",
        "Speed with load (km/h)|5.4;Accel. (m/s2)|0.4;Decel (mm/s²)|1,200;Angular velocity (rad/s)|0.7853982",
        "Geschwindigkeit mit Last|1.5|m/s;Beschleunigung|0.4|m/s²;Verzögerung|1.2|m/s²;Drehrate|7.5|U/min",
        "Loaded speed|m/min|90;Acceleration|[m/s2]|0.4;Deceleration|mm/s²|1.200E+03;Turn rate|°/s|45",
        "Loaded speed|Acceleration|Deceleration|Turn rate;m/min|mm/s²|m/s²|deg/s;90|400|1.2|45",
        "Loaded speed|1.5;Max. acceleration|1;Acceleration|0.4;Max deceleration|1.2;Turn rate|45",
        "Vitesse en charge: 1.5 m/s;Accélération: 0.4 m·s⁻²;Décélération: 1.2;Vitesse de rotation: 45 °/s",
        "Velocidad con carga|Aceleración (m/s/s)|Desaceleración|Velocidad de giro (rpm);1.5|0.4|1.2|7.5",
    ],
)
def test_the_motion_is_read_in_the_words_and_units_of_data_sheets(rows):
    found = reading(as_json(vehicle=BASIC), [row.split("|") for row in rows.split(";")])
    assert (found.instance.vehicle.model_dump(), codes(found)) == (pytest.approx(BASIC | MOTION), [])


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (["Acceleration", 400], "'Acceleration': Input should be less than or equal to 20"),
        (["Acceleration", "1 m/s"], "The unit 'm/s' does not fit here. Give it in m/s²."),
        (["Vehicle length", 1350], "'Vehicle length': Input should be less than or equal to 50"),
        (["Vehicle size (L x W)", 2], "is not a length and a width"),
        (["Turn rate", 0], "'Turn rate': Input should be greater than"),
    ],
)
def test_a_motion_that_cannot_be_is_refused_by_name(row, message):
    assert message in refusal(stations(), flows(), [row])


@pytest.mark.parametrize("row", [["Turning speed (m/s)", 0.3], ["Docking time (s)", 5]])
def test_a_figure_of_the_vehicle_that_is_not_read_is_named(row):
    found = reading(as_json(vehicle=BASIC), [row])
    assert found.instance.vehicle.model_dump() == BASIC
    assert any(row[0] in warning.message for warning in found.warnings)


@pytest.mark.parametrize(
    ("motion", "expected"),
    [
        (MOTION, {}),
        ({}, {"no_acceleration": "acceleration (m/s²) and turn rate"}),
        ({"turn_rate": 45}, {"no_acceleration": "acceleration (m/s²) in the data sheet"}),
        ({"deceleration": 1}, {"no_acceleration": "more time", "odd_vehicle": "starting takes none"}),
        (MOTION | {"turn_rate": 0.6}, {"odd_vehicle": "The turn rate of 0.6 °/s is unusual"}),
        (MOTION | {"loaded_speed": 3}, {"odd_vehicle": "faster with a load"}),
    ],
)
def test_what_is_missing_or_odd_is_said_once(motion, expected):
    warnings = Instance(**PLANT | {"vehicle": BASIC | motion}).warnings()
    assert [warning.code for warning in warnings] == list(expected)
    assert all(expected[warning.code] in warning.message for warning in warnings)


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        (["Pickup time (s)", "Drop-off time (s)"], [120, 90]),
        (["Pickup (min)", "Drop-off (min)"], [2, 1.5]),
        (["Beladezeit [Minuten]", "Entladezeit [Minuten]"], [2, 1.5]),
        (["Temps de chargement", "Temps de dépose"], ["2 min", "0:01:30"]),
        (["Load time", "Unload time", "Unit"], [2, 1.5, "min"]),
    ],
)
def test_stations_have_their_own_times_beside_their_positions_or_apart(headers, cells):
    apart = [["Station", *headers], ["mill", *cells]]
    for files in [as_german_csv(timed(headers, Mill=cells))], [stations(), apart]:
        found = reading(*files, flows())
        assert_is_the_plant(found)
        assert (own_times(found), found.instance.vehicle) == ({"Mill": (120, 90)}, None)


def test_other_times_at_a_station_are_named_until_they_have_a_role():
    rows = timed(["Docking time (min)"], Mill=[20])
    found = reading(rows, flows())
    assert (own_times(found), codes(found)) == ({}, ["unused_column"])
    found = reading(rows, flows(), column={"Docking time (min)": "handling_time"})
    assert (own_times(found), codes(found)) == ({"Mill": (1200, 1200)}, [])
    assert [(one.code, one.stations) for one in found.instance.odd_figures()] == [
        ("odd_station_time", ["Mill"])
    ] * 2


def test_a_wrong_time_of_a_station_is_refused_at_its_cell():
    for cell, message in (
        (-5, "greater than or equal to 0"),
        ("5 m", "not a unit for this time"),
        ("long", "not a number"),
    ):
        found = refusal(timed(["Pickup time (s)"], Mill=[cell]), flows())
        assert message in found
        assert "column D (Pickup time (s))" in found
    assert "Unknown station 'Mil'" in refusal(stations(), flows(), [["Station", "Pickup time"], ["Mil", 5]])


def test_the_workbook_and_json_beside_tables_keep_the_motion_and_the_times():
    listed = [one | {"pickup_time": 0} if one["id"] == IDS[1] else one for one in PLANT["stations"]]
    instance = Instance(**PLANT | {"vehicle": BASIC | MOTION | SIZE, "stations": listed})
    found = reading(("plant.xlsx", instance_workbook(instance)))
    assert (found.instance, found.warnings) == (instance, [])
    assert own_times(reading(json.dumps({"stations": listed}).encode(), flows())) == {IDS[1]: (0, None)}


def test_an_open_rmf_fleet_goes_before_the_json_and_after_the_flags():
    found = reading(as_json(vehicle=BASIC), ("tug.yaml", FLEET), acceleration=0.3)
    motion = {"speed": 0.5, "acceleration": 0.3, "turn_rate": degrees(0.6)}
    assert found.instance.vehicle.model_dump() == pytest.approx(BASIC | motion)
    assert "tug.yaml, limits, linear: Give a speed" in refusal(
        as_json(), ("tug.yaml", FLEET.replace(b"0.75", b"x"))
    )
    assert "both fleets" in refusal(as_json(), ("a.yaml", FLEET), ("b.yaml", FLEET))


def test_an_opentcs_model_gives_its_slowest_vehicle_and_yields_to_the_json():
    points = "".join(
        f'<point name="{name}" positionX="{9000 * n}" positionY="0"/>' for n, name in enumerate("ABC")
    )
    paths = "".join(
        f'<path name="{a}{b}" sourcePoint="{a}" destinationPoint="{b}"/>' for a, b in ("AB", "BC")
    )
    vehicles = (
        '<vehicle maxVelocity="1500"/><vehicle maxVelocity="800">'
        '<property name="loopback:acceleration" value="400"/>'
        '<property name="loopback:deceleration" value="-600"/></vehicle>'
    )
    files = ("m.xml", f"<model>{points}{paths}{vehicles}</model>".encode()), b"From,To,Loads/h\nA,B,1\nB,C,1"
    ramps = {"acceleration": 0.4, "deceleration": 0.6}
    found = reading(*files)
    assert (
        found.instance.vehicle.model_dump() == {"speed": 0.8, "pickup_time": 15, "dropoff_time": 15} | ramps
    )
    assert {"several_vehicles", "default_vehicle"} <= set(codes(found))
    found = reading(*files, json.dumps({"vehicle": BASIC}).encode())
    assert found.instance.vehicle.model_dump() == BASIC | ramps


@pytest.mark.parametrize(
    ("counted", "capacity", "warnings"),
    [("Loads/h", 2, ["one_load_a_trip"]), ("Loads/h", 1, []), ("Trips/h", 2, [])],
)
def test_a_capacity_of_several_loads_is_not_passed_over_in_silence(counted, capacity, warnings):
    found = reading(stations(), flows(f"From,To,{counted}"), [["Vehicle capacity", capacity]])
    assert_is_the_plant(found, warnings)
