"""The OpenAPI page, from files that are installed with the product."""

from fastapi import APIRouter, Request, Response
from fastapi.responses import RedirectResponse

from bollardwatch.web.rendering import render

router = APIRouter()


@router.get("/docs")
def api_docs(request: Request) -> Response:
    return render(request, "api_docs.html")


@router.get("/favicon.ico")
def favicon() -> Response:
    """Browsers ask for this beside a PDF or a JSON document."""
    return RedirectResponse("/static/icon.svg", 301)
