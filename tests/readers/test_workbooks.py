"""xlsx, xls and ods: what a cell hides, the limits, the template and the example."""

import datetime
import io
import zipfile
from pathlib import Path

import openpyxl
import pytest

from tandem_solver.plant.example import example_instance
from tandem_solver.readers.reading import read
from tandem_solver.readers.template import instance_workbook, template_workbook
from tandem_solver.schema.plant.instance import Instance
from tests.readers.tables import (
    FLOWS,
    INPUTS,
    STATIONS,
    as_ods,
    as_xlsx,
    assert_is_the_plant,
    changed,
    chart,
    flows,
    reading,
    refusal,
    stations,
    zipped,
)

EXAMPLES = Path(__file__).parents[2] / "examples"
SHEET = "xl/worksheets/sheet2.xml"


def with_chart(cells):
    return {"Layout": stations(), "Flows": changed(chart(), cells)}


def rewritten(workbook, old, new):
    archive = zipfile.ZipFile(io.BytesIO(workbook))
    members = {name: archive.read(name) for name in archive.namelist()}
    assert old in members[SHEET]
    return zipped(members | {SHEET: members[SHEET].replace(old, new)})


def test_ods_is_read_in_spite_of_its_padding():
    assert_is_the_plant(reading(("plant.ods", as_ods(with_chart({})))))


def test_a_formula_with_a_saved_result_is_read():
    book = rewritten(as_xlsx(with_chart({(2, 3): "=5/2"})), b"</f><v />", b"</f><v>2.5</v>")
    assert_is_the_plant(reading(("plant.xlsx", book)))


def test_cells_that_would_pass_for_empty_in_xlsx_are_named():
    cells = {(1, 2): "#DIV/0!", (2, 3): "=5/2", (3, 4): datetime.date(2024, 5, 3), (5, 6): True}
    lines = refusal(("plant.xlsx", as_xlsx(with_chart(cells)))).splitlines()
    assert [line.removeprefix("plant.xlsx, sheet 'Flows', ").split(". ")[0] for line in lines] == [
        "row 2, column C (Säge): This cell shows the error #DIV/0!",
        "row 3, column D (Lathe): This formula has no saved result",
        "row 4, column E (Mill): '2024-05-03' is a date or a time, not a number",
        "row 6, column G (Dispatch): 'TRUE' is not a number",
    ]


def test_the_zero_that_a_library_saves_for_every_formula_is_no_result():
    book = rewritten(as_xlsx(with_chart({(2, 3): "=5/2"})), b"</f><v />", b"</f><v>0</v>")
    assert "row 3, column D (Lathe): This formula has no saved result" in refusal(("plant.xlsx", book))


def test_cells_that_would_pass_for_empty_in_ods_are_named():
    failed = '<table:table-cell table:formula="of:=1/0" office:value-type="string" office:string-value="">'
    cells = {
        (1, 2): failed + "<text:p>#DIV/0!</text:p></table:table-cell>",
        (2, 3): '<table:table-cell table:formula="of:=5/2"/>',
    }
    message = refusal(("plant.ods", as_ods(with_chart(cells))))
    assert "row 2, column C (Säge): This cell shows the error #DIV/0!" in message
    assert "row 3, column D (Lathe): This formula has no saved result" in message


def test_cells_that_would_pass_for_empty_or_a_number_in_xls_are_named():
    message = refusal(("plant.xls", (INPUTS / "refuse-error-cells" / "plant.xls").read_bytes()))
    assert "sheet 'Flows', row 3, column D (Lathe): This cell shows the error #DIV/0!" in message
    assert "row 4, column E (Mill): '2024-05-03' is a date" in message


def test_merged_labels_are_repeated_and_hidden_sheets_are_left_out_with_a_warning():
    def edit(book):
        book["Flows"].merge_cells("A2:A3")
        book["Old"].sheet_state = "hidden"

    sheets = {"Layout": stations(), "Flows": [flows()[0], *sorted(FLOWS)], "Old": flows(scale=3)}
    assert_is_the_plant(reading(("plant.xlsx", as_xlsx(sheets, edit))), ["not_read"])


def test_a_sheet_that_reaches_too_far_is_refused_by_its_extent():
    def edit(book):
        book["Flows"]["XFD1048576"] = "stray"

    message = refusal(("plant.xlsx", as_xlsx(with_chart({}), edit)))
    assert "Sheet 'Flows' is too large: it reaches to row 1,048,576 and column XFD" in message
    one = 'office:value-type="float" office:value="1"'
    far = f'<table:table-cell table:number-columns-repeated="999999999" {one}/>'
    assert "is too large" in refusal(("plant.ods", as_ods({"Flows": [[far]]})))


def test_a_far_cell_that_holds_only_a_format_is_no_extent():
    def edit(book):
        book["Flows"]["XFD1048576"].number_format = "0.0"

    assert_is_the_plant(reading(("plant.xlsx", as_xlsx(with_chart({}), edit))))


def test_an_error_in_a_chart_without_blanks_is_named():
    sheets = {"Layout": stations(), "Flows": changed(chart("Trips", 0), {(1, 2): "#N/A"})}
    assert "row 2, column C (Säge): This cell shows the error #N/A" in refusal(
        ("plant.xlsx", as_xlsx(sheets))
    )


def test_a_workbook_that_unpacks_past_the_limit_is_refused():
    book = bytearray(as_xlsx(with_chart({})))
    size = book.rindex(b"PK\x01\x02") + 24  # of the last member, in the archive's directory
    book[size : size + 4] = (2**31).to_bytes(4, "little")
    assert "it unpacks to 2,048 MB, and the limit is 256 MB" in refusal(("plant.xlsx", bytes(book)))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (as_xlsx(with_chart({}))[:2000], "The workbook is damaged"),
        (zipped({"flows.csv": "from,to,rate"}), "This archive is not an xlsx or ods workbook"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "protected by a password"),
    ],
    ids=["cut short", "other archive", "encrypted"],
)
def test_a_workbook_that_cannot_be_opened_says_why(content, message):
    assert message in refusal(("plant.xlsx", content))


def test_the_unfilled_template_is_refused_as_such():
    assert refusal(("plant.xlsx", template_workbook())).startswith(
        "plant.xlsx: This is the template, and it is not"
    )


def test_the_template_reads_once_it_is_filled_in():
    book = openpyxl.load_workbook(io.BytesIO(template_workbook()))
    for title, rows in (("Stations", STATIONS), ("Flows", FLOWS)):
        for row in rows:
            book[title].append(row)
    book.save(filled := io.BytesIO())
    assert_is_the_plant(reading(("plant.xlsx", filled.getvalue())))


def test_names_stay_text_in_a_workbook_and_read_back():
    names = ["=1+1", '<b>&"', "007", "1-2", "@home", "TRUE", "a > b"]
    instance = Instance(
        name="=SUM(A1)",
        metric="euclidean",
        stations=[{"id": name, "x": n / 4, "y": -n} for n, name in enumerate(names)],
        flows=[{"from": name, "to": names[n - 1], "rate": 1.5} for n, name in enumerate(names)],
        routings=[{"product": "=2+2", "rate": 6, "units_per_load": 4, "stations": names}],
    )
    book = instance_workbook(instance)
    cells = [cell for sheet in openpyxl.load_workbook(io.BytesIO(book)) for row in sheet for cell in row]
    assert {cell.data_type for cell in cells} == {"s", "n"}
    assert reading(("plant.xlsx", book)).instance == instance


def test_a_routing_too_long_for_columns_reads_back():
    plant = example_instance().model_dump()
    plant["routings"][2]["stations"] *= 30
    instance = Instance(**plant)
    assert reading(("plant.xlsx", instance_workbook(instance))).instance.rates() == instance.rates()


@pytest.mark.parametrize("name", ["gearbox.json", "gearbox.xlsx"])
def test_the_example_files_are_the_packaged_example(name):
    found = read(EXAMPLES / name)
    assert (found.instance, found.warnings) == (example_instance(), [])
