"""Simulations of periods, shared fleets and traces, from real workers."""

from tests.plants import AISLE_EXAMPLE, EXAMPLE_DESIGN
from tests.service.calls import faults_of

SHIFTS = AISLE_EXAMPLE | {"periods": [{"name": "night"}, {"name": "day", "flows": AISLE_EXAMPLE["flows"]}]}


def test_a_job_on_aisles_is_simulated_by_period_and_as_a_shared_fleet(http):
    options = {"loops": 1, "effort": 0.05, "traffic_factor": 0.6}
    job = http.ended(http.post("/v1/jobs", json={"instance": SHIFTS, "options": options}))

    def submit(**settings):
        body = {"job_id": job["id"], "loop_count": 1, "simulation": {"hours": 1} | settings}
        return http.post("/v1/simulations", json=body)

    def simulated(**settings):
        return http.get(f"/v1/jobs/{http.ended(submit(**settings))['id']}/simulation").json()

    night = simulated(period="night", trace_minutes=2)
    assert (night["period"], night["trace"]["seconds"], len(night["trace"]["vehicles"])) == ("night", 120, 1)
    fleet = simulated(shared_fleet=3)
    assert (fleet["period"], fleet["fleet"]["vehicles"], fleet["options"]["traffic_factor"]) == (
        "day",
        3,
        0.6,
    )
    assert list(faults_of(submit(period="noon"), 422)) == ["/simulation/period"]


def test_a_simulations_own_report_holds_it_when_its_design_job_is_gone(http):
    job = http.ended(http.submit(instance=AISLE_EXAMPLE, options={"loops": 2, "effort": 0.05}))
    simulation = http.ended(
        http.post("/v1/simulations", json={"job_id": job["id"], "simulation": {"hours": 20}})
    )
    assert (job["standing"], job["first_loop_count"], simulation["standing"]) == ("keeps_up", 2, "keeps_up")
    http.delete(f"/v1/jobs/{job['id']}")
    report = http.get(f"/v1/jobs/{simulation['id']}/scenarios/2/export", params={"format": "html"})
    assert "Simulation: buffer sizes" in report.text


def test_the_export_of_a_fleet_in_lanes_draws_where_time_is_lost(http):
    settings = {"hours": 20, "replications": 2, "shared_fleet": 3, "traffic": "lanes"}
    body = {"instance": AISLE_EXAMPLE, "design": EXAMPLE_DESIGN, "simulation": settings}
    job = http.ended(http.post("/v1/simulations", json=body))
    assert "data-delay" in http.get(f"/v1/jobs/{job['id']}/scenarios/2/export?format=svg").text
