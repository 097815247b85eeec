"""Jobs in the store, with no worker: limits, keys, owners and the stored format."""

import asyncio
import json
import time
from datetime import UTC, datetime

import pytest

from sparewise.service.jobs import StoredJob
from sparewise.service.jobs.client import (
    KeyReusedError,
    NewerFormatError,
    QueueFullError,
    StoreFullError,
)
from tests.servers import wait_for
from tests.service.jobs.toy_jobs import JobClient, Toy


@pytest.fixture
def toys(tmp_path):
    return [Toy(trace=tmp_path / "trace", total=total) for total in range(1, 6)]


def test_one_key_makes_one_job_under_concurrent_submits(store, toys):
    order = toys[0].order(idempotency_key="night run")
    jobs = JobClient(store.url).ask(
        lambda jobs: asyncio.gather(*(jobs.submit(order) for _ in range(40)))
    )
    assert len({job.id for job in jobs}) == 1
    assert JobClient(store.url).ask(lambda jobs: jobs.queue_depth()) == 1


def test_a_key_belongs_to_one_request_of_one_owner(store, toys):
    api = JobClient(store.url)
    job = api.submit(toys[0], idempotency_key="key", owner="ann")
    with pytest.raises(KeyReusedError):
        api.submit(toys[1], idempotency_key="key", owner="ann")
    assert api.submit(toys[1], idempotency_key="key", owner="bob").id != job.id
    api.cancel(job, "ann")
    replayed = api.record(toys[0], b"{}", idempotency_key="key", owner="ann")
    assert (replayed.id, replayed.status, replayed.result) == (job.id, "cancelled", None)


def test_only_its_owner_sees_or_cancels_a_job(store, toys):
    api = JobClient(store.url)
    job = api.submit(toys[0], owner="ann")
    assert [api.fetch(job, "bob"), api.fetch(job, ""), api.cancel(job, "bob")] == [None] * 3
    assert api.fetch(job, "ann").status == "queued"


def test_a_full_queue_refuses_only_new_long_work(store, toys):
    api = JobClient(store.url, max_queued_jobs=2)
    first, _ = api.submit(toys[0], idempotency_key="key"), api.submit(toys[1])
    with pytest.raises(QueueFullError):
        api.submit(toys[2])
    assert api.submit(toys[0], idempotency_key="key").id == first.id
    assert api.record(toys[2], b"{}").status == "succeeded"
    api.cancel(first)
    assert api.submit(toys[2]).status == "queued"


def test_small_work_leaves_room_for_long_work(store, toys):
    api = JobClient(store.url, max_job_bytes=100_000)
    kept = api.record(toys[0], b"1" * 75_000)
    with pytest.raises(StoreFullError):
        api.record(toys[1], b"2" * 10_000)
    assert api.record(toys[0], b"1" * 75_000).id != kept.id  # The two share their result.
    assert api.submit(toys[2]).status == "queued"
    with pytest.raises(StoreFullError):
        JobClient(store.url, max_job_bytes=75_000).submit(toys[3])
    assert api.fetch(kept) == kept


def test_finished_jobs_expire_and_free_their_bytes_but_live_ones_stay(store, toys):
    api = JobClient(store.url, max_job_bytes=100_000, job_ttl_seconds=1)
    live = api.submit(toys[0])
    before = set(store.client.keys()), store.client.hgetall("sparewise:job-sizes")
    done = api.record(toys[1], b"1" * 75_000, idempotency_key="key")
    wait_for(lambda: api.fetch(done) is None)
    time.sleep(2)
    with pytest.raises(StoreFullError):  # Any submit settles the account.
        api.record(toys[2], b"2" * 100_000)
    assert (set(store.client.keys()), store.client.hgetall("sparewise:job-sizes")) == before
    assert api.fetch(live).status == "queued"


def test_a_damaged_result_is_never_served(store, toys):
    api = JobClient(store.url)
    job = api.record(toys[0], b'{"cost":1}')
    [key] = store.client.keys("sparewise:result:*")
    for damage in (lambda: store.client.set(key, b'{"cost":7}'), lambda: store.client.delete(key)):
        damage()
        lost = api.fetch(job)
        assert (lost.status, lost.error.code, lost.result) == ("failed", "result_lost", None)
        assert api.fetch(api.record(toys[0], b'{"cost":1}')).result == b'{"cost":1}'


def test_a_job_can_be_cancelled_on_a_full_server(store, toys):
    api = JobClient(store.url)
    job = api.submit(toys[0])
    store.client.config_set("maxmemory", 1)
    assert api.fetch(job) == job
    assert api.cancel(job).status == "cancelled"


# As the first release stored it. Never change this: later releases must still open it.
RESULT_KEY = "sparewise:result:6176d229e3c10bff1eb4ae552093bced62e99d1ec9eb0cd6ec5913fae562665e"
FORMAT_1 = {
    "sparewise:job:f00d": {
        "format": "1",
        "kind": "simulate",
        "owner": "",
        "status": "succeeded",
        "done": "40",
        "total": "40",
        "created_at": "1767225600000",
        "finished_at": "1767225661500",
        "keep_seconds": "86400",
        "solver": "0123456789abcdef",
        "result": RESULT_KEY,
    },
    RESULT_KEY: '{"time_unit":"hour","warnings":[],"a_field_since_removed":1.50}',
}


def test_a_job_of_format_1_opens(store):
    store.client.hset("sparewise:job:f00d", mapping=FORMAT_1["sparewise:job:f00d"])
    store.client.set(RESULT_KEY, FORMAT_1[RESULT_KEY])
    job = JobClient(store.url).fetch(StoredJob.model_construct(id="f00d"))
    assert (job.kind, job.status, job.done, job.total) == ("simulate", "succeeded", 40, 40)
    assert job.created_at == datetime(2026, 1, 1, tzinfo=UTC)
    assert (job.finished_at - job.created_at).total_seconds() == 61.5
    assert job.result.decode() == FORMAT_1[RESULT_KEY]


def test_a_job_of_a_later_format_is_left_alone(store, toys):
    api = JobClient(store.url)
    job = api.submit(toys[0])
    key = f"sparewise:job:{job.id}"
    assert json.loads(store.client.hget(key, "format")) == 2
    store.client.hset(key, "format", 3)
    for action in (api.fetch, api.cancel):
        with pytest.raises(NewerFormatError):
            action(job)
    assert store.client.sismember("sparewise:live-jobs", job.id)
