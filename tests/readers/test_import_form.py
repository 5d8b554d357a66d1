"""The import route's form gives the reader its options, and a refusal keeps the tables."""

import pickle

import httpx
import pytest

from tandem_api.operations.reading import read_form
from tandem_api.problems import ApiError
from tests.readers.tables import INPUTS, RATES, as_csv, flows, reading, stations
from tests.readers.test_log_times import PLACES, SHIFTS, in_utc, log, times, totals


def imported(files, **fields):
    request = httpx.Request(
        "POST", "http://localhost", files=[("files", file) for file in files], data=fields
    )
    return read_form(request.headers["content-type"], request.read())


def test_fields_may_be_lists_switches_and_numbers():
    files = [
        ("a.csv", as_csv(stations("Wo,Ost,Nord"))),
        ("b.csv", (INPUTS / "move-log/flows.csv").read_bytes()),
    ]
    column = ["Wo=station", "Ost=x", "Nord=y"]
    found = imported(files, column=column, busiest_hour=True, hours_per_period=2, vehicle_price=9, shifts="")
    assert [period.name for period in found.instance.periods] == ["average", "busiest hour"]
    assert (found.instance.rates("average"), found.instance.costs.vehicle) == (RATES, 9)
    assert found.files == ["a.csv", "b.csv"]


def test_the_form_reads_a_log_in_a_time_zone_as_the_library_does():
    rows = log(times("2026-07-06 06:00", 24), in_utc("%FT%TZ"))
    options = {"shifts": SHIFTS, "time_zone": "Europe/Berlin"}
    found = imported([("a.csv", as_csv(PLACES)), ("b.csv", as_csv(rows))], **options)
    assert found == reading(PLACES, rows, **options)
    assert totals(found) == {"Early": 6, "Late": 4, "Night": 12}


def test_a_refusal_has_the_tables_also_after_its_way_back_from_a_child_process():
    with pytest.raises(ApiError) as caught:
        imported([("a.csv", as_csv(stations())), ("b.csv", as_csv(flows("From,To,Loads/day")))])
    problem = pickle.loads(pickle.dumps(caught.value)).details.model_dump()
    assert (problem["status"], [table["kind"] for table in problem["tables"]]) == (422, ["stations", "flows"])
