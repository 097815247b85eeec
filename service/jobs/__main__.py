"""The process that `sparewise serve` and `sparewise worker` start for each worker."""

from ..requests import JOB_QUESTIONS
from ..warm_up import SOLVER_VERSION
from .tasks import Solvers
from .worker import work

if __name__ == "__main__":
    readers = {kind: question.model_validate_json for kind, question in JOB_QUESTIONS.items()}
    work(Solvers(SOLVER_VERSION, readers))
