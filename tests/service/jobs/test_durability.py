"""The whole service through crashes and outages."""

import signal
import sys
from contextlib import contextmanager

import pytest

from tests.fleets import plain
from tests.servers import (
    USUAL_ACL,
    EmbeddedServer,
    RedisServer,
    Server,
    Sparewise,
    is_alive,
    kill,
    limited_url,
    wait_for,
)
from tests.service.searches import long_search, small_search, undisturbed

SWEEP = long_search(scenarios=20)
QUICK = {"worker_timeout_seconds": 2}


class DramatiqCommand(Sparewise):
    """Two workers, with Dramatiq's default of eight threads each."""

    def __init__(self, **settings):
        super().__init__(**settings)
        self.command = [sys.executable, "-m", "dramatiq", "sparewise.service.worker:setup", "-p2"]


def progressed(server, job, beyond=0):
    """Wait until the job has done more than `beyond`, and return how much it has done."""

    def done():
        response = server.client.get(f"/jobs/{job['id']}")
        return response.is_success and response.json()["progress"]["done"]

    wait_for(lambda: done() > beyond, seconds=120, pause=0.02)
    return done()


def assert_survives(server, crashes):
    """Put one job through each crash in turn, while it is under way."""
    job, done = server.client.post("/optimize", json=SWEEP).json(), 0
    for crash in crashes:
        done = progressed(server, job, done)
        assert done < job["progress"]["total"], "the job is too short for this test"
        crash()
        assert progressed(server, job) >= done
    assert server.finished(job)["result"] == undisturbed(SWEEP)


def test_a_job_survives_kill_9_of_anything():
    with Server(**QUICK) as server:

        def kill_api():
            orphans = server.children()
            server.kill()
            server.start()
            wait_for(lambda: not any(map(is_alive, orphans)))

        def kill_all():
            children = server.children()
            server.kill()
            kill(*children)
            server.start()

        def kill_workers():
            kill(*server.workers())

        assert_survives(server, [kill_workers, lambda: kill(server.store()), kill_api, kill_all])


@pytest.mark.usefixtures("redis_installed")
def test_a_job_outlives_the_api_that_took_it_and_runs_under_dramatiqs_own_command():
    with RedisServer() as redis, Server(workers=0, redis_url=redis.url) as second:
        with Server(workers=0, redis_url=redis.url) as first:
            job = first.client.post("/optimize", json=long_search()).json()
            first.kill()
        redis.kill()
        redis.start()
        with DramatiqCommand(redis_url=limited_url(redis, *USUAL_ACL)) as workers:
            assert second.finished(job)["result"] == undisturbed(long_search())
            wait_for(lambda: len(workers.workers()) == 2)
            assert workers.stop() == 0
            assert {record["level"] for record in workers.records} == {"info"}
        assert second.client.get("/readyz").json()["reason"].startswith("No worker is running")


@contextmanager
def down(store):
    store.kill()
    yield
    store.start()


@contextmanager
def hung(store):
    store.process.send_signal(signal.SIGSTOP)
    yield
    store.process.send_signal(signal.SIGCONT)


@contextmanager
def full(store):
    store.client.config_set("maxmemory", 1)
    yield
    store.client.config_set("maxmemory", 0)


def test_solvers_answer_through_any_outage_and_all_recovers():
    with (
        EmbeddedServer() as store,
        Server(redis_url=store.url, store_timeout_seconds=None) as server,
    ):
        client = server.client
        for machines, outage in enumerate([down, hung, full], start=1):
            steady = {"fleet": plain(machines)}
            with outage(store):
                answer = client.post("/steady", json=steady)
                small = client.post("/optimize", json=small_search(machines))
                long = client.post("/optimize", json=long_search(machines=2000))
                ready, metrics = client.get("/readyz").raise_for_status(), client.get("/metrics")
            assert (ready.json()["store"], ready.json()["can_run_jobs"]) == ("down", False)
            assert "\nsparewise_store_up 0.0" in metrics.text
            for response in (answer, small):
                assert response.status_code == 200
                assert response.headers["Cache-Status"] == "sparewise; fwd=bypass"
            result = small.json()["result"]
            assert result["warnings"].pop()["code"] == "not_stored"
            assert result == undisturbed(small_search(machines))
            assert (long.status_code, long.headers["Retry-After"]) == (503, "5")
            wait_for(
                lambda s=steady: "hit" in client.post("/steady", json=s).headers["Cache-Status"]
            )
        job = client.post("/optimize", json=long_search()).json()
        assert server.finished(job)["result"] == undisturbed(long_search())
        ready = {"status": "ready", "store": "up", "can_run_jobs": True, "reason": None}
        wait_for(lambda: client.get("/readyz").json() == ready)
