"""Every form of table, however it is laid out and headed, gives the same plant."""

import pytest

from tandem_solver.readers.reading import read
from tests.readers.tables import (
    FLOWS,
    IDS,
    INPUTS,
    RATES,
    ROUTINGS,
    STATIONS,
    STEPS,
    as_csv,
    as_german_csv,
    assert_is_the_plant,
    beside,
    changed,
    chart,
    distances,
    flows,
    in_a_cell,
    in_columns,
    reading,
    reversed_chart,
    stations,
    table,
    with_totals,
)

FOLDERS = [path for path in sorted(INPUTS.iterdir()) if path.is_dir() and "refuse" not in path.name]
FOLDER_WARNINGS = {
    "carriers-per-trip": ["full_trips"],
    "deleted-routing-rows": ["rows_left_out"],
    "part-sizes-as-stations": ["not_read"],
}
NUMBER = {name: number for number, name in enumerate(IDS, 1)}


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)
def test_sample_folders_read_as_the_plant_in_either_order(folder):
    files = sorted(folder.iterdir())
    options = {"hours_per_period": 2} if folder.name == "move-log" else {}
    found = read(*files, **options)
    assert_is_the_plant(found, FOLDER_WARNINGS.get(folder.name, []))
    assert read(*reversed(files), **options) == found


STATION_TABLES = {
    **{
        header: stations(header)
        for header in [
            "Station ID,X-Coordinate,Y-Coordinate",
            "Arbeitsplatz,X-Koordinate [m],Y-Koordinate [m]",
            "Poste de travail,Abscisse,Ordonnée",
            "Estación,Coordenada X,Coordenada Y",
            "machineName,posX,posY",
            "WORK_CENTER,XPOS,YPOS",
            "Location,Easting,Northing",
            "Unnamed: 0,x_m,y_m",
            "Whatever,X*,Y*",
            "Pickup point,X value,Y value",
            "STATION,XCENTROID,YCENTROID",
            "Centro de trabajo,X-Wert,Y-Wert",
        ]
    },
    "y first, id last": table("y,x,name", ((y, x, name) for name, x, y in STATIONS)),
    "row numbers": table("No.,Name,x,y", ((n, *row) for n, row in enumerate(STATIONS, 1))),
    "dataframe index": table(",id,x,y", ((n, *row) for n, row in enumerate(STATIONS))),
    "codes that the flows do not use": table(
        "ID,Name,x,y,z", ((f"S{n}", *r, 0) for n, r in enumerate(STATIONS))
    ),
    "group before the name": table("Area,Machine,x,y", (("Hall 2", *row) for row in STATIONS)),
    "sizes beside the position": table(
        "id,Size X,Size Y,Centre X,Centre Y", ((name, 4, 3, x, y) for name, x, y in STATIONS)
    ),
    "units on a second line": [["Station", "X", "Y"], ["", "[mm]", "[mm]"], *stations(scale=1000)[1:]],
    "group header above": [["Station", "Position (cm)"], *stations(",X,Y", 100)],
    "unit in the title": [["Plant 2, all coordinates in mm"], [], *stations(scale=1000)],
    "unit after a dash": [["Layout - cm"], *stations(scale=100)],
    "page number in the title": [["Created", "03.05.2024", "Page", 1], [], *stations()],
    "bare total": [*stations(), ["", 201, 92.25]],
    "aisle width in the title": [["Layout with 3500 mm aisles"], *stations()],
    "unit column": table("id,x,y,Unit", ((name, x * 1000, y * 1000, "mm") for name, x, y in STATIONS)),
    "units in the cells": table("id,x,y", ((name, f"{x} m", f"{y * 100:g}cm") for name, x, y in STATIONS)),
    "feet": stations("id,x (ft),y (ft)", 1 / 0.3048),
    "inches": stations("id,x_in,y_in", 1 / 0.0254),
    "empty rows and sections": [*stations()[:3], [], ["Hall B"], *stations()[3:5], [], [], *stations()[5:]],
    "empty columns": [["", name, "", x, "", y] for name, x, y in stations()],
    "total": [*stations(), ["Total", 201, 92.25]],
    "footer": [*stations(), [], ["Source: CAD", " March", " by hand"], ["6 rows"]],
    "header again on page two": [*stations()[:4], [], stations()[0], *stations()[4:]],
    "two halls side by side": beside(stations()[:4], [stations()[0], *stations()[4:]]),
    "comments": [["# exported"], *stations(), ["# Old press", 1, 2]],
}

FLOW_TABLES = {
    **{
        header: flows(header)
        for header in [
            "From Station,To Station,Trips per hour",
            "Origin,Destination,Moves/hr",
            "src,dst,value",
            "from_id,to_id,loads_per_hour",
            "FromDept,ToDept,Frequency",
            "Von,Nach,Transporte/h",
            "Quelle,Senke,Fahrten pro Stunde",
            "De,À,Débit (palettes/h)",
            "Origen,Destino,Cargas por hora",
            "Pickup location,Drop-off location,Qty",
            "Station 1,Station 2,Flow",
            "Kaynak,Hedef,Rate",
            "From,To,Times per hour",
            "From,To,#/h",
        ]
    },
    **{
        f"reversed {ends}": table(f"{ends},Rate", ((b, a, r) for a, b, r in FLOWS))
        for ends in ["Ship to,Ship from", "Receiving dept,Sending dept", "Station,Previous station"]
    },
    **{
        f"beside {other}": table(f"{other},From,To,Qty", ((n + 7, *row) for n, row in enumerate(FLOWS)))
        for other in ["Flow ID", "Move no", "Load weight (kg)", "Empty trips/h", "Capacity (loads/h)"]
    },
    "by operation": table(
        "Part,Op,Work centre,Next work centre,Rate",
        ((p, n, s, [*way, ""][n + 1], r) for p, r, way in ROUTINGS for n, s in enumerate(way)),
    ),
    "to before from": table("rate,to,from", ((r, b, a) for a, b, r in FLOWS)),
    "per minute": flows("from,to,loads/min", 1 / 60),
    "per eight hours": flows("from,to,Loads per 8 h shift", 8),
    "unit in the cells": table("from,to,rate", ((a, b, f"{r}/h") for a, b, r in FLOWS)),
    "daily beside hourly": table("from,to,Loads/day,Loads/h", ((a, b, r * 16, r) for a, b, r in FLOWS)),
    "pieces beside loads": table("from,to,Pieces/h,Pallets/h", ((a, b, r * 40, r) for a, b, r in FLOWS)),
    "pieces and load size": table("from,to,Units/h,Units per load", ((a, b, r * 8, 8) for a, b, r in FLOWS)),
    "figures per load": table("from,to,Rate,Cost per trip,Minutes/load", ((*row, 9, 7) for row in FLOWS)),
    "a count of pallets": flows("Von,Nach,Anzahl Paletten"),
    "material flow": flows("Von,Nach,Materialfluss"),
    "times and costs": table(
        "from,to,Travel time,Cost per hour,trips", ((a, b, 9, 7, r) for a, b, r in FLOWS)
    ),
    "dataframe index": table(",from,to,rate", ((n, *row) for n, row in enumerate(FLOWS))),
    "by product": table(
        "Part,From,To,Rate", ((p, *w[i : i + 2], r) for p, r, w in ROUTINGS for i in range(len(w) - 1))
    ),
    "total": [*flows(), ["Total", "", 16.5]],
    "bare total": [*flows(), ["", "", 16.5]],
    "subtotals": [*flows()[:2], ["Goods in Total", "", 3.5], *flows()[2:], [], ["Grand Total", "", 16.5]],
    "zero rows and a flow to itself": [
        *flows(),
        ["Mill", "Säge", "-"],
        ["Mill", "Mill", 4],
        ["Paint", "Mill", 0],
    ],
    "note beside": beside(flows(), [["Checked in May"], [], ["see drawing 4"]], gap=0),
    "empty columns": [[a, "", b, "", rate] for a, b, rate in flows()],
    "empty rows": [row for line in flows() for row in (line, [])],
    "case and spaces": table(
        "FROM , TO , RATE", ((f" {a.upper()}", b.replace(" ", "\xa0 "), r) for a, b, r in FLOWS)
    ),
    "chart of dashes": chart("From/To", "\u2013"),
    "chart with a crossed diagonal": changed(chart("von \\ nach", 0), {(n, n): "X" for n in range(1, 7)}),
    "chart with totals": with_totals(chart("Row Labels"), "Grand Total"),
    "chart with bare totals": with_totals(chart(), ""),
    "chart in another order": [chart()[0], *reversed(chart()[1:])],
    "chart with From and To around it": [["", "", "To"], *beside([[""], ["From"]], chart(), gap=0)],
    "chart from the columns": reversed_chart("To \\ From"),
    "chart under From": [["", "From"], *reversed_chart("To")],
    "pivot table with senders on top": [["Sum of rate", "From"], *reversed_chart("To")],
    "dataframe with senders on top": [["from", *IDS], ["to"], *reversed_chart()[1:]],
    "chart of origins and destinations": chart("O/D"),
    "chart with sums called Out": with_totals(chart(), "Out"),
    "chart from a pivot": [["to", *IDS], ["from"], *chart()[1:]],
    "chart with empty rows": [row for line in chart() for row in (line, [])],
    "chart with a column of notes": beside(chart(), [["Remarks"], ["busy"], [], ["new"]], gap=0),
    "chart with numbered rows": beside([["No."], *([n] for n in range(1, 7))], chart("Station"), gap=0),
    "chart below distances": [["Distances (m)"], *distances(), [], ["Trips"], *chart()],
    "chart beside travel times": beside(chart("Flow"), distances("Travel time")),
    "chart touching the next": [*chart("Flow"), *distances("Entfernung")],
    "two charts that add up": [
        ["Raw parts"],
        *chart(rates=dict(list(RATES.items())[:2])),
        [],
        ["Other"],
        *chart(rates=dict(list(RATES.items())[2:])),
    ],
    "list above distances": [*flows(), [], ["Distance matrix"], *distances()],
    **{
        f"route with {gap!r}": in_a_cell(gap)
        for gap in ["-", " - ", ">", " -> ", " → ", ";", " | ", "/", " ", "\n", " then "]
    },
    "route with times": table("Part,Route,Rate", ((p, " (5) > ".join(w), r) for p, r, w in ROUTINGS)),
    "route as Sequence": in_a_cell(", ", "Part No,Sequence,Demand per hour"),
    "route as Process flow": in_a_cell(">", "Item,Process flow,Loads/h"),
    "route under an unknown header": in_a_cell(">", "Part,Goes through,Rate"),
    "route as a Python list": table(",stations,rate", ((p, str(way), r) for p, r, way in ROUTINGS)),
    "route that spills over": in_columns("product,rate,route"),
    "route with load size": table(
        "Artikel,Arbeitsplan,Stück/h,Stück pro Behälter",
        ((p, "-".join(w), r * 20, 20) for p, r, w in ROUTINGS),
    ),
    "loads beside load size": table(
        "Part,Route,Loads/h,Units/load", ((p, "-".join(w), r, 20) for p, r, w in ROUTINGS)
    ),
    "steps as operations": in_columns("Part,Rate,Op10,Op20,Op30,Op40,Op50,Op60"),
    "steps as numbers": in_columns("Part,Rate,1,2,3,4,5,6"),
    "steps as ordinals": in_columns("Part,Rate,1st op,2nd op,3rd op,4th op,5th op,6th op"),
    "steps in French": in_columns("Produit,Débit," + ",".join(f"Étape {n}" for n in range(1, 7))),
    **{
        header: table(f"Part,Rate,{header}", ((p, r, *[*w[:-1], ""][:5], w[-1]) for p, r, w in ROUTINGS))
        for header in [
            "Start,Op 1,Op 2,Op 3,Op 4,End",
            "From,Via 1,Via 2,Via 3,Via 4,To",
            "First station,Station 2,Station 3,Station 4,Station 5,Last station",
            "Station,Station.1,Station.2,Station.3,Station.4,Station.5",
        ]
    },
    "route beside its ends": table(
        "From,To,Route,Rate", ((w[0], w[-1], ">".join(w), r) for _, r, w in ROUTINGS)
    ),
    "route between its ends": table(
        "From,Route,To,Rate", ((w[0], ">".join(w[1:-1]), w[-1], r) for _, r, w in ROUTINGS)
    ),
    "steps past the header": in_columns("Part,Rate,Step 1,Step 2,Step 3"),
    "steps before the rate": table(
        "Part,S1,S2,S3,S4,S5,S6,Rate", ((p, *[*w, "-"][:6], r) for p, r, w in ROUTINGS)
    ),
    "steps between times": table(
        "Part,Rate," + ",".join(f"Machine {n},Time {n}" for n in range(1, 7)),
        ((p, r, *(cell for station in way for cell in (station, 2))) for p, r, way in ROUTINGS),
    ),
    "step rows, reversed": table("Part,Seq,Machine,Rate", reversed(STEPS)),
    "step rows of an ERP system": table(
        "Material,Werk,Folge,Vorgang,Arbeitsplatz,Kurztext,Rüstzeit,Menge/h",
        ((p, 1000, 0, f"{n:04}", s, "bearbeiten", 5, r) for p, n, s, r in STEPS),
    ),
    "step rows with OP numbers": table(
        "Item,Op No,Resource,Rate", ((p, f"OP{n * 2}", s, r) for p, n, s, r in STEPS[::-1])
    ),
    "step rows named once": table(
        "Part,Step,Station,Rate", ((p * (n == 10), n, s, r if n == 10 else "") for p, n, s, r in STEPS)
    ),
    "step rows under headings": table(
        "Part,Step,Station,Rate",
        (
            row
            for p, r, way in ROUTINGS
            for row in [(p, "", "", r), *(("", n, s, "") for n, s in enumerate(way)), ()]
        ),
    ),
    "step rows in an order": table("Part,Order,Machine,Rate", STEPS[::-1]),
    "step rows under field names": table("MATNR,VORNR,ARBPL,Menge", STEPS[::-1]),
    "step rows of an unknown thing": table("Widget,Op,Machine,Rate", STEPS[::-1]),
    "step rows with a stray full stop": table("Part,Op,Machine,Rate", changed(STEPS, {(1, 0): "Shaft."})),
    "step rows with run rates": table("Part,Op,Machine,Demand,Run rate (pcs/h)", ((*s, 60) for s in STEPS)),
    "step rows as items": table("Item,Part,Op,Machine,Rate", ((row[1], *row) for row in STEPS)),
    "step rows in a family": table("Family,Part,Step,Operation,Rate", (("Drives", *row) for row in STEPS)),
    "step rows and a table of volumes": [
        *table("Part,Op,Work centre", (row[:3] for row in STEPS)),
        [],
        *table("Part,Demand/h,Units per pallet", ((p.upper(), r * 10, 10) for p, r, _ in ROUTINGS)),
    ],
    "routes beside a table of volumes": beside(
        [r[:2] for r in in_a_cell(">")], [r[::2] for r in in_a_cell(">")]
    ),
}


@pytest.mark.parametrize("name", STATION_TABLES)
def test_stations_are_read(name):
    assert_is_the_plant(reading(STATION_TABLES[name], flows()))
    assert_is_the_plant(reading(as_german_csv(STATION_TABLES[name]), chart()))


@pytest.mark.parametrize("name", FLOW_TABLES)
def test_traffic_is_read(name):
    rows = FLOW_TABLES[name]
    assert_is_the_plant(reading(stations(), rows))
    assert_is_the_plant(reading(stations(), as_csv([["Study 7, draft"], [], *rows], "\t")))


@pytest.mark.parametrize("name", FLOW_TABLES)
def test_traffic_is_read_on_one_sheet_with_the_stations(name):
    rows = FLOW_TABLES[name]
    for sheet in (
        [*stations(), [], *rows],
        [*rows, [], *stations()],
        beside(stations(), rows),
        beside(rows, stations()),
    ):
        assert_is_the_plant(reading(sheet))


def test_a_chart_may_follow_the_positions_in_one_table():
    assert_is_the_plant(reading(beside(stations(), [row[1:] for row in chart()], gap=0)))


def test_a_chart_may_lack_its_corner_cell():
    assert_is_the_plant(reading(stations(), [IDS, *chart(zero=0)[1:]]))


def test_tables_that_touch_are_told_apart():
    for sheet in (beside(stations(), flows(), gap=0), [*stations(), *flows()], [*stations(), *chart()]):
        assert_is_the_plant(reading(sheet))


@pytest.mark.parametrize(
    "rename",
    [
        lambda name: str(NUMBER[name]),
        lambda name: f"{NUMBER[name] * 10:04}",
        lambda name: f"WC-{NUMBER[name]}",
        lambda name: f"M{NUMBER[name]}",
        lambda name: f"Station {NUMBER[name]}",
        lambda name: "AIJXYZ"[NUMBER[name] - 1],
        lambda name: ["Source", "NA", "1.10", "Total", "1.1", "Sink"][NUMBER[name] - 1],
    ],
)
def test_ids_stay_text_even_where_they_look_like_numbers_or_headers(rename):
    def renamed(rows):
        return [[rename(cell) if cell in NUMBER else cell for cell in row] for row in rows]

    routes = table("Part,Route,Rate", ((p, "-".join(map(rename, way)), r) for p, r, way in ROUTINGS))
    columns = in_columns("Part,Rate,Step 1,Step 2,Step 3,Step 4,Step 5,Step 6")
    for rows in (
        flows(),
        chart(),
        chart("From/To", 0),
        FLOW_TABLES["chart with From and To around it"],
        FLOW_TABLES["list above distances"],
        routes,
        columns,
        table("Part,Op,Machine,Rate", STEPS),
    ):
        assert_is_the_plant(reading(renamed(stations()), renamed(rows)), rename=rename)
        assert_is_the_plant(reading(renamed([*stations(), [], *rows])), rename=rename)


def test_leading_zeros_that_a_spreadsheet_dropped_still_match():
    sites = table("id,x,y", ((f"{NUMBER[name]:03}", x, y) for name, x, y in STATIONS))
    moves = table("from,to,rate", ((NUMBER[a], f"{NUMBER[b]}.0", rate) for a, b, rate in FLOWS))
    assert_is_the_plant(reading(sites, moves), rename=lambda name: f"{NUMBER[name]:03}")


def test_a_chart_may_name_its_rows_and_number_its_columns():
    sites = table("No,Name,x,y", ((NUMBER[row[0]], *row) for row in STATIONS))
    rows = [["No", "Name", *range(1, 7)], *([NUMBER[row[0]], *row] for row in chart()[1:])]
    assert_is_the_plant(reading(sites, rows))
