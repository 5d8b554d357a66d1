"""Calls to a running API, for the tests of what it answers."""

import httpx
import psutil

from tests.plants import EXAMPLE, load
from tests.processes import wait_for

KEYS = ("first-key-0123456789", "second-key-0123456789")
NOBODY = "00000000-0000-4000-8000-000000000000"
PLANT = load("shop-24-1")
QUICK = {"loops": {"min": 3, "max": 7}, "effort": 0.02}


class Caller(httpx.Client):
    def __init__(self, url, **more):
        super().__init__(base_url=url, timeout=120, trust_env=False, **more)
        self.url = url

    def submit(self, key=None, **body):
        """The answer to a job's submission, by default of the worked example."""
        body = body if "instance_id" in body else {"instance": EXAMPLE, **body}
        return self.post("/v1/jobs", json=body, headers={} if key is None else {"Idempotency-Key": key})

    def ended(self, response):
        """The job that this answer accepted, once it has ended."""
        assert response.status_code == 202, response.text
        location = response.headers["location"]
        return wait_for(lambda: (job := self.get(location).json())["finished_at"] and job)

    def delete_jobs(self):
        for job in self.get("/v1/jobs", params={"limit": 500}).json()["items"]:
            self.delete(f"/v1/jobs/{job['id']}").raise_for_status()


def problem(response, status):
    """The body of an error, which must be problem details with this status."""
    assert response.status_code == status, response.text
    assert response.headers["content-type"] == "application/problem+json"
    body = response.json()
    assert body["status"] == status
    assert body["title"] and body["detail"] and body["code"]
    return body


def faults_of(response, status=422):
    """An error's faults, by pointer."""
    return {fault["pointer"]: fault["detail"] for fault in problem(response, status)["errors"]}


def has_ended(process):
    """An orphan stays a zombie where nothing reaps it, as in a container."""
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True
