"""Stations as points, rectangles and docks, on one floor or several."""

import json

import pytest

from tests.readers.tables import (
    FLOWS,
    IDS,
    RATES,
    STATIONS,
    STEPS,
    as_german_csv,
    as_xlsx,
    assert_is_the_plant,
    changed,
    chart,
    codes,
    flows,
    in_a_cell,
    in_columns,
    reading,
    refusal,
    stations,
    table,
)

AT = {name: (x, y) for name, x, y in STATIONS}


def placed(header, cells):
    return table(header, ((name, *cells(x, y)) for name, x, y in STATIONS))


def in_flows(header, cells):
    return table(header, (cells(a, b, rate) for a, b, rate in FLOWS))


FORMS = {
    **{
        header: placed(header, lambda x, y: (x - 3, y - 2, 6, 4))
        for header in [
            "Area,Left,Bottom,Width,Height",
            "Bereich,X links unten [m],Y links unten [m],Breite [m],Tiefe [m]",
            "Atelier,X coin inférieur gauche,Y coin inférieur gauche,Largeur,Profondeur",
            "Departamento,X min,Y min,Ancho,Fondo",
            "id,xmin,ymin,dx,dy",
            "id,LL X,LL Y,W,H",
        ]
    },
    **{
        header: placed(header, lambda x, y: (x - 3, y - 2, x + 3, y + 2))
        for header in [
            "Zone,MinX,MinY,MaxX,MaxY",
            "Zone,Left (m),Bottom (m),Right (m),Top (m)",
            "Bereich,X von,Y von,X bis,Y bis",
            "Zone,X from,Y from,X to,Y to",
            "Zone,x_start,y_start,x_end,y_end",
            "Zone,Lower left X,Lower left Y,Upper right X,Upper right Y",
        ]
    },
    "sizes in other units": placed(
        "id,x_min (m),y_min (m),Width (mm),Depth (mm)", lambda x, y: (x - 3, y - 2, 6000, 4000)
    ),
    **{
        header: placed(header, lambda x, y: (x + 5, y + 1, x, y))
        for header in [
            "Dept,Center X,Center Y,I/O X,I/O Y",
            "Dept,X,Y,Pickup X,Pickup Y",
            "Dept,cx,cy,Pick-up point X,Pick-up point Y",
            "Bereich,Mitte X,Mitte Y,Übergabepunkt X,Übergabepunkt Y",
            "Dept,X centre,Y centre,X dock,Y dock",
            "Dept,Centroid X,Centroid Y,Transfer point X,Transfer point Y",
        ]
    },
    "pickup point beside a rectangle": placed(
        "id,xmin,xmax,ymin,ymax,P/D x,P/D y", lambda x, y: (x, x + 9, y, y + 9, x, y)
    ),
    "blank pickup point": placed(
        "id,Centre X,Centre Y,P/D X,P/D Y", lambda x, y: (x + 1, y, x, y) if y else (x, y, "", "")
    ),
    **{
        f"{header} as {form}": placed(f"Station,{header}", lambda x, y, form=form: [form.format(x, y)])
        for header, form in [
            ("Coordinates", "{},{}"),
            ("Location", "[{}; {}]"),
            ("X/Y", "{} / {}"),
            ("Koordinaten (m)", "{}|{}"),
            ("Position", "x={}, y={}"),
            ("Position", "y={1} x={0}"),
            ("geometry", "POINT ({} {})"),
            ("Centroid", "({}, {}, 0)"),
            ("Pos", "{} m, {} m"),
        ]
    },
    "one cell with decimal commas": placed("Ort,Lage", lambda x, y: [f"({x}; {y})".replace(".", ",")]),
    "one cell in millimetres": placed("Station,Position [mm]", lambda x, y: [f"{x * 1000:g}, {y * 1000:g}"]),
    "two points in cells": placed("Dept,Centroid,P/D point", lambda x, y: [f"({x + 2}, 1)", f"({x}, {y})"]),
    "one floor": placed("Station,X,Y,Floor", lambda x, y: (x, y, 1)),
    "heights of tables": placed("Station,X,Y,Z", lambda x, y: (x, y, 0.8 + y / 100)),
}


@pytest.mark.parametrize("name", FORMS)
def test_positions_are_read(name):
    assert_is_the_plant(reading(FORMS[name], flows()))
    assert_is_the_plant(reading(as_german_csv([["Hall 2"], [], *FORMS[name]]), chart()))


@pytest.mark.parametrize(
    "rows",
    [
        in_flows(
            "Source,Target,Rate,Source X,Source Y,Target X,Target Y",
            lambda a, b, r: (a, b, r, *AT[a], *AT[b]),
        ),
        in_flows("Rate,to,x_to,y_to,from,x_from,y_from", lambda a, b, r: (r, b, *AT[b], a, *AT[a])),
        in_flows("Von,X,Y,Nach,X,Y,Fahrten/h", lambda a, b, r: (a, *AT[a], b, *AT[b], r)),
        in_flows("from,to,x1,y1,x2,y2,rate", lambda a, b, r: (a, b, *AT[a], *AT[b], r)),
        in_flows(
            "Origen,Destino,X destino,Y destino,X origen,Y origen,Viajes/h",
            lambda a, b, r: (a, b, *AT[b], *AT[a], r),
        ),
    ],
)
def test_a_list_of_flows_may_hold_the_positions(rows):
    assert_is_the_plant(reading(rows))
    assert_is_the_plant(reading(stations(), rows), ["unused_column"])


def test_a_station_has_one_position_in_a_list_of_flows():
    rows = in_flows("From,From X,From Y,To,To X,To Y,Rate", lambda a, b, r: (a, *AT[a], b, *AT[b], r))
    assert "Duplicate station id 'Säge'" in refusal(changed(rows, {(1, 4): 99}))
    assert codes(reading(changed(rows, {(1, 3): "Sage"}))) == ["similar_ids"]
    assert_is_the_plant(reading([*rows, ["Total", 9, 9, "", 9, 9, 16.5]]))


@pytest.mark.parametrize(
    ("rows", "warning"),
    [
        (placed("id,X,Y,Width,Depth", lambda x, y: (x, y, 6, 4)), "rectangle_guessed"),
        (placed("id,x1,y1,x2,y2", lambda x, y: (x - 1, y - 1, x + 1, y + 1)), "rectangle_guessed"),
        (placed("id,Left,Top,Width,Height", lambda x, y: (x - 3, y + 2, 6, 4)), "rectangle_guessed"),
        (placed("id,Corner X,Corner Y,Length,Width", lambda x, y: (x - 3, y - 2, 6, 4)), "rectangle_guessed"),
        (placed("id,Pickup X,Pickup Y,Drop-off X,Drop-off Y", lambda x, y: (x, y, 1, 1)), "unused_column"),
        (placed("id,X,Y,Offset X", lambda x, y: (x, y, 2)), "unused_column"),
        (placed("id,X,Y,Status", lambda x, y: (x, y, "in use" if x else "removed")), "all_rows_count"),
    ],
)
def test_an_open_question_about_positions_is_warned_of(rows, warning):
    assert_is_the_plant(reading(rows, flows()), [warning])


def test_a_point_can_be_declared_a_corner():
    rows = placed("id,X,Y,Width,Depth", lambda x, y: (x - 3, y - 2, 6, 4))
    assert '--column "X=x_min" --column "Y=y_min"' in reading(rows, flows()).warnings[1].message
    assert_is_the_plant(reading(rows, flows(), column=["X=x_min", "Y=y_min"]))


@pytest.mark.parametrize(
    ("title", "header"),
    [
        ("Teile", "Artikel,X [mm],Y [mm],Z [mm]"),
        ("Sheet2", "Name,x,y,Weight"),
        ("Carriers", "Container,X,Y,Z"),
    ],
)
def test_the_sizes_of_goods_are_no_stations(title, header):
    goods = table(header, [("Shaft", 400, 40, 4), ("Cover", 220, 180, 1), ("Hub", 90, 90, 6)])
    book = as_xlsx({title: goods, "Layout": stations(), "Flows": flows()})
    assert_is_the_plant(reading(("a.xlsx", book)), ["not_read"])


UPSTAIRS = [("Oven", 0, 0), ("Wash", 9, 0), ("Pack", 9, 9)]
TWO_FLOORS = [*flows(), ["Oven", "Wash", 2], ["Mill", "Oven", 7]]


@pytest.mark.parametrize(
    ("header", "lower", "upper"),
    [
        ("Etage", "EG", "OG"),
        ("Level", 0, 1),
        ("Planta", "Baja", "Alta"),
        ("Z (m)", 0, 6),
        ("Elevation", 0, 4.5),
    ],
)
def test_several_floors_are_refused_until_one_is_picked(header, lower, upper):
    sites = table(
        f"id,x,y,{header}", [*((*row, lower) for row in STATIONS), *((*row, upper) for row in UPSTAIRS)]
    )
    message = refusal(sites, TWO_FLOORS)
    assert f"According to column {header!r}" in message
    assert f"--layout: '{lower}' (6 stations), '{upper}' (3 stations)" in message
    found = reading(sites, TWO_FLOORS, layout=str(lower).lower())
    assert_is_the_plant(found, ["other_floor"])
    assert "7 loads an hour, from 'Mill' to 'Oven'" in found.warnings[-1].message
    assert len(reading(sites, TWO_FLOORS, column={header: "ignore"}).instance.stations) == 9
    assert "none is called 'roof'" in refusal(sites, TWO_FLOORS, layout="roof")


def test_floors_may_be_sheets_that_share_a_lift():
    upper = [stations()[0], *UPSTAIRS, ("Mill", 3, 3)]
    book = "a.xlsx", as_xlsx({"Ground floor": stations(), "Floor 1": upper, "Flows": TWO_FLOORS})
    assert "According to their titles, the stations are on several floors" in refusal(book)
    assert reading(book, layout="Floor 1").instance.rates() == {("Oven", "Wash"): 2, ("Mill", "Oven"): 7}


def test_a_routing_is_cut_where_it_leaves_the_floor():
    sites = table("id,x,y,Floor", [*((*row, 0) for row in STATIONS), *((*row, 1) for row in UPSTAIRS)])
    way = [["Part", "Route", "Rate"], ["Hub", "Säge > Mill > Oven > Paint > Dispatch", 2]]
    assert reading(sites, way, layout="0").instance.rates() == {("Säge", "Mill"): 2, ("Paint", "Dispatch"): 2}


DOCKS = table(
    "Station,X,Y,Dock of",
    [("North", 0, 9, "Goods in"), ("South", 0, -9, "goods in"), *((*s, "") for s in STATIONS[1:])],
)


@pytest.mark.parametrize("traffic", [flows(), chart(), in_a_cell(">")])
def test_flows_name_the_hub_of_docks(traffic):
    found = reading(DOCKS, traffic)
    assert found.instance.docks()["Goods in"] == ["North", "South"]
    assert (found.instance.rates(), codes(found)) == (RATES, [])


def test_a_flow_may_not_name_a_dock_nor_a_station_be_a_hub():
    assert "row 2, column A (from): 'North' is a dock. Name its hub, 'Goods in'." in refusal(
        DOCKS, changed(flows(), {(1, 0): "North"})
    )
    assert "'Goods in' is both a station and the hub" in refusal([*DOCKS, STATIONS[0]], flows())


def test_nodes_are_read_only_for_a_plant_with_aisles():
    sites = placed("Station,X,Y,Node", lambda x, y: (x, y, "a" if x < 30 else "b"))
    aisles = {
        "nodes": [{"id": n, "x": x, "y": 0} for n, x in (("a", 0), ("b", 70))],
        "edges": [{"from": "a", "to": "b"}],
    }
    with_aisles = reading(sites, flows(), json.dumps({"aisles": aisles}).encode())
    assert [station.node for station in with_aisles.instance.stations] == list("aaabbb")
    assert "node" not in reading(sites, flows()).instance.model_dump_json()


@pytest.mark.parametrize(
    "traffic",
    [
        [["Study"], [], *flows()],
        chart(),
        chart("From \\ To"),
        in_a_cell(" > "),
        in_columns("Part,Rate," + ",".join(f"Step {n}" for n in range(1, 7))),
        table("Part,Op,Machine,Rate", STEPS),
    ],
)
def test_stations_without_positions_are_refused_or_lined_up(traffic):
    assert "No stations were found with positions" in refusal(traffic)
    found = reading(traffic, place_stations=True)
    assert found.instance.rates() == RATES
    assert sorted((s.x, s.y) for s in found.instance.stations) == [(10 * n, 0) for n in range(6)]
    assert (codes(found), set(found.warnings[0].stations)) == (["unplaced_stations"], set(IDS))
