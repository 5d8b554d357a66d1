"""Encodings, numbers, units and options."""

import json

import pytest

from tandem_solver.readers.cells.numbers import numeral
from tandem_solver.readers.files.json_text import load_json
from tests.readers.tables import (
    FLOWS,
    INPUTS,
    as_csv,
    as_german_csv,
    assert_is_the_plant,
    changed,
    chart,
    codes,
    flows,
    reading,
    refusal,
    stations,
)

PLANT = (INPUTS / "expected.json").read_text(encoding="utf-8")


def english(value):
    return f"{value:,.15g}"


def german(value):
    return english(value).translate(str.maketrans(".,", ",."))


@pytest.mark.parametrize(
    "encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850", "mac_roman"]
)
def test_tables_and_json_are_read_in_any_encoding(encoding):
    assert_is_the_plant(reading(as_csv(stations(), encoding=encoding), flows()))
    plant = json.dumps(json.loads(PLANT), ensure_ascii=False).encode(encoding)
    assert_is_the_plant(reading(("plant.json", plant)))
    assert load_json("plant.json", plant) == json.loads(PLANT)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Réception", "Contrôle", "Entrée 2"]),
        ("cp1252", ["Almacén", "Recepción", "Baño"]),
        ("cp1252", ["Größe", "Ölbad", "PRÜFUNG"]),
        ("cp1250", ["Piła", "Wysyłka", "Przyjęcie"]),
        ("cp1250", ["Příjem", "Frézka", "Svařování"]),
        ("cp1251", ["Склад", "Токарный станок", "Покраска"]),
        ("cp932", ["受け入れ", "旋盤", "フライス盤"]),
        ("cp932", ["倉庫", "旋盤", "塗装"]),
        ("cp932", ["入荷", "検査", "出荷"]),
        ("cp932", ["工程A", "工程B", "組立1"]),
        ("gbk", ["仓库", "车床", "喷漆"]),
        ("gbk", ["收货区", "铣床", "装配线"]),
        ("gbk", ["工位1", "工位2", "包装"]),
        ("gbk", ["入库", "加工", "出库"]),
        ("big5", ["倉庫", "車床", "噴漆"]),
        ("big5", ["收貨區", "組裝", "檢驗"]),
        ("cp949", ["창고", "선반", "도장"]),
        ("cp949", ["입고", "조립라인", "검사"]),
        ("cp1252", ["GERÄT", "Ofen 200°C", "PRÜFSTÄNDE"]),
        ("cp1251", ["Цех", "СКЛАД", "Мойка"]),
    ],
)
def test_the_code_page_is_told_from_the_spelling(encoding, names):
    rows = [
        ["id", "x", "y"],
        *([name, 10 * n, 0] for n, name in enumerate(names)),
        ["from", "to", "rate"],
        [*names[:2], 1],
    ]
    assert [station.id for station in reading(as_csv(rows, encoding=encoding)).instance.stations] == names


@pytest.mark.parametrize(
    ("old", "new"), [("ä".encode(), "a\u0308".encode()), (b"Mill", b"Mill\x00\x00")], ids=["macOS", "padding"]
)
def test_what_cannot_be_seen_is_no_part_of_an_id(old, new):
    assert_is_the_plant(reading(as_csv(stations()).replace(old, new), flows()))


def test_a_stray_byte_does_not_garble_the_rest_of_a_file():
    assert_is_the_plant(reading(stations(), as_csv(flows()).replace("ä".encode(), b"\xe4", 1)))


def test_the_code_page_can_be_named():
    files = as_csv(stations(), encoding="cp1252"), as_csv(flows(), encoding="cp1252")
    assert reading(*files, encoding="cp1251").instance.stations[1].id == b"S\xe4ge".decode("cp1251")
    assert "Unknown encoding 'klingon'" in refusal(*files, encoding="klingon")


@pytest.mark.parametrize(
    "save",
    [
        lambda rows: b"sep=;\r\n" + as_german_csv(rows),
        lambda rows: as_csv(rows).replace(b"\r\n", b"\r"),
        lambda rows: as_csv(rows).replace(b"\r\n", b"\r\r\n") + b"\x1a",
        lambda rows: as_csv(rows).replace(b",", b" , ").replace(b"\r", b",,\r"),
        lambda rows: as_csv(rows, number=german),
        lambda rows: as_csv(rows, "\t", german),
        lambda rows: as_csv(rows, ";"),
        lambda rows: as_csv(rows, number=lambda value: f"{value:.3f}"),
        lambda rows: as_csv(rows, ";", lambda value: f"{value:.3f}".replace(".", ",")),
        lambda rows: as_csv(rows, number=lambda value: f"{value:.4E}"),
        lambda rows: as_csv([[line] for line in as_csv(rows).decode().splitlines()]),
        lambda rows: as_csv([[f'="{cell}"' for cell in row] for row in rows]),
        lambda rows: (
            b"-----\n" + as_csv([["", *row, ""] for row in rows], "|").replace(b"\n", b"\n|---|---|\n", 1)
        ),
        lambda rows: "\n".join("".join(f"{cell!s:12}" for cell in row) for row in rows).encode(),
        lambda rows: (
            "<html><h1>Export</h1><table>"
            + "".join("<tr>" + "".join(f"<td><b>{c}</b></td>" for c in row) for row in rows)
        ).encode(),
        lambda rows: json.dumps([dict(zip(rows[0], row, strict=True)) for row in rows[1:]]).encode(),
    ],
)
def test_every_dialect_reads_alike(save):
    assert_is_the_plant(reading(("a.xls", save(stations())), ("b.txt", save(flows()))))


@pytest.mark.parametrize(
    ("written", "value"),
    [
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 234,5", 1234.5),
        ("1'234.5", 1234.5),
        ("1.234.567", 1234567),
        ("1,23,456", 123456),
        ("0,125", 0.125),
        ("1234,567", 1234.567),
        ("\u22123,5", -3.5),
        ("12,5-", -12.5),
        ("12,-", 12),
        ("(4.5)", -4.5),
        (",5", 0.5),
        ("1,5E+03", 1500),
        ("\uff13\uff0e\uff15", 3.5),
    ],
)
def test_numbers_that_can_mean_one_thing_are_read(written, value):
    assert numeral(written).value(".") == numeral(written).value(",") == value


@pytest.mark.parametrize(
    "written", ["1,2,3", "1.2.3", "12 34", "1/2", "2-3", "50%", "NaN", "inf", "1_000", "2k", "1e999"]
)
def test_other_numbers_are_refused(written):
    assert "b.csv, row 2, column C (rate)" in refusal(stations(), changed(flows(), {(1, 2): written}))


@pytest.mark.parametrize(
    ("delimiter", "number"), [(",", english), (";", german), ("\t", english), ("\t", german)]
)
def test_thousands_are_read_where_the_unit_or_the_delimiter_tells_and_warned_of(delimiter, number):
    sites = as_csv(stations("id,x (mm),y (mm)", 1000), delimiter, number)
    assert_is_the_plant(reading(sites, flows()), ["thousands_separator"])


def test_other_cells_of_the_table_settle_an_ambiguous_number():
    def first_rate(written):
        return reading(stations(), as_german_csv(changed(flows(), {(1, 2): written}))).instance.flows[0].rate

    assert (first_rate("1.250"), first_rate("1,250")) == (1250, 1.25)


def test_an_ambiguous_number_is_refused_until_the_decimal_mark_is_given():
    moves = as_csv([["from", "to", "rate"], ["Mill", "Paint", "1,234"], ["Paint", "Mill", 2]], "\t")
    assert "row 2, column C (rate): '1,234' is ambiguous" in refusal(stations(), moves)
    assert reading(stations(), moves, decimal="comma").instance.flows[0].rate == 1.234
    assert reading(stations(), moves, decimal="point").instance.flows[0].rate == 1234


@pytest.mark.parametrize(
    "header",
    [
        "Loads/day",
        "trips_per_day",
        "TripsPerDay",
        "Daily moves",
        "Fahrten/Tag",
        "Tagesmenge",
        "Flux par jour",
        "rate [1/d]",
        "Viajes/día",
        "moves_day",
        "LOADSPERDAY",
        "DAILYQTY",
        "Menge/Tag",
    ],
)
def test_daily_rates_need_the_hours_of_a_day(header):
    files = stations(), flows(f"from,to,{header}", 16)
    assert "--hours-per-day" in refusal(*files)
    assert_is_the_plant(reading(*files, hours_per_day=16))


@pytest.mark.parametrize(
    "header",
    [
        "Annual volume",
        "Jahresbedarf",
        "Loads p.a.",
        "loads/yr",
        "Trips per week",
        "Loads/shift",
        "Qty per month",
    ],
)
def test_other_periods_need_their_hours(header):
    files = stations(), flows(f"from,to,{header}", 40)
    assert "--hours-per-period" in refusal(*files, hours_per_day=8)
    assert_is_the_plant(reading(*files, hours_per_period=40))


@pytest.mark.parametrize(
    "file",
    [
        [["Loads per day"], [], *chart(scale=8)],
        [["Period:", "day"], [], *flows(scale=8)],
        ("flows_per_day.csv", as_csv(flows(scale=8))),
        [["from", "to", "qty", "unit"], *([a, b, rate * 8, "loads/day"] for a, b, rate in FLOWS)],
        [["from", "to", "Loads"], ["", "", "per day"], *flows(scale=8)[1:]],
    ],
)
def test_a_period_beside_the_table_is_heeded(file):
    assert "--hours-per-day" in refusal(stations(), file)
    assert_is_the_plant(reading(stations(), file, hours_per_day=8))


@pytest.mark.parametrize(
    "title",
    [
        "Two shifts, 16 hours per day",
        "From A to D",
        "Vehicle: 1.2 m/s",
        "Day shift",
        "Counted in May",
        "Loads per hour, average over a week",
        "A second draft",
    ],
)
def test_other_words_in_a_title_are_no_period(title):
    assert_is_the_plant(reading(stations(), [[title], *chart()]))


def test_a_unit_from_a_loose_note_is_warned_of():
    rows = [*chart(scale=8), [], ["All figures are pallets a day."]]
    assert_is_the_plant(reading(stations(), rows, hours_per_day=8), ["unit_from_note"])


def test_options_give_units_that_headers_do_not():
    files = stations(scale=100), flows(scale=7.5)
    assert_is_the_plant(reading(*files, length_unit="cm", rate_unit="day", hours_per_day=7.5))


def test_a_header_goes_before_an_option_with_a_warning():
    assert_is_the_plant(reading(stations("id,x (m),y (m)"), flows(), length_unit="mm"), ["unit_conflict"])


def test_an_option_that_nothing_takes_is_warned_of():
    assert_is_the_plant(reading(stations(), flows(), hours_per_day=8), ["unused_option"])
    assert_is_the_plant(reading(PLANT.encode(), length_unit="mm"), ["unused_option"])


def test_the_vehicle_comes_from_options_then_from_the_sheet():
    settings = [["Speed", 90, "m/min"], ["Pick-up time (min)", "0,5"], ["Drop-off time", "12 s"]]
    found = reading([*stations(), [], *settings], flows(), dropoff_time=9, name="Hall 2", metric="euclidean")
    assert found.instance.vehicle.model_dump() == {"speed": 1.5, "pickup_time": 30, "dropoff_time": 9}
    assert (found.instance.name, found.instance.metric, codes(found)) == ("Hall 2", "euclidean", [])


def test_the_assumed_part_of_a_vehicle_is_warned_of():
    found = reading(PLANT.encode(), speed=2)
    assert found.instance.vehicle.model_dump() == {"speed": 2, "pickup_time": 15, "dropoff_time": 15}
    assert codes(found) == ["default_vehicle"]


def test_json_may_give_one_half_and_a_table_the_other():
    plant = json.loads(PLANT)
    assert_is_the_plant(reading(json.dumps({"stations": plant["stations"]}).encode(), chart()))
    assert_is_the_plant(reading(json.dumps({"flows": plant["flows"]}).encode(), stations()))
