"""A typed client for the HTTP API."""

import time
from collections.abc import Callable, Iterator
from contextlib import suppress
from pathlib import Path
from typing import Any, Self
from urllib.parse import quote
from uuid import uuid4

import httpx
from pydantic import BaseModel
from pydantic_core import to_json

from tandem_api.access import is_loopback
from tandem_api.problems import ProblemDetails
from tandem_cli.tolerance import read_answer
from tandem_solver.errors import Problem
from tandem_solver.schema.job.design import Design
from tandem_solver.schema.job.options import Options
from tandem_solver.schema.job.result import Result, Scenario, Status
from tandem_solver.schema.job.simulation import Simulation, SimulationOptions
from tandem_solver.schema.parsing import Plain
from tandem_solver.schema.plant.instance import Instance
from tandem_store.addresses import ESCAPING
from tandem_store.views import InstanceSummary, Job, JobSummary, Page

__all__ = ["Client", "ServiceError"]

_TRY_AGAIN = (429, 502, 503, 504)
_NOT_SENT = (httpx.ConnectError, httpx.ConnectTimeout, httpx.UnsupportedProtocol, httpx.LocalProtocolError)
_READINESS_SECONDS = 5
# It quotes nothing, since any part may be a piece of a password.
_NO_ADDRESS = f"The service's address is not valid. {ESCAPING}"


class ServiceError(Exception):
    """The service refused, failed or was not reached. `status` and `problems` are those of a refusal."""

    def __init__(self, detail: str, details: ProblemDetails | None = None, status: int | None = None) -> None:
        super().__init__(detail)
        self.status = status
        self.code = details.code if details else None
        self.problems = [Problem(item.pointer, item.detail) for item in details.errors] if details else []


class _Stored(BaseModel):
    instance: Instance


class Client:
    """Takes the solver's types or plain data. An instance may also be a stored one's id.

    Through an outage, a request is tried again for `retry_seconds`. Each submission carries an idempotency
    key, so that this never makes a second job. `on_outage` gets the reason for the wait, once for each.
    """

    def __init__(
        self,
        url: str = "http://127.0.0.1:8000",
        api_key: str | None = None,
        *,
        retry_seconds: float = 60,
        on_outage: Callable[[str], object] | None = None,
    ) -> None:
        api_key = api_key and api_key.strip()
        if api_key and not api_key.isprintable():
            raise ServiceError("The API key holds a line break or another control character. Take it out.")
        headers = {b"Authorization": f"Bearer {api_key}".encode()} if api_key else {}
        try:
            address = httpx.URL(url)
        except httpx.InvalidURL as error:
            raise ServiceError(
                _NO_ADDRESS if "@" in url else f"{url!r} is not a valid address: {error}"
            ) from None
        if "@" in str(address.copy_with(userinfo=b"")):
            raise ServiceError(_NO_ADDRESS)
        self._shown_url = address.copy_with(userinfo=b"", query=None)
        self._http = httpx.Client(
            base_url=address,
            headers=headers,
            timeout=httpx.Timeout(150, connect=5),
            trust_env=not is_loopback(address.host),  # a company's proxy cannot reach this machine's loopback
        )
        self._retry_seconds = retry_seconds
        self._reached = False
        self._on_outage = on_outage
        self._outage: str | None = None

    def add_instance(self, instance: Instance | Plain) -> InstanceSummary:
        response = self._send("POST", "/v1/instances", repeatable=False, **_json(_plain(instance)))
        return read_answer(InstanceSummary, response.content)

    def import_files(self, *paths: str | Path, **options: str | float | bool | list[str]) -> InstanceSummary:
        """Has the service read tables, workbooks or layouts. The keywords are the fields of `ReadOptions`."""
        files = [("files", (Path(path).name, Path(path).read_bytes())) for path in paths]
        response = self._send("POST", "/v1/instances/import", repeatable=False, files=files, data=options)
        return read_answer(InstanceSummary, response.content)

    def instance(self, instance_id: str) -> Instance:
        """A stored instance, such as the one that the service made of imported files."""
        response = self._send("GET", f"/v1/instances/{quote(instance_id, safe='')}")
        return read_answer(_Stored, response.content).instance

    def submit(
        self,
        instance: Instance | Plain | str,
        options: Options | Plain | None = None,
        *,
        reference: str | None = None,
        callback_url: str | None = None,
        idempotency_key: str | None = None,
    ) -> Job:
        fields = {"options": options, "reference": reference, "callback_url": callback_url}
        return read_answer(Job, self._post("/v1/jobs", _of(instance) | fields, idempotency_key).content)

    def job(self, job_id: str) -> Job:
        return read_answer(Job, self._send("GET", _job_path(job_id)).content)

    def jobs(self, *, reference: str | None = None, status: Status | None = None) -> Iterator[JobSummary]:
        """Every job that matches, newest first."""
        cursor = None
        while True:
            query = _given({"reference": reference, "status": status, "cursor": cursor})
            page = read_answer(Page[JobSummary], self._send("GET", "/v1/jobs", params=query).content)
            yield from page.items
            if not (cursor := page.next_cursor):
                return

    def wait(
        self, job_id: str, on_progress: Callable[[Job], object] | None = None, timeout: float | None = None
    ) -> Job:
        """The job once it has ended. `TimeoutError` leaves it running."""
        began = checked = time.monotonic()
        while True:
            job = self.job(job_id)
            if on_progress:
                on_progress(job)
            if job.ended:
                return job
            if self._on_outage and time.monotonic() - checked > _READINESS_SECONDS:
                checked = time.monotonic()
                self._check_readiness()
            waited = time.monotonic() - began
            if timeout is not None and waited >= timeout:
                raise TimeoutError(f"Job {job_id} is still {job.status} after {timeout:g} s.")
            time.sleep(min(0.05 + waited / 20, 1))

    def result(self, job_id: str, alpha: float | None = None) -> Result:
        """Partial while the job runs. Another `alpha` selects again without solving."""
        response = self._send("GET", f"{_job_path(job_id)}/result", params=_given({"alpha": alpha}))
        return read_answer(Result, response.content)

    def export(
        self,
        job_id: str,
        loop_count: int,
        format: str,
        *,
        alpha: float | None = None,
        period: str | None = None,
    ) -> bytes:
        path = f"{_job_path(job_id)}/scenarios/{loop_count}/export"
        query = _given({"format": format, "alpha": alpha, "period": period})
        return self._send("GET", path, params=query).content

    def cancel(self, job_id: str) -> Job:
        return read_answer(Job, self._send("POST", f"{_job_path(job_id)}/cancel").content)

    def delete(self, job_id: str) -> None:
        self._send("DELETE", _job_path(job_id), repeatable=False)

    def evaluate(
        self,
        instance: Instance | Plain | str,
        design: Design | Scenario | Plain,
        options: Options | Plain | None = None,
    ) -> Result:
        """Scores a design, and waits for it if the service makes a job of it."""
        response = self._post("/v1/evaluations", _of(instance) | {"design": design, "options": options})
        if response.status_code == httpx.codes.ACCEPTED:
            return self.result(self.wait(response.json()["id"]).id)
        return read_answer(Result, response.content)

    def simulate(
        self, job_id: str, loop_count: int | None = None, options: SimulationOptions | Plain | None = None
    ) -> Simulation:
        """Simulates a job's scenario, by default the selected one, and waits for it."""
        response = self._post(
            "/v1/simulations", {"job_id": job_id, "loop_count": loop_count, "simulation": options}
        )
        job = self.wait(response.json()["id"])
        if job.status == "failed":
            raise ServiceError(f"The simulation failed. {job.scenarios[0].error}")
        return read_answer(Simulation, self._send("GET", f"{_job_path(job.id)}/simulation").content)

    def close(self) -> None:
        self._http.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _post(self, path: str, fields: Plain, key: str | None = None) -> httpx.Response:
        body = {name: _plain(value) for name, value in _given(fields).items()}
        return self._send("POST", path, **_json(body, {"Idempotency-Key": (key or str(uuid4())).encode()}))

    def _send(self, method: str, path: str, *, repeatable: bool = True, **request: Any) -> httpx.Response:
        """A request that is not `repeatable` is sent again only where it cannot have arrived."""
        deadline = None
        while True:
            try:
                response = self._http.request(method, path, **request)
            except httpx.RequestError as cause:
                error = ServiceError(f"Cannot reach the service at {self._shown_url}: {cause}")
                # A service that has never answered is more likely a wrong address than an outage.
                again, pause = (self._reached if isinstance(cause, _NOT_SENT) else repeatable), 0.5
            else:
                self._reached = True
                if response.is_success:
                    return response
                error, pause = _refusal(response), _retry_after(response)
                again = response.status_code in (_TRY_AGAIN if repeatable else (429, 503))
            deadline = deadline or time.monotonic() + self._retry_seconds
            if not again or time.monotonic() + pause > deadline:
                raise error
            self._report(str(error))
            time.sleep(pause)

    def _check_readiness(self) -> None:
        """A job can still be read while it cannot go on, as on a full disk."""
        with suppress(httpx.RequestError):
            response = self._http.get("/readyz")
            self._report(str(_refusal(response)) if response.status_code == 503 else None)

    def _report(self, outage: str | None) -> None:
        if self._on_outage and outage and outage != self._outage:
            self._on_outage(outage)
        self._outage = outage


def _refusal(response: httpx.Response) -> ServiceError:
    with suppress(ValueError):
        details = read_answer(ProblemDetails, response.content)
        return ServiceError(details.detail, details, response.status_code)
    detail = (
        f"{response.url.copy_with(userinfo=b'')} answered {response.status_code} {response.reason_phrase}."
    )
    return ServiceError(detail, status=response.status_code)


def _retry_after(response: httpx.Response) -> float:
    seconds = response.headers.get("retry-after", "")
    return max(float(seconds), 0.1) if seconds.isdecimal() else 1


def _job_path(job_id: str) -> str:
    return f"/v1/jobs/{quote(job_id, safe='')}"


def _of(instance: Instance | Plain | str) -> dict[str, Any]:
    return {"instance_id" if isinstance(instance, str) else "instance": instance}


def _given(fields: Plain) -> dict[str, Any]:
    return {name: value for name, value in fields.items() if value is not None}


def _plain(value: object) -> object:
    """Only what the caller set, so that the service fills in the rest as it would for plain data."""
    return value.model_dump(mode="json", exclude_unset=True) if isinstance(value, BaseModel) else value


def _json(body: object, headers: Plain | None = None) -> dict[str, Any]:
    return {"content": to_json(body), "headers": {"Content-Type": "application/json", **(headers or {})}}
