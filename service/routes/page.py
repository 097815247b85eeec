"""The planner's page and its static files. The routes are not async: they read and compress."""

from fastapi import APIRouter, Request, Response

from sparewise.core.validation import quoted

from ..http import Problem, accepts_gzip
from ..http.auth import OPEN_PREFIX
from ..page.assets import find_asset

_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    "style-src 'self' 'unsafe-inline'",  # Plotly writes its own style elements.
    "img-src 'self' data:",  # And draws a heat map as an image.
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)
_HEADERS = {
    "Content-Security-Policy": "; ".join(_POLICY),
    "Referrer-Policy": "no-referrer",
    "Cache-Control": "no-cache",  # Keep it, but ask first, so that an upgrade never mixes files.
    "Vary": "Accept-Encoding",
}

router = APIRouter(include_in_schema=False)


@router.get("/")
def page(request: Request) -> Response:
    """The page itself."""
    return page_file("index.html", request)


@router.get(OPEN_PREFIX + "page/{name:path}")
def page_file(name: str, request: Request) -> Response:
    """A script, a style sheet or an example."""
    asset = find_asset(name)
    if asset is None:
        raise Problem(404, f"The page has no file {quoted(name)}.")
    headers = _HEADERS | {"ETag": f'W/"{asset.digest}"'}
    if asset.digest in request.headers.get("if-none-match", ""):
        return Response(status_code=304, headers=headers)
    if accepts_gzip(request.scope):
        headers["Content-Encoding"] = "gzip"
        return Response(asset.gzipped, headers=headers, media_type=asset.media_type)
    return Response(asset.plain, headers=headers, media_type=asset.media_type)
