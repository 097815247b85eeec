"""The routes that make a site from files."""

from typing import Annotated

from fastapi import APIRouter, Query, Request, Response

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.fitted_site import FittedSite, site_from_fit
from sparewise.core.readers.parts import BadCellsError, PartsList, PartsListOptions, read_parts_list
from sparewise.core.readers.tables import Limits
from sparewise.core.readers.work_orders.results import FitResult
from sparewise.core.records import LARGEST_COUNT

from ..http import Problem, StrictRoute, problems, services
from .solvers import REFUSALS
from .uploads import file_body, read_file

_PARTS_LIST = """\
Part,Fleet,Quantity,MTBF (hours),Crew,Repair time (hours),Price,In stock
Inverter,Trams,2,21000,Electronics,22,38000,2
Door drive,Trams,6,18000,Mechanical,6,2900,4
"""

router = APIRouter(route_class=StrictRoute, tags=["site"])


@router.post(
    "/site/parts",
    response_model=PartsList,
    summary="A site's parts from a spreadsheet",
    response_description="The parts, and the fleets and crews that they name.",
    responses=problems(401, 413, 415, 422, 429, 503),
    openapi_extra={"requestBody": file_body("CSV, a workbook or JSON rows.", _PARTS_LIST)},
)
async def site_parts(options: Annotated[PartsListOptions, Query()], request: Request) -> Response:
    """Reads a parts list with ordinary headers. A refusal points at `/rows/ROW/HEADER`."""
    app = services(request)
    limits = Limits(app.settings.max_upload_rows, app.settings.max_unpacked_bytes)

    def read(file: bytes) -> str:
        try:
            return read_parts_list(file, options, limits).model_dump_json(exclude_unset=True)
        except BadCellsError as error:
            raise Problem.invalid(*error.faults) from None
        except InvalidInputError as error:
            if error.path and error.path[0] in PartsListOptions.model_fields:
                error.path = ("query", *error.path)
            raise

    with app.solver.uploads.taken():
        file = await read_file(request)
        listing = await app.solver.compute(lambda: read(file))
    return Response(listing, media_type="application/json")


@router.post(
    "/site/from-fit",
    name="site_from_fit",
    response_model_exclude_unset=True,
    summary="A site from the groups of a fit",
    response_description="The site, to add prices to.",
    responses=REFUSALS,
)
async def from_fit(
    fit: FitResult,
    repairmen: Annotated[
        int, Query(ge=1, le=LARGEST_COUNT, description="The crew on duty.", examples=[3])
    ],
) -> FittedSite:
    """Takes a result of `/fit`. Each of its `groups` becomes a fleet, and all share one crew."""
    return site_from_fit(fit, repairmen)
