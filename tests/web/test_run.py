"""A job while it runs, and afterwards in the list."""

from playwright.sync_api import expect

from tests.plants import EXAMPLE
from tests.service.calls import NOBODY, Caller
from tests.web.jobs import GEARBOX, Job


def test_scenarios_appear_one_by_one_and_cancelling_keeps_them(visit, deployment):
    visitor = visit(deployment.start_api().url)
    visitor.open("/")
    visitor.button("Try the example").click()
    # The lowest count is searched first, and the rest take long enough to be cancelled.
    visitor.fill({"Highest workload for a vehicle": 100})
    visitor.design(6, 12, effort=1)
    expect(visitor.page.get_by_text("Waiting for a worker")).to_be_visible()
    visitor.page.reload()
    expect(visitor.page.get_by_text("Waiting for a worker")).to_be_visible()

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


def test_a_past_job_can_be_opened_and_deleted(visitor, http):
    job = Job.solve(http, EXAMPLE | {"name": "Old paint shop"}, effort=0.05)
    visitor.open("/#/jobs")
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
