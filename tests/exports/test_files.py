"""Tables, DXF, LIF and JSON, each read back by a program other than the one that wrote it."""

import csv
import json
from io import BytesIO, StringIO

import ezdxf
import pytest
import shapely
from python_calamine import CalamineWorkbook

from tandem_solver.errors import InputError
from tandem_solver.exports.formats import FORMATS, export
from tandem_solver.readers.reading import read_files
from tandem_solver.readers.template import instance_workbook
from tandem_solver.schema.files.reading import ReadOptions
from tandem_solver.schema.job.result import Result
from tandem_solver.solving.evaluation import evaluate
from tandem_solver.workbook import Tab, write_workbook
from tests.exports.results import (
    ODD_NAMES,
    check_against_the_lif_schema,
    csv_rows,
    dxf_of,
    evaluated,
    layout_of,
    oddly_named,
    overlapping,
    sheets_of,
    three_in_a_row,
    words,
    worked_example,
)
from tests.plants import EXAMPLE, instance_of, plant_of


def with_a_singleton():
    return evaluated(EXAMPLE, {"loops": [["A"], ["B", "C"], ["D", "E"]]})


def test_csv_is_one_plain_table_of_stations_to_loops():
    assert export(*worked_example(), "csv").decode().splitlines() == [
        "station,loop,order,x (m),y (m),offset (m)",
        "A,L1,1,0.0,0.0,0.0",
        "C,L1,2,30.0,30.0,60.0",
        "B,L1,3,40.0,0.0,100.0",
        "D,L2,1,70.0,10.0,0.0",
        "E,L2,2,90.0,40.0,50.0",
    ]


def test_the_workloads_table_keeps_the_two_estimates_apart():
    row = csv_rows(*worked_example(), "workloads-csv")[1]
    assert float(row["workload with transit"]) == pytest.approx(830 / 3600)
    assert float(row["zone workload"]) == pytest.approx(880 / 3600)
    parts = (float(row[part]) for part in ("own loads", "transit loads", "empty travel"))
    assert sum(parts) == pytest.approx(830 / 3600)
    assert csv_rows(*overlapping(), "workloads-csv")[0]["workload with transit"] == ""


def test_the_transfers_table_gives_both_ends():
    (row,) = csv_rows(*worked_example(), "transfers-csv")
    assert [row[f"loop {side}"] for side in "12"] == ["L1", "L2"]
    figures = ["x 1 (m)", "y 1 (m)", "x 2 (m)", "y 2 (m)", "rate (loads/h)", "length (m)"]
    assert [float(row[name]) for name in figures] == pytest.approx([40, 0, 70, 10, 6, 1000**0.5])


def test_the_routes_table_names_the_loops_on_the_way():
    (row,) = csv_rows(*three_in_a_row(), "routes-csv")
    assert list(row.values()) == ["A", "F", "10.0", "2", "L1 > L2 > L3", "T1 > T2"]


@pytest.mark.parametrize(
    "format", [name for name in FORMATS if name.endswith("csv") and name not in ("changes-csv", "proof-csv")]
)
def test_no_csv_cell_can_run_as_a_formula(format):
    cells = [cell for row in csv_rows(*oddly_named(), format) for cell in row.values()]
    assert "'=2+2" in cells
    assert not [cell for cell in cells if cell.startswith(("=", "@"))]


def test_a_csv_beyond_ascii_tells_excel_its_encoding():
    assert export(*oddly_named(), "csv").startswith(b"\xef\xbb\xbf")


def test_the_workbook_has_every_table_with_names_as_text_and_figures_as_numbers():
    instance, result = oddly_named()
    sheets = sheets_of(instance, result)
    assert list(sheets) == [
        "Summary",
        "Stations",
        "Workloads",
        "Transfers",
        "Routes",
        "Scenarios",
        "Routing table",
    ]
    assert sorted(row[0] for row in sheets["Stations"][1:]) == sorted(ODD_NAMES)
    assert ["Recommendation", result.summary] in sheets["Summary"]
    peak = 1310 / 3600
    assert sheets["Scenarios"][1] == pytest.approx([2, "Feasible", *[peak] * 3, 0.7 / peak - 1, 1, 1000**0.5])


def test_the_dxf_has_each_loop_on_its_layer_in_metres():
    drawing = dxf_of(*worked_example())
    assert drawing.units == ezdxf.units.M
    tracks = {track.dxf.layer: track for track in drawing.modelspace().query("LWPOLYLINE")}
    assert {name: shapely.LinearRing(t.get_points("xy")).length for name, t in tracks.items()} == {
        "L1": 140,
        "L2": 100,
    }
    assert all(track.closed and name in drawing.layers for name, track in tracks.items())
    (conveyor,) = drawing.modelspace().query("LINE[layer=='TRANSFERS']")
    assert (conveyor.dxf.start, conveyor.dxf.end) == ((40, 0), (70, 10))


def test_names_stay_text_in_the_dxf():
    texts = {text.plain_text() for text in dxf_of(*oddly_named()).modelspace().query("TEXT")}
    assert texts >= set(ODD_NAMES)


def test_loops_whose_ids_cad_would_confuse_keep_layers_of_their_own():
    positions = {"a^": (0, 0), "%%d": (1, 0), "C": (10, 0), "D": (11, 0), "E": (20, 0), "F": (21, 0)}
    names = list(positions)
    loops = [
        {"id": name, "stations": names[2 * n : 2 * n + 2]} for n, name in enumerate(["a/b", "A:B", "notes"])
    ]
    space = dxf_of(*evaluated(plant_of(positions), {"loops": loops})).modelspace()
    assert [track.dxf.layer for track in space.query("LWPOLYLINE")] == ["a_b", "A_B_2", "notes_2"]
    assert {text.dxf.text for text in space.query("TEXT")} >= {"a^ ", "%%%%%%d"}


@pytest.mark.parametrize("case", [worked_example, oddly_named, overlapping, with_a_singleton])
def test_lif_passes_the_official_schema(case):
    check_against_the_lif_schema(*case())


def test_lif_reads_back_with_the_same_stations():
    instance, result = oddly_named()
    files = [
        ("plant.lif.json", export(instance, result, "lif")),
        ("flows.csv", b"from,to,rate\n007,=1+1,3\n"),
    ]
    assert read_files(files, ReadOptions()).instance.stations == instance.stations


def test_lif_is_a_draft_that_keeps_each_vehicle_type_to_its_loop():
    layout = layout_of(*with_a_singleton())
    assert layout["layoutDescription"].startswith("A draft for the integrator")
    types = {
        node["nodeId"]: node["vehicleTypeNodeProperties"][0]["vehicleTypeId"] for node in layout["nodes"]
    }
    assert [types[s["interactionNodeIds"][0]][-2:] for s in layout["stations"][:5]] == [
        "L1",
        "L2",
        "L2",
        "L3",
        "L3",
    ]
    assert len({edge["edgeId"] for edge in layout["edges"]}) == len(layout["edges"]) > 0
    for edge in layout["edges"]:
        (properties,) = edge["vehicleTypeEdgeProperties"]
        assert types[edge["startNodeId"]] == types[edge["endNodeId"]] == properties["vehicleTypeId"]


@pytest.mark.parametrize("flow", [("A", "B"), ("B", "A")])
def test_in_lif_an_empty_vehicle_may_go_only_in_the_polling_direction(flow):
    positions = {"A": (0, 0), "B": (40, 0), "C": (40, 30), "D": (0, 30), "E": (90, 0), "F": (90, 30)}
    layout = layout_of(*evaluated(plant_of(positions, [(*flow, 5)]), {"loops": [list("ABCD"), list("EF")]}))
    name = {node["nodeId"]: node["nodeName"] for node in layout["nodes"]}
    allowed = {
        (name[edge["startNodeId"]], name[edge["endNodeId"]]): edge["vehicleTypeEdgeProperties"][0][
            "loadRestriction"
        ]
        for edge in layout["edges"]
    }
    assert allowed[flow] == {"loaded": True, "unloaded": False}
    assert allowed[flow[::-1]] == {"loaded": True, "unloaded": True}


def test_json_and_design_read_back():
    instance, result = oddly_named()
    assert Result.model_validate_json(export(instance, result, "json")) == result
    again = evaluate(instance, json.loads(export(instance, result, "design")))
    assert again.scenarios[0].loops == result.scenarios[0].loops


@pytest.mark.parametrize("format", FORMATS)
def test_every_format_takes_a_design_without_a_network(format):
    assert export(*overlapping(), format)


def test_a_result_without_its_routes_can_be_drawn_but_gives_no_empty_table():
    instance, whole = worked_example()
    result = whole.model_copy(deep=True)
    result.scenarios[0].network.routes = []
    assert words(export(instance, result, "svg").decode()) == words(export(instance, whole, "svg").decode())
    with pytest.raises(InputError, match="without its routes"):
        export(instance, result, "routes-csv")


def test_no_two_formats_share_a_suffix():
    assert len({format.suffix for format in FORMATS.values()}) == len(FORMATS)


def test_an_unknown_format_or_loop_count_names_what_there_is():
    with pytest.raises(InputError, match="Did you mean 'xlsx'"):
        export(*worked_example(), "xls")
    with pytest.raises(InputError, match=r"no design with 7 loops\. It has: 2\."):
        export(*worked_example(), "html", 7)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (
            {"stations": [*EXAMPLE["stations"], {"id": "F", "x": 0, "y": 9}]},
            "only one of them has station 'F'",
        ),
        ({"metric": "euclidean"}, "loop 'L1' has other distances"),
        ({"flows": EXAMPLE["flows"][1:]}, "flows"),
    ],
)
def test_a_result_for_another_instance_is_refused(change, cause):
    with pytest.raises(InputError, match=f"not for this instance: .*{cause}"):
        export(instance_of(EXAMPLE | change), worked_example()[1], "svg")


@pytest.mark.parametrize("name", ["A;=1+1;", "A; @SUM(1)", 'A;"+1"', "-1;-1", "A;\uff1d1"])
def test_no_csv_cell_is_a_formula_where_excel_splits_at_semicolons(name):
    plant = plant_of({name: (0, 0), "B": (10, 0), "C": (30, 0)}, [("B", name, 1), (name, "C", 1)])
    case = evaluated(plant, {"loops": [{"id": name, "stations": [name, "B"]}, ["C"]]})
    for format in [name for name, kind in FORMATS.items() if kind.suffix.endswith(".csv")]:
        text = export(*case, format).decode("utf-8-sig")
        for mark in ";,":
            cells = [cell for row in csv.reader(StringIO(text), delimiter=mark) for cell in row]
            assert not [cell for cell in cells if cell.lstrip(' "').startswith(tuple("=+-@\uff1d"))]
    assert csv_rows(*case, "csv")[0]["station"].replace("'", "") == name


@pytest.mark.parametrize("name", ["Cell_x0041_1", "_x005F_", "_x0041_x0042_", "a_x000d_", "_x00_", "_X0041_"])
def test_a_name_that_looks_like_a_workbooks_escape_comes_back_as_it_was(name):
    written = write_workbook([Tab("Names", [["station"], [name]])])
    assert CalamineWorkbook.from_filelike(BytesIO(written)).get_sheet_by_index(0).to_python()[1] == [name]


def test_a_plant_with_such_a_name_goes_through_its_workbook_and_back():
    positions = {"Cell_x0041_1": (0, 0), "CellA1": (10, 0), "C": (30, 0)}
    instance = instance_of(plant_of(positions, [("Cell_x0041_1", "C", 2)]))
    again = read_files([("plant.xlsx", instance_workbook(instance))], ReadOptions()).instance
    assert (again.stations, again.rates()) == (instance.stations, instance.rates())


def test_the_transfers_table_gives_each_direction():
    (row,) = csv_rows(*worked_example(), "transfers-csv")
    assert [row["1 to 2 (loads/h)"], row["2 to 1 (loads/h)"]] == ["4.0", "2.0"]
    assert row["direction"] == "both ways between L1 and L2"
    assert [row["direction"] for row in csv_rows(*three_in_a_row(), "transfers-csv")] == [
        "from L1 to L2",
        "from L2 to L3",
    ]


@pytest.mark.parametrize("via", [["T2", "T1"], ["T1"], ["T1", "T1"]])
def test_a_route_that_was_edited_to_lead_nowhere_is_refused(via):
    instance, result = three_in_a_row()
    result = result.model_copy(deep=True)
    (route,) = result.scenarios[0].network.routes
    route.via[:] = via
    with pytest.raises(InputError, match="Was it edited"):
        export(instance, result, "routing-table")
