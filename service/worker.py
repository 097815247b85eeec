"""The process of one job worker, for `sparewise serve`, `sparewise worker` or Dramatiq's command.

dramatiq sparewise.service.worker:setup --processes 4 --threads 1
"""

import gc
import os

import dramatiq


def setup() -> None:
    """Read the settings, and make the broker for every kind of job Dramatiq's global one."""
    # One process takes one core. This must come before NumPy is imported.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    gc.set_threshold(200_000)  # Or collecting takes two thirds of the time of a large result.
    from .jobs.actors import Solvers
    from .jobs.worker import set_up_broker
    from .kinds import JOB_KINDS, load
    from .logs import configure_logging
    from .processes.store_url import store_for_workers
    from .settings import read_settings
    from .solver_version import solver_version

    settings = read_settings()
    configure_logging(settings)
    readers = {name: load(kind.request).model_validate_json for name, kind in JOB_KINDS.items()}
    solvers = Solvers(solver_version(), readers)
    dramatiq.set_broker(set_up_broker(store_for_workers(settings), solvers, settings))


def main() -> None:
    """Be one worker, as the child of a `sparewise` command."""
    setup()
    from .jobs.worker import work

    work(dramatiq.get_broker())


if __name__ == "__main__":
    main()
