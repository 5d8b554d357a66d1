"""Jobs as the API tells them, to hold the page's figures against."""

import json
import re
from pathlib import Path

from tests.processes import wait_for

EXAMPLES = Path(__file__).parents[2] / "examples"
GEARBOX = json.loads((EXAMPLES / "gearbox.json").read_text())


class Job:
    """A job that has ended."""

    def __init__(self, http, job_id):
        self.http, self.id = http, job_id
        self.state = wait_for(lambda: (job := http.get(f"/v1/jobs/{job_id}").json())["finished_at"] and job)
        self.address = f"/#/jobs/{job_id}"

    @classmethod
    def solve(cls, http, instance, **options):
        return cls(http, http.submit(instance=instance, options=options).raise_for_status().json()["id"])

    @classmethod
    def shown_on(cls, page, http):
        page.wait_for_url(re.compile(r"#/(jobs|simulations)/[\w-]+(\?|$)"))
        return cls(http, re.search(r"#/\w+/([\w-]+)", page.url)[1])

    def result(self, **query):
        return self.http.get(f"/v1/jobs/{self.id}/result", params=query).json()

    def instance(self):
        return self.http.get(f"/v1/instances/{self.state['instance_id']}").json()["instance"]

    def scenario(self, loop_count=None):
        """By default the selected one."""
        wanted = loop_count or self.state["selected_loop_count"]
        return self.http.get(f"/v1/jobs/{self.id}/scenarios/{wanted}").json()

    def export(self, file_format, loop_count=None):
        wanted = loop_count or self.state["selected_loop_count"]
        path = f"/v1/jobs/{self.id}/scenarios/{wanted}/export"
        return self.http.get(path, params={"format": file_format}).content
