"""A kind of job whose steps take a known time, leave a trace, and misbehave on request.

Run as a program, this keeps some workers running that know only this kind. It forks them, so that
a dead one is replaced at no cost.
"""

import asyncio
import hashlib
import json
import os
import signal
import sys
import time
from collections import Counter
from contextlib import nullcontext
from pathlib import Path

from pydantic import BaseModel

from sparewise.core.errors import InvalidInputError
from sparewise.core.plans import Step, checkpoint
from sparewise.service.jobs import Jobs
from sparewise.service.jobs.actors import Solvers
from sparewise.service.jobs.client import JobRequest
from sparewise.service.jobs.worker import set_up_broker, work
from sparewise.service.logs import configure_logging
from sparewise.service.settings import Settings
from sparewise.service.store import Store
from tests.servers import PATIENT, Program, Sparewise, environment, wait_for

PROGRAM = [sys.executable, "-m", "tests.service.jobs.toy_jobs"]
QUEUES = ("tasks", "short-tasks")


class Squares(BaseModel):
    squares: list[int]
    versions: list[str]


class Toy(BaseModel):
    """Squares the numbers below `total`, one a step. It is its own plan."""

    trace: Path
    total: int = 6
    round_size: int = 1_000_000
    pause: float = 0
    padding: int = 0
    fault: str | None = None
    """What step 1 does."""

    def plan(self):
        return self

    def cache_key(self, owner=""):
        return hashlib.sha256((owner + self.model_dump_json()).encode()).hexdigest()

    def next_steps(self, outputs):
        end = min(self.total, len(outputs) + self.round_size)
        return [Step(number, 1) for number in range(len(outputs), end)]

    def run(self, instruction):
        with self.trace.open("a") as trace:
            print(instruction, os.getpid(), file=trace)
        end = time.monotonic() + self.pause
        while time.monotonic() < end:
            checkpoint()
            time.sleep(0.01)
        match self.fault if instruction == 1 else None:
            case "die":
                os.kill(os.getpid(), signal.SIGKILL)
            case "hang":
                time.sleep(600)
            case "refuse":
                raise InvalidInputError("1 is too few.", "fleet", "machines")
            case "bug":
                raise ZeroDivisionError
            case "hiccup" if [step for step, _ in self.entries()].count(1) == 1:
                raise MemoryError
        return [instruction**2, os.environ["TOY_VERSION"], "x" * self.padding]

    def result(self, outputs):
        versions = sorted({version for _, version, _ in outputs})
        return Squares(squares=[square for square, _, _ in outputs], versions=versions)

    def entries(self):
        """Return (step, worker's pid) for each time that a step was begun."""
        lines = self.trace.read_text().splitlines() if self.trace.exists() else []
        return [tuple(map(int, line.split())) for line in lines]

    def repeats(self):
        return sum(count - 1 for count in Counter(step for step, _ in self.entries()).values())

    def order(self, owner="", idempotency_key=None, seconds=0):
        question, key = self.model_dump_json(), self.cache_key(owner)
        return JobRequest("toy", question, key, self.total, owner, idempotency_key, seconds)


def assert_right(job, toy):
    assert (job.status, job.done, job.error) == ("succeeded", toy.total, None)
    assert json.loads(job.result)["squares"] == [number**2 for number in range(toy.total)]


class JobClient:
    """The API's `Jobs`, for tests that do not await. In a `with` block it keeps its connections."""

    def __init__(self, url, **settings):
        self.url, self._settings = url, Settings(**PATIENT | settings)
        self._runner = None

    def __enter__(self):
        self._runner, self._store = asyncio.Runner(), Store(self.url, self._settings)
        self._jobs = Jobs(self._store, self._settings)
        return self

    def __exit__(self, *_):
        self._jobs.close()
        with self._runner:
            self._runner.run(self._store.close())
        self._runner = None

    def ask(self, question):
        async def answer():
            return await question(self._jobs)

        with nullcontext() if self._runner else self:
            return self._runner.run(answer())

    def submit(self, toy, **order):
        return self.ask(lambda jobs: jobs.submit(toy.order(**order)))

    def record(self, toy, result, **order):
        return self.ask(lambda jobs: jobs.record(toy.order(**order), result))

    def fetch(self, job, owner=""):
        return self.ask(lambda jobs: jobs.fetch(job.id, owner))

    def cancel(self, job, owner=""):
        return self.ask(lambda jobs: jobs.cancel(job.id, owner))

    def condition(self):
        return self.ask(lambda jobs: jobs.condition())

    def finished(self, job, seconds=90):
        wait_for(lambda: self.fetch(job).finished_at, seconds)
        return self.fetch(job)


class ToyWorkers(Sparewise):
    """Workers for toy jobs."""

    def __init__(self, url, count=1, version="1", **settings):
        env = environment(**{"redis_url": url, "worker_timeout_seconds": 1} | settings)
        env |= {"dramatiq_worker_timeout": "50"}
        Program.__init__(self, [*PROGRAM, str(count)], env | {"TOY_VERSION": version})
        self._count = count

    def is_ready(self):
        return len(self.workers()) == self._count


def is_redis_6(store):
    """That cannot tell in advance what its user may do."""
    return store.client.info()["redis_version"].startswith("6.")


def queued(client):
    """Return the arguments of the messages that Dramatiq holds."""
    held = [each for queue in QUEUES for each in client.hvals(f"sparewise:queue:{queue}.msgs")]
    return [json.loads(message)["args"] for message in held]


def _keep_workers(count):
    settings, workers = Settings(), set()
    configure_logging(settings)
    solvers = Solvers(os.environ["TOY_VERSION"], {"toy": Toy.model_validate_json})
    signal.signal(signal.SIGTERM, lambda *_: sys.exit())
    try:
        while True:
            if len(workers) == count:
                workers.remove(os.wait()[0])
            if not (worker := os.fork()):
                workers.clear()
                work(set_up_broker(settings.redis_url.get_secret_value(), solvers, settings))
                os._exit(0)
            workers.add(worker)
    finally:
        for worker in workers:
            os.kill(worker, signal.SIGTERM)
        for worker in workers:
            os.waitpid(worker, 0)


if __name__ == "__main__":
    _keep_workers(int(sys.argv[1]))
