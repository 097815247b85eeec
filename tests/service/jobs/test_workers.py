"""Real workers on real stores, doing jobs whose every step leaves a trace."""

import json
import signal
import time

import psutil
import pytest
import redis

from sparewise.service.jobs.actors import MOST_CRASHES
from sparewise.service.jobs.broker import create_broker, send
from sparewise.service.jobs.worker import MOST_RETRIES
from sparewise.service.settings import Settings
from sparewise.service.store import cache
from sparewise.service.store.address import is_well_formed
from tests.servers import USUAL_ACL, EmbeddedServer, is_alive, kill, limited_url, wait_for
from tests.service.jobs.toy_jobs import (
    QUEUES,
    JobClient,
    ToyWorkers,
    assert_right,
    is_redis_6,
    queued,
)


@pytest.fixture
def api():
    with EmbeddedServer() as store:
        yield JobClient(store.url)


@pytest.fixture(scope="module")
def with_workers():
    """A store with two workers, for tests that do them no harm."""
    with EmbeddedServer() as store, ToyWorkers(store.url, 2, worker_timeout_seconds=600):
        wait_for(lambda: store.client.zcard("sparewise:workers") == 2)
        yield store


def assert_no_litter(client):
    """With a worker timeout of ten minutes, this owes nothing to the sweep."""
    kinds = ("computation", "steps", "twins", "lease", "attempts", "due-tasks")
    wait_for(lambda: not queued(client))
    assert [key for kind in kinds for key in client.keys(f"sparewise:{kind}*")] == []
    sizes = {key: int(size) for key, size in client.hgetall("sparewise:job-sizes").items()}
    assert sizes.pop(b"total") == sum(sizes.values())
    assert client.exists(*sizes) == len(sizes)


def test_a_job_in_rounds_spreads_over_the_workers_and_leaves_no_litter(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(total=12, round_size=5, pause=0.2)
    assert_right(api.finished(api.submit(work)), work)
    assert work.repeats() == 0
    assert len({pid for _, pid in work.entries()}) == 2
    assert with_workers.client.exists(f"sparewise:cache:{work.cache_key()}")
    assert_no_litter(with_workers.client)


def test_options_that_would_change_the_form_of_replies_are_ignored(api, toy):
    url = f"{api.url}?protocol=3&decode_responses=True&client_name=ours"
    assert is_well_formed(url)
    api, work = JobClient(url), toy()
    with ToyWorkers(url):
        assert_right(api.finished(api.submit(work)), work)
        assert api.condition() == (True, None)


def test_a_job_with_no_steps_finishes(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(total=0)
    assert_right(api.finished(api.submit(work)), work)


def test_many_rounds_read_each_output_once_a_worker(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(total=40, round_size=2, padding=100_000)
    before = with_workers.client.info()["total_net_output_bytes"]
    assert_right(api.finished(api.submit(work)), work)
    sent = with_workers.client.info()["total_net_output_bytes"] - before
    assert sent < 3 * work.total * work.padding  # Reading them every round would make it 10.


@pytest.mark.parametrize("seconds", [0, 3600], ids=["thought short", "known long"])
def test_a_small_job_takes_turns_with_a_huge_one(with_workers, toy, seconds):
    api, huge, small = JobClient(with_workers.url), toy("huge", total=5000, pause=0.1), toy(total=4)
    job = api.submit(huge, seconds=seconds)
    wait_for(huge.entries)
    assert_right(api.finished(api.submit(small)), small)
    assert api.cancel(job).status == "cancelled"
    assert len(huge.entries()) < 50


def test_a_small_job_does_not_wait_for_a_turn_of_every_huge_one(with_workers, toy):
    huge, small = [toy("huge", total=50 + n, pause=0.3) for n in range(40)], toy(total=1)
    with JobClient(with_workers.url) as api:
        jobs = [api.submit(each, seconds=3600) for each in huge]
        wait_for(lambda: len(huge[0].entries()) > 2)
        before = len(huge[0].entries())
        assert_right(api.finished(api.submit(small)), small)
        assert len(huge[0].entries()) - before < 20  # One turn of each would be 80 steps.
        for job in jobs:
            api.cancel(job)
    assert_no_litter(with_workers.client)


def test_cancel_stops_the_steps_in_hand(with_workers, toy):
    api, endless, next_one = JobClient(with_workers.url), toy("endless", pause=600), toy()
    job = api.submit(endless)
    wait_for(lambda: len(endless.entries()) == 2)
    assert api.fetch(job).status == "running"
    assert "MAX_QUEUED_JOBS" in JobClient(api.url, max_queued_jobs=1).condition().obstacle
    cancelled = api.cancel(job)
    assert (cancelled.status, cancelled.result) == ("cancelled", None)
    done = api.finished(api.submit(next_one), seconds=20)
    assert len(endless.entries()) == 2
    assert (api.fetch(job), api.cancel(job), api.cancel(done)) == (cancelled, cancelled, done)


def test_the_same_question_is_computed_once_for_all_who_ask(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(pause=0.5)
    first, second, third = (api.submit(work) for _ in range(3))
    api.cancel(second)
    wait_for(lambda: api.fetch(third).done > 0)
    assert_right(api.finished(first), work)
    assert_right(api.fetch(third), work)
    assert (api.fetch(second).status, work.repeats()) == ("cancelled", 0)


def test_cancelling_a_job_leaves_its_twin_the_work_done(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(total=16, round_size=5, pause=0.15)
    first, second = api.submit(work), api.submit(work)
    wait_for(lambda: api.fetch(second).done >= 6)
    api.cancel(first)
    assert api.fetch(second).done >= 6
    assert_right(api.finished(second), work)
    assert work.repeats() == 0
    assert_no_litter(with_workers.client)


def test_a_question_asked_again_after_a_cancel_starts_afresh(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(total=1, pause=600)
    for begun in range(1, MOST_CRASHES + 2):
        job = api.submit(work)
        wait_for(lambda begun=begun: len(work.entries()) == begun)
        assert api.cancel(job).status == "cancelled"


def test_cancelling_a_job_that_has_not_begun_starts_its_twin(api, toy):
    first, second = api.submit(toy()), api.submit(toy())
    api.cancel(first)
    with ToyWorkers(api.url):
        assert_right(api.finished(second), toy())


@pytest.mark.parametrize(
    ("fault", "code", "pointer", "tries"),
    [
        ("refuse", "invalid_input", "/fleet/machines", 1),
        ("bug", "internal_error", None, 1 + MOST_RETRIES),
    ],
)
def test_an_error_in_a_step_fails_the_job_and_its_twin(
    with_workers, toy, fault, code, pointer, tries
):
    api, work = JobClient(with_workers.url), toy(fault=fault, total=2, pause=0.3)
    for job in map(api.finished, [api.submit(work), api.submit(work)]):
        assert (job.status, job.result) == ("failed", None)
        assert (job.error.code, job.error.pointer) == (code, pointer)
    assert [step for step, _ in work.entries()].count(1) == tries


def test_dramatiq_retries_a_step_after_a_passing_error(with_workers, toy):
    api, work = JobClient(with_workers.url), toy(fault="hiccup")
    assert_right(api.finished(api.submit(work)), work)
    assert work.repeats() == 1


def test_a_step_past_its_time_limit_fails_its_job_and_costs_no_worker(api, toy):
    with ToyWorkers(api.url, max_step_seconds=0.5, worker_timeout_seconds=600) as workers:
        before, work = workers.workers(), toy(total=1, pause=600)
        error = api.finished(api.submit(work)).error
        assert (error.code, "SPAREWISE_MAX_STEP_SECONDS" in error.message) == (
            "step_too_long",
            True,
        )
        assert (work.repeats(), workers.workers()) == (0, before)


def test_a_question_that_this_release_cannot_read_fails_its_job(with_workers, toy):
    api, order = JobClient(with_workers.url), toy().order()._replace(question="{}")
    assert api.finished(api.ask(lambda jobs: jobs.submit(order))).error.code == "invalid_input"


@pytest.mark.parametrize("victims", ["store", "both"])
def test_kill_9_repeats_only_the_steps_in_flight(store, toy, victims):
    api, work = JobClient(store.url), toy(total=12, round_size=8, pause=0.2)
    with ToyWorkers(store.url) as workers:
        job = api.submit(work)
        wait_for(lambda: len(work.entries()) >= 4)
        if victims == "both":
            kill(*workers.workers())
        store.kill()
        store.start()
        assert_right(api.finished(job), work)
    assert work.repeats() <= 1


@pytest.mark.parametrize("rules", [USUAL_ACL, ["allkeys", "+@all"]], ids=["usual", "full"])
def test_a_dead_workers_step_is_done_again_under_any_acl(store, toy, rules):
    url = limited_url(store, *rules)
    api, work = JobClient(url), toy(total=4, pause=0.2)
    with ToyWorkers(url) as workers:
        job = api.submit(work)
        wait_for(work.entries)
        kill(*workers.workers())
        assert_right(api.finished(job), work)
        wait_for(lambda: api.condition() == (True, None))
        if rules != USUAL_ACL and not is_redis_6(store):  # Dramatiq then forgets the dead worker.
            wait_for(lambda: store.client.zcard("sparewise:queue:__heartbeats__") == 1)
        assert {record["level"] for record in workers.records} == {"info"}
    assert work.repeats() <= 1


def test_an_error_reply_does_not_end_dramatiqs_look_for_dead_workers(api, toy):
    with ToyWorkers(api.url) as workers, redis.Redis.from_url(api.url) as client:
        client.config_set("min-replicas-to-write", 1)
        wait_for(lambda: "Consumer encountered" in workers.log)
        client.config_set("min-replicas-to-write", 0)
        client.zadd("sparewise:queue:__heartbeats__", {"long dead": 1})
        wait_for(lambda: client.zscore("sparewise:queue:__heartbeats__", "long dead") is None)


def test_a_lost_message_is_sent_again_though_no_worker_is_ever_idle(api, toy):
    huge, small = toy("huge", total=5000, pause=0.1), toy()
    api.submit(huge, seconds=3600)
    job = api.submit(small)
    with redis.Redis.from_url(api.url) as client:
        assert client.delete("sparewise:queue:short-tasks")
    with ToyWorkers(api.url):
        assert_right(api.finished(job), small)


def test_a_step_that_outlasts_its_lease_is_done_once_whatever_its_messages(api, toy):
    work = toy(total=1, pause=3)
    with ToyWorkers(api.url, 2, worker_timeout_seconds=2), redis.Redis.from_url(api.url) as client:
        job = api.submit(work)
        wait_for(work.entries)
        while not api.fetch(job).finished_at:
            for queue in QUEUES:
                send(create_broker(client), [f"{work.cache_key()}:{job.id}:0"], queue)
            time.sleep(0.2)
        assert_right(api.fetch(job), work)
    assert work.repeats() == 0


def test_a_job_is_stored_and_queued_by_the_time_it_is_accepted(store, toy):
    api, work = JobClient(store.url), toy()
    job = api.submit(work)
    store.kill()
    store.start()
    assert queued(store.client) == [[work.cache_key(), job.id, "plan:0"]]
    with ToyWorkers(store.url):
        assert_right(api.finished(job), work)


@pytest.mark.parametrize("store", ["embedded"], indirect=True)
def test_a_store_that_hangs_past_the_heartbeat_costs_no_job(store, toy):
    api, work = JobClient(store.url), toy(total=10, pause=0.2)
    with ToyWorkers(store.url, 2):
        job = api.submit(work)
        wait_for(work.entries)
        store.process.send_signal(signal.SIGSTOP)
        time.sleep(3)
        store.process.send_signal(signal.SIGCONT)
        assert_right(api.finished(job), work)
    assert work.repeats() <= 2


def test_a_store_that_is_full_for_a_while_costs_no_job(store, toy):
    api, work = JobClient(store.url), toy(pause=0.2)
    with ToyWorkers(store.url) as workers:
        job = api.submit(work)
        wait_for(work.entries)
        store.client.config_set("maxmemory", 1)
        wait_for(lambda: "waiting for the store" in workers.log)
        store.client.config_set("maxmemory", 0)
        assert_right(api.finished(job), work)


@pytest.mark.parametrize("when", ["before", "after"])
def test_the_cache_gives_way_to_a_job_on_a_server_that_fills(store, toy, when):
    def fill():
        for number in range(50):
            put = cache.put_call(str(number), b"x" * 100_000, Settings())
            store.client.execute_command(*put.command(with_source=True))
        store.client.config_set("maxmemory", store.client.info()["used_memory"] - 1_000_000)

    api, work = JobClient(store.url), toy()
    if when == "before":
        fill()
    job = api.submit(work)
    if when == "after":
        fill()
    with ToyWorkers(store.url):
        assert_right(api.finished(job), work)


def test_a_step_that_keeps_ending_its_worker_fails_only_its_own_job(api, toy):
    poisons, innocent = [toy(fault, fault=fault) for fault in ("die", "hang")], toy()
    with ToyWorkers(api.url, 2, max_step_seconds=0.5):
        *failed, done = map(api.finished, list(map(api.submit, [*poisons, innocent])))
    for job, poison in zip(failed, poisons, strict=True):
        assert (job.status, job.error.code) == ("failed", "worker_lost")
        assert [step for step, _ in poison.entries()].count(1) == MOST_CRASHES
    assert_right(done, innocent)


def test_a_worker_that_is_asked_to_stop_gives_its_step_back_at_no_cost(api, toy):
    work = toy(total=1, pause=600)
    with ToyWorkers(api.url, worker_timeout_seconds=600) as workers:
        job = api.submit(work)
        for begun in range(1, MOST_CRASHES + 2):
            wait_for(lambda begun=begun: len(work.entries()) == begun)
            psutil.Process(work.entries()[-1][1]).terminate()
        assert workers.stop() == 0
    assert api.fetch(job).status == "running"


def test_a_result_too_large_to_keep_fails_its_job(api, toy):
    with ToyWorkers(api.url, max_job_bytes=100):
        job = api.finished(api.submit(toy(total=50)))
    assert (job.status, "SPAREWISE_MAX_JOB_BYTES" in job.error.message) == ("failed", True)


def test_a_worker_that_comes_back_from_the_dead_changes_nothing(api, toy):
    work = toy(pause=0.5, total=3)
    with ToyWorkers(api.url, 2):
        job = api.submit(work)
        frozen = psutil.Process(wait_for(work.entries)[0][1])
        frozen.suspend()
        done = api.finished(job)
        frozen.resume()
        later = toy("later", pause=0.3)
        assert_right(api.finished(api.submit(later)), later)
        assert is_alive(frozen)
    assert_right(done, work)
    assert api.fetch(job) == done


def test_a_new_version_of_the_solvers_starts_a_job_again(api, toy):
    work = toy(total=10, pause=0.15)
    with ToyWorkers(api.url, version="old"):
        job = api.submit(work)
        wait_for(lambda: api.fetch(job).done >= 2)
    with ToyWorkers(api.url, version="new"):
        done = api.finished(job)
    assert_right(done, work)
    assert json.loads(done.result)["versions"] == ["new"]


def test_a_worker_leaves_a_job_of_a_later_format_to_others(api, toy):
    work, other = toy(), toy("other")
    job = api.submit(work)
    with redis.Redis.from_url(api.url) as client:
        client.hset(computation := f"sparewise:computation:{work.cache_key()}", "format", 3)
        with ToyWorkers(api.url):
            assert_right(api.finished(api.submit(other)), other)
            assert not work.entries()
            client.hset(computation, "format", 2)
            assert_right(api.finished(job), work)
