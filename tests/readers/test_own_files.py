"""Every name reads back from the files that Tandem writes, and stays text in a spreadsheet."""

import csv
import io
import json
import random
from itertools import pairwise

import openpyxl
import pytest

from tandem_solver.exports.formats import export
from tandem_solver.formula_guard import guarded, unguarded
from tandem_solver.readers.template import instance_workbook
from tandem_solver.schema.plant.instance import Instance
from tandem_solver.solving.evaluation import evaluate
from tests.readers.tables import reading, refusal

FORMULA_SIGNS = tuple("=+-@\uff1d\uff0b\uff0d\uff20")
AWKWARD = [
    *("A  B", "A B", "A ", " A", "A", "a", " ", "  ", "a;-1", "a;'-1", "'007", "007", "7", "7.0", "'"),
    *(
        "\uff1dA",
        "=A",
        "'=A",
        '="A"',
        " =A",
        "#N/A",
        "#REF!",
        "Err:502",
        "#NO VALUE!",
        "# x",
        "-",
        ".",
        "n/a",
    ),
    *("Total", "All", "From/To", "DE-A", "Station", "X (m)", "From", "To", "Speed", "Speed: 2", "Metric"),
    *("day", "yes", "TRUE", "A > B", "1,5", "2026-01-02", "_x0041_", "e\u0301", "\xe9", "A\xa0B", "A\u200b"),
]
PIECES = [*"Aab07 ;,'\"|#>_.\xa0\u200b\u2028\u0301\xad炉", *FORMULA_SIGNS, "  "]


def names_from(rng, count):
    made = ("".join(rng.choices(PIECES, k=rng.randint(1, 4))) for _ in range(3 * count))
    return rng.sample(sorted({*rng.sample(AWKWARD, min(2 * count, len(AWKWARD))), *made}), count)


def plant(seed, count, aisles=False, docks=True):
    """Stations in a row, of which the last four may be the docks of two hubs."""
    rng = random.Random(seed)
    *ids, first_hub, second_hub = names_from(rng, count + 2)
    hubs = [None] * (count - 4) + [first_hub, second_hub] * 2 if docks else [None] * count
    stations = [{"id": name, "x": 10.0 * n, "y": n % 2, "dock_of": hubs[n]} for n, name in enumerate(ids)]
    ends = [*ids[:-4], first_hub, second_hub] if docks else ids

    def flows():
        return [{"from": a, "to": b, "rate": rng.randint(1, 9) / 64} for a, b in pairwise(ends)]

    given = {
        "name": names_from(rng, 1)[0],
        "metric": "euclidean",
        "stations": stations,
        "routings": [
            {"product": name, "rate": 0.125, "stations": rng.sample(ends, 3)} for name in names_from(rng, 4)
        ],
        "periods": [{"name": name, "flows": flows()} for name in names_from(rng, 4)],
    }
    if aisles:
        nodes, edges = names_from(rng, count), names_from(rng, count)
        for station, node in zip(stations, nodes, strict=True):
            station["node"] = node
        given["aisles"] = {
            "nodes": [{"id": one["node"], "x": one["x"], "y": one["y"]} for one in stations],
            "edges": [
                {"id": id, "from": a, "to": b} for id, a, b in zip(edges, nodes, nodes[1:], strict=False)
            ],
        }
    return Instance.model_validate(given)


def designed(seed):
    instance = plant(seed, 12, docks=seed % 2)
    ids, loops = [station.id for station in instance.stations], names_from(random.Random(seed), 2)
    design = {"loops": [{"id": loops[0], "stations": ids[:6]}, {"id": loops[1], "stations": ids[6:]}]}
    return instance, evaluate(instance, design)


@pytest.mark.parametrize(("seed", "count"), [(0, 150), (1, 150), *((seed, 8) for seed in (2, 3, 189, 523))])
def test_a_plant_reads_back_from_its_workbook(seed, count):
    instance = plant(seed, count, aisles=seed % 2)
    workbook = instance_workbook(instance)
    assert reading(("plant.xlsx", workbook)).instance.model_dump() == instance.model_dump()
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(workbook)) for row in sheet for cell in row]
    assert not {cell.data_type for cell in cells} & {"f", "e"}


@pytest.mark.parametrize("seed", range(12))
def test_a_design_s_tables_and_its_file_read_back(seed):
    instance, result = designed(seed)
    tables = [export(instance, result, name) for name in ("csv", "routes-csv")]
    if not any(station.dock_of for station in instance.stations):  # routes name docks, where flows name hubs
        routed = reading(*tables).instance
        assert routed.rates() == pytest.approx(instance.rates(routed.periods[0].name))
        assert routed.periods[0].name in [period.name for period in instance.periods]
    as_json = instance.model_dump_json(include={"periods", "metric"}).encode()
    again = reading(tables[0], ("flows.json", as_json)).instance
    assert {one.id: one for one in again.stations} == {one.id: one for one in instance.stations}

    scored = evaluate(again, json.loads(export(instance, result, "design")))
    assert [(loop.id, set(loop.stations)) for loop in scored.scenarios[0].loops] == [
        (loop.id, set(loop.stations)) for loop in result.scenarios[0].loops
    ]
    for table in tables:
        for delimiter in ",;":
            rows = csv.reader(io.StringIO(table.decode("utf-8-sig"), newline=""), delimiter=delimiter)
            assert not [cell for row in rows for cell in row if cell.lstrip().startswith(FORMULA_SIGNS)]


def test_the_guard_against_formulas_can_always_be_undone():
    rng = random.Random(0)
    names = [*AWKWARD, *("".join(rng.choices(";'\" =-a", k=rng.randint(1, 6))) for _ in range(5000))]
    assert [unguarded(guarded(name)) for name in names] == names


def small_plant(*names):
    stations = [{"id": name, "x": 10 * n, "y": n} for n, name in enumerate(names)]
    return Instance(stations=stations, flows=[{"from": names[0], "to": names[1], "rate": 1}])


def edited(workbook, **cells):
    book = openpyxl.load_workbook(io.BytesIO(workbook))
    for address, value in cells.items():
        book["Stations"][address] = value
    book.save(saved := io.BytesIO())
    return "plant.xlsx", saved.getvalue()


def test_what_a_user_types_into_our_workbook_is_still_tidied_and_checked():
    workbook = instance_workbook(small_plant("A  B", "#N/A", "Mill 2"))
    found = reading(edited(workbook, A4=" Mill  2 ")).instance
    assert [station.id for station in found.stations] == ["A  B", "#N/A", "Mill 2"]
    assert "shows the error #N/A" in refusal(edited(workbook, A3="#N/A"))  # openpyxl makes it a real error


def test_stray_spaces_in_our_csv_are_still_dropped():
    instance = small_plant("A ", "B", "C")
    table = export(instance, evaluate(instance, {"loops": [["A ", "B", "C"]]}), "csv").replace(
        b"\nB,", b"\n B ,"
    )
    found = reading(table, [["From", "To", "Loads/h"], ["A", "B", 1]]).instance
    assert {station.id for station in found.stations} == {"A ", "B", "C"}
    assert found.rates() == {("A ", "B"): 1}
