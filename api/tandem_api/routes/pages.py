"""What a browser opens: the web page, and the API's reference."""

from pathlib import Path

from fastapi import APIRouter, Request, Response
from fastapi.responses import FileResponse, HTMLResponse

from tandem_api.reference_page import reference_page

_PACKAGE = Path(__file__).parents[1]
WEB_FOLDER = _PACKAGE / "web"

router = APIRouter(include_in_schema=False)


@router.api_route("/", methods=["GET", "HEAD"])
async def web_page() -> Response:
    return FileResponse(WEB_FOLDER / "index.html")


@router.get("/docs")
def reference(request: Request) -> Response:
    return HTMLResponse(reference_page(request.app.openapi()))


@router.get("/docs/style.css")
async def reference_style() -> Response:
    return FileResponse(_PACKAGE / "templates" / "reference.css")
