"""`tandem simulate` on aisles, with periods, and for a shared fleet."""

import json

import pytest

from tests.plants import AISLE_EXAMPLE

pytestmark = pytest.mark.usefixtures("kernels")
SHORT = ("--hours", 20, "--replications", 2, "--arrivals", "even")


@pytest.fixture
def shifts(folder):
    """The example on aisles by night, and with 2.4 times its flows by day."""
    more = [flow | {"rate": 1.4 * flow["rate"]} for flow in AISLE_EXAMPLE["flows"]]
    periods = [{"name": "night"}, {"name": "day", "flows": more}]
    (folder / "shifts.json").write_text(json.dumps(AISLE_EXAMPLE | {"periods": periods}))
    return "shifts.json"


def test_a_design_over_the_limit_keeps_up_with_a_warning(tandem):
    run = tandem("simulate", "plant.json", "--design", "design.json", "--max-workload", 0.3, *SHORT)
    assert run.status == 0
    assert "keeps up, over limit" in next(line for line in run.out.splitlines() if line.startswith("L1 "))
    assert "Loop L1 has a workload of 36.4%, and the limit is 30%" in " ".join(run.err.split())


@pytest.mark.parametrize("scoring", [(), ("--no-transit",)])
def test_the_period_is_chosen_by_its_flag(tandem, shifts, scoring):
    run = tandem(
        "simulate", shifts, "--design", "design.json", "--period", "night", *scoring, *SHORT, "--json"
    )
    assert (run.json["period"], run.json["throughput"]["mean"]) == ("night", pytest.approx(20, rel=0.02))


def test_a_shared_fleet_takes_the_results_traffic_factor_and_is_shown_beside_the_model(tandem, shifts):
    tandem("solve", shifts, "--loops", 2, "--effort", 0.05, "--traffic-factor", 0.6, "-o", "result.json")
    fleet = ("simulate", shifts, "--result", "result.json", "--shared-fleet", 4, *SHORT)
    assert tandem(*fleet, "--json").json["options"]["traffic_factor"] == 0.6
    loaded = next(line for line in tandem(*fleet).out.splitlines() if line.startswith("Loaded "))
    assert loaded.split()[-1] == f"{2.4 * 1255 / 3600:.2f}"
    refused = tandem(*fleet, "--period", "noon")
    assert refused.status == 2
    assert "--period: Unknown period 'noon'" in refused.err


def test_a_fleet_in_lanes_shows_and_draws_where_it_loses_time(tandem, shifts, folder):
    fleet = (shifts, "--design", "design.json", "--shared-fleet", 3, "--within-minutes", 5, *SHORT)
    run = tandem("simulate", *fleet, "--traffic", "lanes", "--lanes", 2, "-o", "lost.svg")
    assert all(
        part in run.out for part in ("Blocked", "Where time is lost", "On time", "nearest waiting load")
    )
    drawing = (folder / "lost.svg").read_text()
    assert "data-delay" in drawing
    assert "One lane for each direction" in drawing
    refused = tandem("simulate", *fleet, "-o", "lost.svg")
    assert (refused.status, "shared fleet in lanes" in " ".join(refused.err.split())) == (2, True)
