"""The work to be done, in the report, the tables and the drawing."""

import csv
import io
from xml.etree import ElementTree

import openpyxl
import pytest

from tandem_solver import evaluate, export
from tests.plants import AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN, EXAMPLE, EXAMPLE_DESIGN

EDIT = "=C is <b>moved</b>"


@pytest.fixture(scope="module")
def edited():
    start = evaluate(AISLE_EXAMPLE, AISLE_EXAMPLE_DESIGN).scenario().model_dump()
    design = {"loops": [["A", "B"], ["C", "D", "E"]]}
    return evaluate(AISLE_EXAMPLE, design, {"keep_layout": True, "start": start, "edits": [EDIT]})


def test_the_tables_list_each_change_with_its_places(edited):
    rows = list(csv.DictReader(io.StringIO(export(AISLE_EXAMPLE, edited, "changes-csv").decode())))
    assert [(row["kind"], row["station"] + row["nodes"] + row["transfer"], row["x (m)"]) for row in rows] == [
        ("station_reassigned", "C", "40.0"),
        ("aisle_reassigned", "c", "40.0"),
        ("transfer_moved", "T1", "30.0"),
    ]
    book = openpyxl.load_workbook(io.BytesIO(export(AISLE_EXAMPLE, edited, "xlsx")))
    assert [row[0] for row in book["Changes"].values][1:] == [row["work"] for row in rows]
    assert [(edit.value, edit.data_type) for topic, edit in book["Summary"] if topic.value == "Edit"] == [
        (EDIT, "s")
    ]


def test_the_drawing_marks_each_change_and_where_the_stand_was(edited):
    drawing = ElementTree.fromstring(export(AISLE_EXAMPLE, edited, "svg"))
    marked = [group.get("data-change") for group in drawing.iterfind(".//*[@data-change]")]
    assert marked == ["station_reassigned", "aisle_reassigned", "transfer_moved", "transfer_moved"]
    assert "Where a stand was" in "".join(drawing.itertext())


def test_the_report_says_when_there_is_nothing_to_do_but_not_of_a_new_design():
    new = evaluate(EXAMPLE, EXAMPLE_DESIGN)
    kept = evaluate(EXAMPLE, new.scenario(), {"keep_layout": True})
    assert b"Work to be done" not in export(EXAMPLE, new, "html")
    assert b"Nothing that is built has to change." in export(EXAMPLE, kept, "html")


def test_a_result_from_before_changes_still_lists_its_moves(edited):
    old = edited.model_copy(update={"scenarios": [edited.scenario().model_copy(update={"changes": None})]})
    assert b"<li>Reassign station C from loop L1 to loop L2.</li>" in export(AISLE_EXAMPLE, old, "html")
