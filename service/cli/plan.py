"""`sparewise plan`: a maintenance log in, and a plan in words out."""

from argparse import Namespace
from collections.abc import Mapping
from functools import partial

from sparewise.core.fleet.search import OptimizeResult
from sparewise.core.planning import (
    PlanOptions,
    PlanResult,
    fit_options_for,
    plan_result,
    search_for,
)
from sparewise.core.readers.work_orders.results import FitResult, FittedGroup

from ..encoding import to_json
from ..requests.optimize import OptimizeRequest
from ..requests.parsing import validate_fields
from ..settings import Settings
from . import groups
from .fit import described_options, fit_file
from .parallel import run_job
from .terminal import Progress, print_lines, progress_bar, write_output


def run(options: Namespace, settings: Settings) -> None:
    """Fit the file, search with its history, and print the plan."""
    if options.list_options:
        write_output(described_options())
        return
    given = {name: getattr(options, name) for name in PlanOptions.model_fields}
    wanted = validate_fields({k: v for k, v in given.items() if v is not None}, PlanOptions)
    fitted = fit_file(options.file, fit_options_for(options.fit_options), settings)
    if fitted.groups:
        groups.run(fitted, wanted, partial(_plan, wanted, options.fit_options, settings), options)
        return
    with progress_bar("plan") as progress:
        result = _plan(
            wanted, options.fit_options, settings, fitted, fitted, options.workers, progress
        )
    if options.output == "json":
        write_output(to_json(result) + b"\n")
    else:
        print_lines(str(result).splitlines())


def _plan(
    wanted: PlanOptions,
    fit_options: Mapping[str, object],
    settings: Settings,
    whole: FitResult,
    fitted: FitResult | FittedGroup,
    workers: int = 1,
    progress: Progress | None = None,
) -> PlanResult:
    question = validate_fields(search_for(whole, fitted, wanted), OptimizeRequest)
    question.check_limits(settings)
    answer = run_job(question, settings, workers, progress or Progress())
    assert isinstance(answer, OptimizeResult)
    return plan_result(fitted, wanted, question, answer, fit_options)
