"""Random plants survive every table form, and mangled files give no traceback."""

import json
from collections import Counter
from itertools import pairwise

import pytest
from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st

from tandem_solver.errors import InputError
from tandem_solver.readers.cells.station_names import product_key
from tandem_solver.readers.template import instance_workbook
from tandem_solver.schema.plant.instance import Instance
from tests.readers.tables import INPUTS, as_csv, as_ods, chart, flows, reading, stations
from tests.readers.test_lif import layout
from tests.readers.test_tables import FLOW_TABLES, STATION_TABLES


def seeded(examples):
    return settings(
        max_examples=examples,
        derandomize=True,
        deadline=None,
        database=None,
        phases=[Phase.generate],  # shrinking a failure takes minutes
        suppress_health_check=list(HealthCheck),
    )


NAMES = st.one_of(
    st.from_regex(r"[A-Za-zäéß0-9]([A-Za-zäéß0-9,;\"<&.-]| (?! )){0,6}[A-Za-z0-9]", fullmatch=True),
    st.sampled_from([*"ABIJXYZ123456789", "=1+1", "007", "NA", "Total", "Source", "Rate", "Step 1", "1,5"]),
)
EIGHTHS = st.integers(1, 80_000).map(lambda number: number / 8)


@st.composite
def plants(draw):
    names = draw(st.lists(NAMES, min_size=3, max_size=8, unique_by=product_key))
    sites = [[name, draw(EIGHTHS) - 500, draw(EIGHTHS)] for name in names]
    way = st.lists(st.sampled_from(names), min_size=2, max_size=6).filter(lambda steps: len(set(steps)) > 1)
    return sites, [(f"Part {n}", draw(EIGHTHS), draw(way)) for n in range(draw(st.integers(1, 4)))]


def rates_of(routings):
    rates = Counter()
    for _, rate, way in routings:
        for pair in pairwise(way):
            rates[pair] += rate * (pair[0] != pair[1])
    return dict(+rates)


def forms(names, routings):
    rates = rates_of(routings)
    return [
        [["From", "To", "Loads/h"], *([a, b, rate] for (a, b), rate in rates.items())],
        chart("Loads/h", rates=rates, ids=names),
        [
            ["Part", "Rate", *(f"Op {n}" for n in range(1, 7))],
            *([p, rate, *way] for p, rate, way in routings),
        ],
        [["Part", "Route", "Rate"], *([p, " > ".join(way), rate] for p, rate, way in routings)],
        [
            ["Part", "Op", "Machine", "Rate"],
            *([p, n, s, r] for p, r, way in routings for n, s in enumerate(way)),
        ],
    ]


def assert_holds(found, sites, routings):
    assert [[s.id, s.x, s.y] for s in found.instance.stations] == sites
    assert found.instance.rates() == pytest.approx(rates_of(routings))


@seeded(60)
@given(
    plants(), st.sampled_from([",.", ";,", "\t.", "\t,"]), st.sampled_from(["utf-8", "utf-8-sig", "utf-16"])
)
def test_plants_survive_every_form_of_text_table(plant, dialect, encoding):
    sites, routings = plant

    def saved(rows):
        return as_csv(rows, dialect[0], lambda value: str(value).replace(".", dialect[1]), encoding)

    decimal = "point" if dialect[1] == "." else "comma"
    for rows in forms([name for name, _, _ in sites], routings):
        assert_holds(
            reading(saved([["id", "x", "y"], *sites]), saved(rows), decimal=decimal), sites, routings
        )


def test_a_chart_is_no_list_although_its_stations_are_called_like_a_list_s_columns():
    sites = [["From", 0, 0], ["To", 10, 0], ["Saw", 0, 10]]
    routings = [("P", 4, ["From", "Saw", "To"])]
    for rows in forms(["From", "To", "Saw"], routings)[:2]:
        assert_holds(reading(as_csv([["id", "x", "y"], *sites]), as_csv(rows)), sites, routings)


@seeded(4)
@given(plants(), st.integers(0, 4))
def test_plants_survive_workbooks(plant, form):
    sites, routings = plant
    sheets = {"A": forms([name for name, _, _ in sites], routings)[form], "B": [["id", "x", "y"], *sites]}
    assert_holds(reading(("plant.ods", as_ods(sheets))), sites, routings)
    instance = Instance(
        stations=[{"id": name, "x": x, "y": y} for name, x, y in sites],
        routings=[{"product": product, "rate": rate, "stations": way} for product, rate, way in routings],
    )
    assert reading(("plant.xlsx", instance_workbook(instance))).instance == instance


def is_read_or_refused(*files):
    """Any other exception fails the test."""
    try:
        return len(reading(*files).model_dump_json()) > 0
    except InputError as error:
        return len(str(error).encode()) > 0


@st.composite
def mangled_bytes(draw, originals):
    data = bytearray(draw(st.sampled_from(originals)))
    for _ in range(draw(st.integers(1, 4))):
        at = draw(st.integers(0, len(data)))
        data[at : at + draw(st.integers(0, 9))] = draw(
            st.binary(max_size=3) | st.sampled_from([b'"', b"\n", b",", b";"])
        )
    return bytes(data)


ODD_CELLS = st.sampled_from(
    [
        "",
        "-",
        "Mill",
        "x",
        "y",
        "to",
        "Rate",
        "Part",
        "Total",
        "From/To",
        "#N/A",
        "1,250",
        0,
        -1,
        1e308,
        "Speed",
    ]
)


@st.composite
def mangled_rows(draw, originals):
    rows = [list(row) for row in draw(st.sampled_from(originals))]
    for _ in range(draw(st.integers(1, 5))):
        row = rows[draw(st.integers(0, len(rows) - 1))]
        at = draw(st.integers(0, len(row)))
        row[at : at + draw(st.integers(0, 2))] = draw(st.lists(ODD_CELLS, max_size=2))
    return rows[: draw(st.integers(1, 40))]


@seeded(150)
@given(
    mangled_rows(list(STATION_TABLES.values())) | st.just(stations()),
    mangled_rows(list(FLOW_TABLES.values())),
)
def test_mangled_tables_are_read_or_refused(sites, traffic):
    assert is_read_or_refused(sites, traffic)
    assert is_read_or_refused(sites + traffic)


TEXTS = [path.read_bytes() for path in sorted(INPUTS.rglob("*.*")) if "xls" not in path.suffix]


@seeded(150)
@given(mangled_bytes([*TEXTS, json.dumps({"layouts": [layout()]}).encode()]))
def test_mangled_text_is_read_or_refused(data):
    assert is_read_or_refused(data, stations())
    assert is_read_or_refused(data, flows())


@seeded(6)
@given(mangled_bytes([path.read_bytes() for path in sorted(INPUTS.rglob("*.xls*"))]))
def test_mangled_workbooks_are_read_or_refused(data):
    assert is_read_or_refused(data)
