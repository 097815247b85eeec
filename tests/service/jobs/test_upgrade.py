"""A data folder of each release opens whole, and its unfinished jobs finish.

An archive holds the store's files as kill -9 left them, with one step in a worker's hand, and
`jobs.json`: each request, and what that release last said of its job. Never make one again.
"""

import json
import tarfile
from pathlib import Path

import pytest
import redis

from sparewise.service.store.embedded import EmbeddedStore
from tests.servers import USUAL_ACL, EmbeddedServer, Server, Worker, wait_for
from tests.service.jobs.toy_jobs import JobClient, ToyWorkers
from tests.service.searches import undisturbed


@pytest.fixture(params=["0.1.0", "df079b1"])
def jobs(request, tmp_path):
    with tarfile.open(Path(__file__).with_name(f"data-of-{request.param}.tar.gz")) as archive:
        for member in archive:
            (tmp_path / member.name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / member.name).write_bytes(archive.extractfile(member).read())
    return json.loads((tmp_path / "jobs.json").read_text())


def test_the_folder_opens_whole_and_its_jobs_finish(jobs, tmp_path):
    with Server(workers=0, data_dir=tmp_path) as server:
        client = server.client
        assert "The embedded store is Valkey" in server.log
        for left in jobs.values():
            assert client.get(f"/jobs/{left['job']['id']}").json() == left["job"]
        small, key = jobs["small"], {"Idempotency-Key": "night run"}
        assert client.post("/optimize", json=small["request"], headers=key).json() == small["job"]
        assert client.get(f"/jobs/{small['job']['id']}/frontier.csv").is_success
        if search := jobs.get("site search"):
            for table in ("frontier.csv", "stock.csv", "stock.csv?point=1"):
                assert client.get(f"/jobs/{search['job']['id']}/{table}").is_success

        # Under this ACL, Dramatiq cannot bring back the step that was in hand.
        with redis.Redis.from_url(url := EmbeddedStore(tmp_path).url) as store:
            store.execute_command("ACL", "SETUSER", "default", *USUAL_ACL)
        with Worker(redis_url=url):
            for left in jobs.values():
                if not left["job"]["finished_at"]:
                    job = server.finished(left["job"])
                    assert job["result"] == undisturbed(left["request"], left["kind"])


def test_a_worker_takes_up_jobs_that_nobody_asks_after_and_leaves_no_litter(jobs, tmp_path):
    """This worker knows none of their kinds, so it fails them at once."""
    with EmbeddedServer(tmp_path) as store, ToyWorkers(store.url):
        wait_for(lambda: not store.client.exists("sparewise:live-jobs"))
        kinds = {key.split(b":")[1] for key in store.client.scan_iter()}
        assert not kinds & {b"work", b"twins", b"outbox", b"leases", b"news", b"computation"}
        sizes = store.client.hgetall("sparewise:job-sizes")
        assert int(sizes.pop(b"total")) == sum(map(int, sizes.values()))
        assert store.client.exists(*sizes) == len(sizes)


def test_cancelling_a_half_done_job_leaves_its_twin_running(jobs, tmp_path):
    first, twin = (jobs[name]["job"] for name in ("half done", "twin"))
    with EmbeddedServer(tmp_path) as store, JobClient(store.url) as api:
        assert api.ask(lambda jobs: jobs.cancel(first["id"], "")).status == "cancelled"
        left = api.ask(lambda jobs: jobs.fetch(twin["id"], ""))
        assert (left.status, left.done) == ("running", twin["progress"]["done"])
