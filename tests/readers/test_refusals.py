"""Wrong input is refused with its place and its cause."""

import pytest

from tandem_solver.errors import InputError
from tandem_solver.readers.reading import read
from tandem_solver.schema.limits import MAX_PROBLEMS, MAX_STATIONS
from tests.readers.tables import (
    FLOWS,
    IDS,
    INPUTS,
    STEPS,
    as_csv,
    changed,
    chart,
    distances,
    flows,
    refusal,
    stations,
)

STEP_ROWS = [["Part", "Op", "Machine", "Rate"], *STEPS]


@pytest.mark.parametrize(
    ("folder", "message"),
    [
        (
            "refuse-unknown-station",
            "flows.csv, row 4, column B (to): Unknown station 'Mil'. Did you mean 'Mill'?",
        ),
        (
            "refuse-text-in-a-rate",
            "flows.csv, row 8, column C (rate): 'approx. 2' is not a number. If you mean 2",
        ),
        ("refuse-day-without-hours", "Give the hours per day with --hours-per-day"),
        (
            "refuse-chart-without-positions",
            "with positions: 'Goods in', 'Säge', 'Lathe', 'Mill', 'Paint' and",
        ),
        ("refuse-route-of-unknown-steps", "row 2, column B (Route): Unknown station '1'."),
        ("refuse-two-floors", "According to column 'Floor', the stations are on several floors"),
        (
            "move-log",
            "'Timestamp' runs from 2026-03-02 06:12 to 2026-03-02 07:48, 1.6 hours. Give the working",
        ),
    ],
)
def test_sample_folders_name_their_cause(folder, message):
    with pytest.raises(InputError) as caught:
        read(*(INPUTS / folder).iterdir())
    assert message in str(caught.value)


def test_all_wrong_cells_of_all_files_are_reported_at_once():
    sites = changed(stations(), {(2, 1): "tbd", (6, 2): ""})
    moves = changed(flows(), {(1, 0): "Good in", (3, 2): -1, (5, 2): "03.05.2024", (10, 1): ""})
    assert refusal(sites, moves).splitlines() == [
        "a.csv, row 3, column B (x): 'tbd' is not a number. Write one plain number, such as 2.5.",
        "a.csv, row 7, column C (y): The number is missing.",
        "b.csv, row 2, column A (from): Unknown station 'Good in'. Did you mean 'Goods in'?",
        "b.csv, row 4, column C (rate): A rate cannot be negative; got '-1'.",
        "b.csv, row 6, column C (rate): '03.05.2024' is a date or a time, not a number. Format the cell as a "
        "number and retype it.",
        "b.csv, row 11, column B (to): The station is missing. Name it in every row.",
    ]


@pytest.mark.parametrize("place", [(0, n) for n in range(1, 7)] + [(n, 0) for n in range(1, 7)])
@pytest.mark.parametrize("zero", ["", 0])
def test_a_misspelt_label_anywhere_in_a_chart_is_refused(place, zero):
    rows = changed(chart(zero=zero), {(6, 1): 2, place: IDS[max(place) - 1] + "x"})
    message = refusal(stations(), rows)
    assert f"row {place[0] + 1}, column {'ABCDEFG'[place[1]]}: Unknown station" in message
    assert f"Did you mean {IDS[max(place) - 1]!r}?" in message


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (changed(chart(), {(2, 3): "#REF!"}), "row 3, column D (Lathe): This cell shows the error #REF!"),
        (changed(chart(), {(2, 3): "x"}), "row 3, column D (Lathe): 'x' is not a number"),
        (changed(chart(), {(3, 0): "Mill"}), "'Mill' appears twice"),
        (changed(chart(), {(3, 0): ""}), "row 4, column A: The station is missing"),
        (changed(chart(), {(0, 3): ""}), "row 1, column D: The station is missing"),
        ([row[1:] for row in chart(zero=0)[1:]], "No flows were found"),
        (distances(), "matches the distances"),
        ([row[:2] for row in flows()], "no column holds a rate"),
        (flows()[:1], "the table has no rows"),
        ([["From", "To", "Rate", "Status"]], "the table has no rows"),
        ([*flows(), ["Mill"]], "row 12, column B (to): The station is missing"),
        ([*flows(), [], ["Foo", "Bar", 2]], "row 13, column A (from): Unknown station 'Foo'"),
        ([*flows(), ["Mill", "Paint", 2, 5]], "row 12, column D: '5' is in a column after the last header"),
        (
            [["from", "to", "Rate by plan", "Rate by test"], *([*row, 1] for row in FLOWS)],
            "could each be the rate",
        ),
        (flows("from,to,Loads per cycle"), "The period in 'Loads per cycle' is not known"),
        (flows("from,to,Fuvar/nap"), "The period in 'Fuvar/nap' is not known"),
        (flows("from,to,Cycle time"), 'no column holds a rate; name one, as with --column "Cycle time=rate"'),
        (flows("from,to,Interval"), "The unit of time in 'Interval' is not known"),
        (flows("from,to,Mix %"), "no column holds a rate"),
        ([["Part", "Op", "Machine", "Base quantity"], *STEPS], "no column holds a rate"),
        (changed(chart(), {(2, 3): "NA"}), "Write the missing figure, or 0"),
        ([*chart()[:5], [], ["Pant", *chart()[5][1:]]], "row 7, column A: Unknown station 'Pant'"),
        (flows("from,to,Loads/h (x1000)"), "figures are scaled"),
        (as_csv(flows()).replace(b"Lathe,Mill", b'"Lathe,Mill'), "row 4: A quotation mark"),
        (b'from,to,rate,note\nMill,Paint,1,"\nPaint,Mill,2,"\n', "row 2: A quotation mark"),
        (
            [["Part", "Route", "Rate"], ["Hub", "Goods in > Late > Mill", 1]],
            "column B (Route): Unknown station 'Late'",
        ),
        (
            [["Part", "Route", "Rate"], ["Hub", "Mill-Paint", 1], ["Cog", "Foo-Bar", 1]],
            "row 3, column B (Route): Unknown",
        ),
        ([["Part", "Route", "Rate"], ["Hub", "Mill-Paint", 1], ["Cog", "", 1]], "The routing has no steps"),
        (
            [["Part", "Rate", "Step 1", "Step 2"], ["Hub", 1, "Mill", "Paint", "Dispach"]],
            "column E: Unknown station",
        ),
        (
            [["Part", "Route", "Rate", "Units per load"], ["Hub", "Mill>Paint", 1, 0]],
            "must be a number above 0",
        ),
        (
            [["From", "Via", "To", "Rate"], ["Mill", "Lathe", "Paint", 1], ["Säge", "Mill", "", 1]],
            "row 3, column C (To): The station is missing",
        ),
        (
            [
                ["Part", "Op", "Station", "Next", "Rate"],
                ["Hub", 1, "Mill", "", 1],
                ["Hub", 2, "Lathe", "Paint", 1],
            ],
            "row 2, column D (Next): The station is missing",
        ),
        (changed(STEP_ROWS, {(2, 1): 10}), "row 3, column B (Op): Step 10 of 'Shaft' is also in row 2"),
        (changed(STEP_ROWS, {(2, 1): "later"}), "'later' is not a step number"),
        (changed(STEP_ROWS, {(2, 2): ""}), "row 3, column C (Machine): The station is missing"),
        (changed(STEP_ROWS, {(2, 3): 2}), "row 3, column D (Rate): 'Shaft' already has a figure in row 2"),
        (
            [*(row[:3] for row in STEP_ROWS), [], ["Part", "Rate"], ["Shaft", 1], ["Cover", 1]],
            "'Hub' has no rate",
        ),
        (b"", "b.csv: The file is empty"),
        (b"%PDF-1.7", "not a table"),
        (b"AC1032\x00\x00\x00", "This is a DWG drawing"),
        (b"ISO-10303-21;\nHEADER;\nFILE_SCHEMA(('IFC4'));", "This is an IFC building model"),
        (b'<?xml version="1.0"?>\n<svg width="1"></svg>', "This is an SVG drawing"),
        (b"<plant><hall/></plant>", "This is XML of a kind that is not known"),
        (b"image: map.pgm\nresolution: 0.05\n", "a robot's occupancy map"),
        (b"halls:\n  - name: A\n", "This is YAML of a kind that is not known"),
        (b'{"type": "FeatureCollection", "features": []}', "This is GeoJSON"),
        (bytes(range(256)), "b.csv: "),
    ],
)
def test_wrong_traffic_is_refused(file, message):
    assert message in refusal(stations(), file)


@pytest.mark.parametrize(
    ("file", "message"),
    [
        (
            [*stations(), ["Mill", 1, 1]],
            "row 8, column A (id): Duplicate station id 'Mill': it is also at a.csv, row 5",
        ),
        ([*stations(), ["", 1, 1]], "row 8, column A (id): The station has no id"),
        ([*stations(), ["x" * 201, 1, 1]], "longer than 200 characters"),
        (changed(stations(), {(1, 1): 1e12}), "row 2, column B (x): 1e+12 m is over the limit"),
        (changed(stations(), {(1, 1): "3 paces"}), "'paces' is not a unit of length"),
        (
            as_csv(stations()).replace(b"20.5,15", b"20,5,15"),
            "row 4, column D: '15' is in a column after the last header",
        ),
        (stations()[:3], "Too few stations: 2"),
        (stations("id,x (px),y (px)"), "is not known. Convert the column to metres"),
        (stations("id,x (0.1 m),y (0.1 m)"), "is not known. Convert the column to metres"),
        (stations("id,lat,lon"), "latitudes and longitudes"),
        (
            [["id", "x old", "y old", "x new", "y new"], *([*row, 1, 1] for row in stations()[1:])],
            "could each be x",
        ),
        ([["Nothing here"]], "No stations were found"),
    ],
)
def test_wrong_stations_are_refused(file, message):
    assert message in refusal(file, flows())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b'{"stations": [],\n}', "p.json, line 2, column 1: Not valid JSON"),
        (b'{"stations": [', "A part of it may be missing"),
        (b'{"flows": [], "flows": []}', "The key 'flows' appears twice"),
        (b'{"station": []}', "p.json, /station: Unknown key 'station'. Did you mean 'stations'?"),
        (b"[" * 100 + b"]" * 100, "nested more than 64 levels"),
        (b"[" * 100_000, "nested more than 64 levels"),
        (b"[1, 2]", "should be an object"),
    ],
    ids=lambda value: value[:20],
)
def test_wrong_json_is_refused(content, message):
    assert message in refusal(("p.json", content))


def test_a_missing_file_is_refused_with_the_nearest_name():
    with pytest.raises(InputError, match=r"No such file. Did you mean 'flows.csv'\?"):
        read(INPUTS / "clean" / "flow.csv")


def test_a_flood_of_faults_is_cut_short_and_counted():
    lines = refusal(stations(), [flows()[0], *(["Mill", f"Q{n}", 1] for n in range(200))]).splitlines()
    assert len(lines) == MAX_PROBLEMS
    assert lines[-1].startswith("151 more faults")


def test_tables_past_a_limit_are_refused():
    many = [["id", "x", "y"], *([f"S{n}", n, 0] for n in range(MAX_STATIONS + 1))]
    assert "Too many stations: 2,001. The limit is 2,000." in refusal(many, flows())
    assert "too many rows" in refusal(stations(), b"from,to,rate" + b"\n" * 700_000 + b"a,b,1")
    assert "too many cells" in refusal(stations(), b"from,to,rate\n" + b"," * 6_000_000)
    assert "too large" in refusal(bytes(65 * 2**20))
