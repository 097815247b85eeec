"""`sparewise plan`: a maintenance log in, and a plan in words out."""

from argparse import Namespace

from sparewise.core.fleet.search import OptimizeResult
from sparewise.core.planning import PlanOptions, fit_options_for, plan_result, search_for

from ..encoding import to_json
from ..requests.optimize import OptimizeRequest
from ..requests.parsing import validate_fields
from ..settings import Settings
from .fit import described_options, fit_file
from .parallel import run_job
from .terminal import print_lines, progress_bar, write_output


def run(options: Namespace, settings: Settings) -> None:
    """Fit the file, search with its history, and print the plan."""
    if options.list_options:
        write_output(described_options())
        return
    given = {name: getattr(options, name) for name in PlanOptions.model_fields}
    wanted = validate_fields({k: v for k, v in given.items() if v is not None}, PlanOptions)
    fitted = fit_file(options.file, fit_options_for(options.fit_options), settings)
    question = validate_fields(search_for(fitted, fitted, wanted), OptimizeRequest)
    question.check_limits(settings)
    with progress_bar("plan") as progress:
        answer = run_job(question, settings, options.workers, progress)
    assert isinstance(answer, OptimizeResult)
    result = plan_result(fitted, wanted, question, answer, options.fit_options)
    if options.output == "json":
        write_output(to_json(result) + b"\n")
    else:
        print_lines(str(result).splitlines())
