"""The whole service through crashes and outages, on both kinds of store."""

import signal
from contextlib import contextmanager

import pytest

from tests.fleets import plain
from tests.servers import RedisServer, Server, Worker, is_alive, kill, wait_for
from tests.service.searches import long_search, small_search, undisturbed

SWEEP = long_search(scenarios=40)
QUICK = {"worker_timeout_seconds": 2}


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


def test_a_job_survives_kill_9_of_anything_with_the_embedded_store():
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
def test_a_job_survives_kill_9_of_anything_with_redis():
    with RedisServer() as redis, Server(redis_url=redis.url, **QUICK) as server:

        def kill_store():
            redis.kill()
            redis.start()

        def kill_all():
            children = server.children()
            server.kill()
            kill(*children)
            kill_store()
            server.start()

        assert_survives(server, [lambda: kill(*server.workers()), kill_store, kill_all])


@pytest.mark.usefixtures("redis_installed")
def test_any_replica_answers_for_a_job_that_outlives_the_one_that_took_it():
    with RedisServer() as redis, Server(workers=0, redis_url=redis.url) as second:
        with Server(workers=0, redis_url=redis.url) as first:
            job = first.client.post("/optimize", json=long_search()).json()
            first.kill()
        with Worker(2, redis_url=redis.url):
            assert second.finished(job)["result"] == undisturbed(long_search())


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


def test_solvers_answer_through_any_outage_and_all_recovers(store):
    with Server(redis_url=store.url, store_timeout_seconds=None) as server:
        client = server.client
        for machines, outage in enumerate([down, hung, full], start=1):
            steady = {"fleet": plain(machines)}
            with outage(store):
                answer = client.post("/steady", json=steady)
                small = client.post("/optimize", json=small_search(machines))
                long = client.post("/optimize", json=long_search(machines=2000))
                assert client.get("/readyz").is_success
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


def test_the_zeros_that_a_power_cut_leaves_in_the_journal_cost_no_job():
    with Server(workers=0) as server:
        job = server.client.post("/optimize", json=small_search()).json()
        server.stop()
        [journal] = server.data_dir.glob("store/appendonlydir/*.incr.aof")
        journal.write_bytes(journal.read_bytes() + b"*3\r\n$3\r\nSE" + bytes(100_000))
        server.start()
        assert server.client.get(f"/jobs/{job['id']}").json() == job
