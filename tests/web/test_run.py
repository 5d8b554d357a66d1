"""A job while it runs, and afterwards in the list."""

import json

from playwright.sync_api import expect

from tandem_solver.wording import percent
from tests.plants import EXAMPLE, load
from tests.processes import wait_for
from tests.service.calls import NOBODY, Caller
from tests.web.jobs import GEARBOX, Job
from tests.web.visitor import text_file


def test_scenarios_appear_one_by_one_and_cancelling_keeps_them(visit, deployment):
    visitor = visit(deployment.start_api().url)
    visitor.open("/")
    visitor.button("Without aisles").click()
    # Every count is feasible, and takes its whole time limit on any machine.
    visitor.fill({"Highest workload for a vehicle": 100})
    visitor.design(6, 9, effort=100, further={"Time for each scenario": 3})
    expect(visitor.page.get_by_text("Waiting for a worker")).to_be_visible()
    visitor.page.reload()
    expect(visitor.page.get_by_text("Waiting for a worker")).to_contain_text("will then take about")

    deployment.start_worker()
    expect(visitor.verdict).to_contain_text("Best so far")
    visitor.button("Cancel").click()
    with Caller(deployment.url) as http:
        job = Job.shown_on(visitor.page, http)
        assert job.state["status"] == "cancelled"
        kept = job.scenario()
    expect(visitor.verdict).to_contain_text(f"Best found: {kept['loop_count']} vehicles")
    expect(visitor.page.get_by_text("a better design may have been missed")).to_be_visible()
    expect(visitor.button("Cancel")).to_be_hidden()
    visitor.expect_workloads(kept, limit=1)


def test_cancelling_before_anything_is_feasible_is_no_failure_and_keeps_the_focus(visitor, http, request):
    # Its first walk alone takes minutes, so it cannot give up on the limit before it is cancelled.
    options = {"loops": 40, "effort": 100, "max_workload": 0.3}
    job = http.submit(instance=load("shop-100-1"), options=options).json()
    request.addfinalizer(lambda: http.delete(f"/v1/jobs/{job['id']}"))
    wait_for(lambda: http.get(f"/v1/jobs/{job['id']}").json()["status"] == "running")
    visitor.open(f"/#/jobs/{job['id']}")
    visitor.press(visitor.button("Cancel"))
    expect(visitor.verdict).to_contain_text("Cancelled before a feasible design was found")
    expect(visitor.verdict).to_contain_class("info")
    expect(visitor.verdict).not_to_contain_text("limit")
    expect(visitor.page.get_by_role("heading", level=1)).to_be_focused()


def test_jobs_are_named_and_two_are_compared(visitor, http):
    jobs = []
    for entries in ({"Name of this job": "As quoted"}, {"Speed": 2}):
        visitor.open("/")
        visitor.choose_files(text_file("plant.json", json.dumps(EXAMPLE)))
        visitor.fill({"Plant name": "Press shop", **entries})
        visitor.design(2, 2)
        jobs.append(Job.shown_on(visitor.page, http))
    visitor.link("Past jobs").click()
    rows = visitor.page.get_by_role("listitem").filter(has_text="Press shop")
    expect(rows).to_contain_text(["2 m/s, 15 + 15 s a load, limit 70% · Vehicles to try: 2", "As quoted"])
    for box in rows.get_by_role("checkbox").all():
        visitor.tab_to(box)
        visitor.page.keyboard.press("Space")
    visitor.press(visitor.button("Compare the two"))

    first, second = (job.scenario()["network"]["peak"] for job in jobs)
    change = f"\N{MINUS SIGN}{100 * (first - second):.1f} points"
    assert visitor.rows("Answers")["Peak with transit"] == [percent(first), percent(second), change]
    assert visitor.rows("Settings") == {"Speed": ["1 m/s", "2 m/s"]}
    expect(visitor.floor).to_have_count(2)


def test_comparing_finds_what_differs_only_in_its_values(visitor, http):
    a, b, *rest = EXAMPLE["stations"]
    swapped = EXAMPLE | {"stations": [a | {"id": b["id"]}, b | {"id": a["id"]}, *rest]}
    both = {"effort": 0.05, "loops": 2}
    first = Job.solve(
        http,
        EXAMPLE | {"costs": {"vehicle": 0.4}},
        **both,
        together=[["A", "B"]],
        start={"loops": [["A", "B", "C"], ["D", "E"]]},
    )
    second = Job.solve(
        http,
        swapped | {"costs": {"vehicle": 0.1}},
        **both,
        together=[["D", "E"]],
        start={"loops": [["A", "B"], ["C", "D", "E"]]},
    )
    tabu = Job.solve(http, EXAMPLE, **both, algorithm="ots", tabu_tenure=9)
    visitor.open(f"/#/compare?a={first.id}&b={second.id}")
    assert visitor.rows("Settings") == {
        "Vehicle price": ["0.4", "0.1"],
        "Must share a loop": ["A + B", "D + E"],
        "Station A": ["x 0, y 0", "x 40, y 0"],
        "Station B": ["x 40, y 0", "x 0, y 0"],
        "Installed loop of C": ["L1", "L2"],
    }
    visitor.open(f"/#/compare?a={first.id}&b={tabu.id}")
    expect(visitor.page.get_by_role("row", name="Tabu tenure")).to_have_text("Tabu tenureNot used9")


def test_a_job_appears_in_the_open_list_and_can_be_opened_and_deleted(visitor, http):
    visitor.open("/#/jobs")
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text("Past jobs")
    job = Job.solve(http, EXAMPLE | {"name": "Old paint shop"}, loops=2, effort=0.05)
    row = visitor.page.get_by_role("listitem").filter(has_text="Old paint shop")
    expect(row).to_contain_text("2 vehicles")
    row.get_by_role("link").click()
    visitor.expect_workloads(job.scenario(), limit=0.7)

    visitor.link("Past jobs").click()
    row.get_by_role("button").click()
    visitor.button("Delete").click()
    expect(row).to_have_count(0)
    assert http.get(f"/v1/jobs/{job.id}").status_code == 404


def test_the_address_of_no_job_says_so(visitor):
    visitor.allow_refusal(404)
    visitor.open(f"/#/jobs/{NOBODY}")
    expect(visitor.page.get_by_role("heading", level=1)).to_have_text("This page cannot be shown")
    expect(visitor.page.get_by_role("alert")).to_contain_text("job")


def test_when_nothing_is_feasible_it_says_why_and_what_to_try(visitor, http):
    job = Job.solve(http, GEARBOX, loops={"min": 2, "max": 3}, effort=0.05)
    closest = job.scenario(job.result()["closest_loop_count"])
    visitor.open(job.address)
    expect(visitor.verdict).to_contain_text("No feasible design was found")
    expect(visitor.verdict).to_contain_text(closest["violations"][0]["message"])
    expect(visitor.verdict).to_contain_text("Try more than 3 vehicles")
    visitor.expect_workloads(closest, limit=0.7)
