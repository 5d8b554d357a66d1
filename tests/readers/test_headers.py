"""Hours in a header, routings under any header, charts headed by codes, and numbers beside stations."""

import pytest

from tests.readers.tables import (
    FLOWS,
    IDS,
    RATES,
    ROUTINGS,
    STATIONS,
    assert_is_the_plant,
    by_period,
    chart,
    codes,
    flows,
    in_a_cell,
    reading,
    refusal,
    stations,
    table,
)


@pytest.mark.parametrize(
    ("header", "hours"),
    [
        ("Trips per shift (7.5 h)", 7.5),
        ("Trips/shift [450 min]", 7.5),
        ("Loads per shift of 8 hours", 8),
        ("Loads per 7.5-hour shift", 7.5),
        ("Loads/shift (7:30 h)", 7.5),
        ("Loads/shift (06:00-13:30)", 7.5),
        ("Loads/shift (10pm-6am)", 8),
        ("Loads/shift (3 shifts of 8 h)", 8),
        ("Loads/shift (8 h/shift)", 8),
        ("Loads per shift (1 shift = 8 h)", 8),
        ("Trips early shift (7.5 h)", 7.5),
        ("Trips 06:00-14:00", 8),
        ("Fahrten je Schicht (7,5 Std.)", 7.5),
        ("Fahrten/Schicht (6-14 Uhr)", 8),
        ("Fahrten pro Schicht à 8 Stunden", 8),
        ("Voyages par poste (7h30)", 7.5),
        ("Viajes por turno de 8 horas", 8),
        ("Viaggi per turno (8 ore)", 8),
        ("Loads/day (16 h)", 16),
        ("Loads/day (2 x 7.5 h)", 15),
        ("Loads/day (2 shifts of 8 h)", 16),
        ("Loads/week (5 days x 16 h)", 80),
        ("Loads/year 2027 (4,000 working hours)", 4000),
        ("Loads/h (8 h shift)", 1),
    ],
)
def test_a_header_may_give_the_hours_of_its_period(header, hours):
    rows = [["From", "To", header], *flows(scale=hours)[1:]]
    assert_is_the_plant(reading(stations(), rows))
    assert_is_the_plant(reading(stations(), chart(header, scale=hours)))


@pytest.mark.parametrize(
    "header",
    [
        "Loads/week (16 h/day)",
        "Loads/day (8 h shifts)",
        "Loads/day (8 h per shift)",
        "Loads/shift (8 h with 30 min break)",
        "Loads/shift (3 x 8 h)",
        "Loads/week (3 shifts of 8 h)",
        "Loads/year (40 h)",
    ],
)
def test_hours_of_something_else_are_not_taken(header):
    assert "working hours are not known" in refusal(stations(), flows(f"From,To,{header}"))


def test_a_title_may_give_them_and_a_flag_replaces_them():
    rows = [["Material flow per shift (7.5 h)"], [], *flows("From,To,Trips", 7.5)]
    assert_is_the_plant(reading(stations(), rows))
    rows = flows("From,To,Trips per shift (8 h)", 7)
    assert_is_the_plant(reading(stations(), rows, hours_per_period=7), ["unit_conflict"])


@pytest.mark.parametrize("form", ["Trips/shift {} ({} h)", "Trips {} shift ({} h)"])
def test_each_shifts_column_has_its_own_hours(form):
    header = f"From,To,{form.format('early', 8)},{form.format('night', 6)}"
    found = reading(stations(), table(header, ((a, b, 8 * r, 6 * r) for a, b, r in FLOWS)))
    assert list(by_period(found).values()) == [RATES, RATES]


@pytest.mark.parametrize(
    "header",
    ["Reitti", "Description", "Way", "Job", "Travel distance path", "Variant", "From-to", "Line", ""],
)
@pytest.mark.parametrize("others", ["Part,{},Trips/h", "Osa,{},Trips/h"])
def test_chains_of_stations_are_routings_under_any_header(header, others):
    assert_is_the_plant(reading(stations(), in_a_cell(" > ", others.format(header))))


@pytest.mark.parametrize("gap", [[[], ["Sizes"]], [[]], [["Sizes"]]])
def test_routings_are_no_titles_of_the_table_below(gap):
    sizes = table("Part,x [cm],y [cm],z [cm]", ((product, 30, 20, 2) for product, _, _ in ROUTINGS))
    rows = [*in_a_cell(" > ", "Part,Operation sequence,Trips/h"), *gap, *sizes]
    assert_is_the_plant(reading(stations(), rows), ["not_read"])


CODES = ["GI", "SG", "LA", "MI", "PA", "DP"]
BODY = [row[1:] for row in chart()[1:]]


def coded(head, side, top=CODES):
    return [
        [*head, *top],
        *([*side(name, code), *row] for name, code, row in zip(IDS, top, BODY, strict=True)),
    ]


CHARTS = {
    "codes after names": coded(["From/To", "Short"], lambda name, code: [name, code]),
    "codes before names": coded(["Kürzel", "Von/Nach"], lambda name, code: [code, name]),
    "a column between": coded(["Code", "Name", "Hall"], lambda name, code: [code, name, "West"]),
    "long codes": coded(["", ""], lambda name, code: [name, code], [f"WC-10-{code}" for code in CODES]),
    "a name as its own code": coded(["", ""], lambda name, code: [name, code], ["Goods in", *CODES[1:]]),
    "in brackets": coded(["From/To"], lambda name, code: [f"{name} ({code})"]),
    "before a dash": coded(["From/To"], lambda name, code: [f"{code} - {name}"]),
    "fewer columns": [[*row[:2], *row[3:]] for row in coded(["", ""], lambda name, code: [name, code])],
    "a legend below": [*coded(["From/To"], lambda _, code: [code]), [], *zip(CODES, IDS, strict=True)],
    "a legend above": [
        *([f"{code} = {name}"] for code, name in zip(CODES, IDS, strict=True)),
        [],
        *coded(["Loads/h"], lambda name, _: [name]),
    ],
}


@pytest.mark.parametrize("name", CHARTS)
def test_a_chart_may_be_headed_by_codes(name):
    assert_is_the_plant(reading(stations(), CHARTS[name]))


def test_stations_under_codes_may_have_numbers_as_names():
    number = {name: str(110 + 10 * n) for n, name in enumerate(IDS)}
    places = table("Station,x,y", ((number[name], x, y) for name, x, y in STATIONS))
    found = reading(places, coded(["From/To", "Short"], lambda name, code: [number[name], code]))
    assert_is_the_plant(found, rename=number.get)


def beside_stations(header, cell):
    return [[*row, cell(n) if n else header] for n, row in enumerate(stations())]


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Docking time (s)", lambda n: 5 * n),
        ("Wartezeit", lambda n: f"{n} min"),
        ("Door delay", lambda n: "0:00:20"),
        ("Buffer places", lambda n: n % 3),
        ("Loads/h", lambda n: n % 2),
        ("Odotus", lambda n: 10 * n),
    ],
)
def test_numbers_beside_a_station_are_named(header, cell):
    found = reading(beside_stations(header, cell), flows())
    assert_is_the_plant(found, ["unused_column"])
    assert any(f"column '{header}' are not used" in warning.message for warning in found.warnings)
    assert codes(reading(beside_stations(header, cell), flows(), column=f"{header}=ignore")) == []


@pytest.mark.parametrize("header", ["Area (m2)", "Cost centre", "Inventory no", "Height (mm)", "Baujahr"])
def test_numbers_that_describe_a_station_are_not(header):
    assert_is_the_plant(reading(beside_stations(header, lambda n: 1990 + n % 4), flows()))
