"""What a browser opens: the web page, and the API's reference."""

from pathlib import Path
from typing import Any

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, HTMLResponse
from fastapi.staticfiles import StaticFiles

from tandem_api.reference_page import reference_page

_PACKAGE = Path(__file__).parents[1]
WEB_FOLDER = _PACKAGE / "web"

router = APIRouter(include_in_schema=False)


class PageFiles(StaticFiles):
    """A browser may keep the scripts and styles, but asks each time whether an upgrade has changed them."""

    def file_response(self, *arguments: Any, **named: Any) -> Response:
        response = super().file_response(*arguments, **named)
        response.headers["Cache-Control"] = "no-cache"
        return response


@router.api_route("/", methods=["GET", "HEAD"])
async def web_page() -> Response:
    return FileResponse(WEB_FOLDER / "index.html")


@router.get("/docs")
def reference(request: Request) -> Response:
    return HTMLResponse(reference_page(request.app.openapi()))


@router.get("/docs/style.css")
async def reference_style() -> Response:
    return FileResponse(_PACKAGE / "templates" / "reference.css")
