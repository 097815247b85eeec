"""The route that makes a storeroom from its files."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.issues import StoreroomFiles, StoreroomOptions, read_storeroom_files
from sparewise.core.readers.issues.solve import MOST_FILES
from sparewise.core.readers.tables import Limits

from ..http import StrictRoute, problems, services
from .uploads import file_body, read_files

_TABLE = """\
Item,Unit cost,Lead time (months),On hand,2025-01,2025-02,2025-03,2025-04,2025-05,2025-06
Bearing 6205,14.5,1,6,2,0,4,2,0,2
Shaft seal,86,2,0,0,1,0,0,1,0
"""
_BODY = file_body(
    "One table with a column for each month or week, or an item list and a list of dated issues, "
    "or the issues alone. Two tables may be two files of a form, or two sheets.",
    _TABLE,
    second="issues",
)

router = APIRouter(route_class=StrictRoute, tags=["storeroom"])


@router.post(
    "/storeroom/items",
    response_model=StoreroomFiles,
    summary="A storeroom from its files",
    response_description="The storeroom, and how its files were read.",
    responses=problems(401, 413, 415, 422, 429, 503),
    openapi_extra={"requestBody": _BODY},
)
async def storeroom_items(
    options: Annotated[StoreroomOptions, Query()], request: Request
) -> Response:
    """Reads items and their issues. A refusal of a cell points at `/rows/ROW/HEADER`."""
    app = services(request)
    limits = Limits(app.settings.max_upload_rows, app.settings.max_unpacked_bytes)

    def read(files: list[bytes]) -> str:
        try:
            return read_storeroom_files(files, options, limits).model_dump_json(exclude_unset=True)
        except InvalidInputError as error:
            if error.path and error.path[0] in StoreroomOptions.model_fields:
                error.path = ("query", *error.path)
            raise

    with app.solver.uploads.taken():
        files = await read_files(request, MOST_FILES)
        listing = await app.solver.compute(lambda: read(files))
    return Response(listing, media_type="application/json")
