"""Results, exports, evaluations and simulations, from real workers."""

from urllib.parse import quote

import pytest

from tandem_solver.exports.formats import FORMATS
from tandem_solver.solving.evaluation import evaluate
from tandem_solver.solving.sweep import solve
from tests.plants import EXAMPLE, EXAMPLE_DESIGN, load, plant_of
from tests.processes import wait_for
from tests.reference import faults
from tests.service.calls import NOBODY, PLANT, QUICK, faults_of, problem
from tests.service.stores import ENDLESS

SCORED = {"instance": EXAMPLE, "design": EXAMPLE_DESIGN}
BRIEF = {"hours": 5, "replications": 2}


def untimed(result):
    result = result if isinstance(result, dict) else result.model_dump(mode="json")
    return result | {"scenarios": [scenario | {"seconds": 0} for scenario in result["scenarios"]]}


def result_of(http, job, **query):
    return http.get(f"/v1/jobs/{job['id']}/result", params=query).raise_for_status().json()


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("shop-24-1", QUICK | {"seed": 7, "loops": {"min": 6, "max": 7}}),
        ("random-20-0.25-1", {"algorithm": "msets", "seed": 3, "loops": {"min": 4, "max": 6}}),
        ("fab42", {"seed": 1, "effort": 0.01, "loops": 12, "max_workload": 1}),
    ],
)
def test_a_job_gives_the_library_s_result_for_the_same_seed(http, name, options):
    plant = load(name)
    job = http.ended(http.submit(instance=plant, options=options))
    result = result_of(http, job)
    assert untimed(result) == untimed(solve(plant, options))
    assert list(faults(plant, result)) == []
    assert (job["status"], job["selected_loop_count"]) == ("succeeded", result["selection"]["loop_count"])


def test_another_alpha_selects_again_from_the_same_scenarios(http, solved):
    usual, weighted = result_of(http, solved), result_of(http, solved, alpha=1)
    assert weighted["scenarios"] == usual["scenarios"]
    lowest = min((s for s in usual["scenarios"] if s["feasible"]), key=lambda s: s["value"])
    assert weighted["selection"]["loop_count"] == lowest["loop_count"] != usual["selection"]["loop_count"]
    for alpha in ("1.5", "nan", "much"):
        assert "alpha" in faults_of(http.get(f"/v1/jobs/{solved['id']}/result", params={"alpha": alpha}))


def test_routes_can_be_left_out_and_fetched_for_one_scenario(http, solved):
    whole = result_of(http, solved)["scenarios"][-1]
    assert whole["network"]["routes"]
    light = result_of(http, solved, routes=False)["scenarios"][-1]
    assert light == whole | {"network": whole["network"] | {"routes": []}}
    assert http.get(f"/v1/jobs/{solved['id']}/scenarios/{whole['loop_count']}").json() == whole


@pytest.mark.parametrize("name", FORMATS)
def test_each_export_is_a_download_of_its_type(http, solved, name):
    response = http.get(f"/v1/jobs/{solved['id']}/scenarios/7/export", params={"format": name})
    assert response.headers["content-type"].partition(";")[0] == FORMATS[name].media_type
    assert response.headers["content-disposition"].startswith("attachment; ")
    assert response.headers["content-disposition"].endswith(f'{FORMATS[name].suffix}"')
    assert response.headers["content-security-policy"].startswith("sandbox")
    if name == "json":
        assert response.json() == result_of(http, solved)


def test_an_unknown_format_is_refused_with_the_known_ones(http, solved):
    assert "svg" in faults_of(http.get(f"/v1/jobs/{solved['id']}/scenarios/7/export?format=pdf"))["format"]


def test_a_plant_s_name_cannot_break_out_of_a_download_s_header(http):
    body = SCORED | {"instance": EXAMPLE | {"name": '../Säge"; x=工場'}}
    response = http.post("/v1/evaluations?format=svg", json=body)
    assert response.content.count(b"data-loop=") >= 2
    assert response.headers["content-disposition"] == (
        f"attachment; filename=\"sage-x--2-loops.svg\"; filename*=UTF-8''{quote('säge-x-工場-2-loops.svg')}"
    )


def test_a_quick_evaluation_answers_at_once_with_the_worked_example_s_figures(http):
    response = http.post("/v1/evaluations", json=SCORED)
    assert response.status_code == 200
    [scenario] = response.json()["scenarios"]
    assert [loop["workload"] for loop in scenario["loops"]] == pytest.approx([1310 / 3600, 880 / 3600])
    assert untimed(response.json()) == untimed(evaluate(EXAMPLE, EXAMPLE_DESIGN))


def test_a_scenario_copied_from_a_result_scores_the_same_on_the_stored_instance(http, solved):
    scenario = result_of(http, solved)["scenarios"][-1]
    response = http.post("/v1/evaluations", json={"instance_id": solved["instance_id"], "design": scenario})
    assert response.json()["scenarios"][0]["loops"] == scenario["loops"]


def test_a_slow_evaluation_becomes_a_job_with_the_same_result(http):
    plant = plant_of({"A": (0, 0), "B": (9, 0), "C": (0, 9), "D": (9, 9)}, [("A", "D", 1e-4)] * 60_000)
    design = {"loops": [["A", "B"], ["C", "D"]]}
    job = http.ended(http.post("/v1/evaluations", json={"instance": plant, "design": design}))
    assert untimed(result_of(http, job)) == untimed(evaluate(plant, design))


def test_an_evaluation_repeats_the_warnings_from_reading_the_files(http):
    chart = "From/To,A,B,C\nA,,4,2\nB,,,3\nC,,,\n"
    files = [("files", ("s.csv", "id,x,y\nA,0,0\nB,40000,0\nC,0,30000\n")), ("files", ("chart.csv", chart))]
    stored = http.post("/v1/instances/import", files=files).json()
    assert {warning["code"] for warning in stored["warnings"]} > {"default_vehicle"}
    body = {"instance_id": stored["id"], "design": {"loops": [["A", "B"], ["C"]]}}
    warnings = http.post("/v1/evaluations", json=body).json()["warnings"]
    assert warnings[: len(stored["warnings"])] == stored["warnings"]


def test_a_design_s_faults_are_pointed_at(http):
    body = SCORED | {"design": {"loops": [["A", "B", "C"], ["D", "Z"]]}}
    assert "/design/loops/1/1" in faults_of(http.post("/v1/evaluations", json=body))


def test_cancelling_a_running_job_keeps_its_best_design(http):
    accepted = http.submit(instance=ENDLESS["plant"], options={"effort": 100, "loops": 12})
    location = accepted.headers["location"]
    wait_for(lambda: http.get(location).json()["progress"]["fraction"])
    assert http.post(f"{location}/cancel").json()["cancel_requested"]
    [scenario] = result_of(http, http.ended(accepted))["scenarios"]
    assert (scenario["status"], len(scenario["loops"])) == ("cancelled", 12)


def test_a_job_s_selected_scenario_is_simulated(http, solved):
    job = http.ended(http.post("/v1/simulations", json={"job_id": solved["id"], "simulation": BRIEF}))
    simulation = http.get(f"/v1/jobs/{job['id']}/simulation").json()
    assert (job["kind"], simulation["loop_count"]) == ("simulate", solved["selected_loop_count"])
    assert {buffer["id"] for buffer in simulation["stations"]} <= {s["id"] for s in PLANT["stations"]}
    problem(http.get(f"/v1/jobs/{solved['id']}/simulation"), 404)


def test_a_given_design_is_simulated(http):
    job = http.ended(http.post("/v1/simulations", json=SCORED | {"simulation": BRIEF}))
    simulation = http.get(f"/v1/jobs/{job['id']}/simulation").json()
    assert (simulation["options"]["hours"], len(simulation["loops"])) == (5, 2)


def test_a_bad_simulation_is_refused_with_a_pointer(http, solved):
    def refused(status=422, **body):
        return list(faults_of(http.post("/v1/simulations", json=body), status))

    assert refused(404, job_id=NOBODY) == ["/job_id"]
    assert refused(404, job_id=solved["id"], loop_count=11) == ["/loop_count"]
    assert refused(job_id=solved["id"], design=EXAMPLE_DESIGN) == ["/design"]
    assert refused(job_id=solved["id"], simulation={"hours": 100_000}) == ["/simulation/hours"]
    assert refused(**SCORED, loop_count=2) == ["/loop_count"]
    assert refused(instance=EXAMPLE) == [""]


def test_a_large_answer_is_compressed_for_a_caller_that_takes_it(http, solved):
    path = f"/v1/jobs/{solved['id']}/result"
    packed, plain = http.get(path), http.get(path, headers={"Accept-Encoding": "identity"})

    assert (packed.headers["content-encoding"], plain.headers.get("content-encoding")) == ("gzip", None)
    assert packed.content == plain.content
    assert packed.num_bytes_downloaded < plain.num_bytes_downloaded / 3
