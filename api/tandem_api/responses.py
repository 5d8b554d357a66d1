"""The kinds of answer."""

import re
import unicodedata
from collections.abc import Mapping
from urllib.parse import quote

from fastapi import Response
from pydantic import BaseModel

from tandem_api.operations.downloads import Download
from tandem_api.problems import PROBLEM_JSON, ApiError
from tandem_store.views import InstanceSummary, Job

JSON = "application/json"
# A drawing or report holds users' text. If a browser shows it, it can neither run nor load anything.
_DOWNLOAD_POLICY = "sandbox; default-src 'none'; style-src 'unsafe-inline'; img-src data:"


def json_response(
    body: BaseModel | bytes | str, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    return Response(body.model_dump_json() if isinstance(body, BaseModel) else body, status, headers, JSON)


def created(instance: InstanceSummary) -> Response:
    return json_response(instance, 201, {"Location": f"/v1/instances/{instance.id}"})


def accepted(job: Job) -> Response:
    return json_response(job, 202, {"Location": f"/v1/jobs/{job.id}"})


def problem_response(error: ApiError) -> Response:
    return Response(error.details.model_dump_json(), error.details.status, error.headers, PROBLEM_JSON)


def download_response(download: Download, disposition: str = "attachment") -> Response:
    headers = download_headers(download.file_name, disposition)
    return Response(download.content, headers=headers, media_type=download.media_type)


def download_headers(file_name: str, disposition: str = "attachment") -> dict[str, str]:
    unaccented = unicodedata.normalize("NFKD", file_name).encode("ascii", "ignore").decode()
    plain = re.sub(r"[^\w.-]", "", unaccented).lstrip("-")
    value = f'{disposition}; filename="{plain}"'
    if plain != file_name:
        value += f"; filename*=UTF-8''{quote(file_name, safe='')}"
    return {"Content-Disposition": value, "Content-Security-Policy": _DOWNLOAD_POLICY}
