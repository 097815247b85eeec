"""The process that `sparewise serve` and `sparewise worker` start for each worker."""

from sparewise.service.jobs.tasks import Solvers
from sparewise.service.jobs.worker import work
from sparewise.service.questions import JOB_QUESTIONS
from sparewise.service.solvers import SOLVER_VERSION

if __name__ == "__main__":
    readers = {kind: question.model_validate_json for kind, question in JOB_QUESTIONS.items()}
    work(Solvers(SOLVER_VERSION, readers))
