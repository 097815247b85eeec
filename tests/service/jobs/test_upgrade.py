"""A data folder of release 0.1.0 opens whole, and its unfinished jobs finish.

The archive holds the store's files as kill -9 left them, with one step in a worker's hand, and
`jobs.json`: each request, and what that release last said of its job. Never make it again.
"""

import json
import tarfile
from pathlib import Path

import pytest
import redis

from sparewise.service.store.embedded import EmbeddedStore
from tests.servers import USUAL_ACL, Server, Worker
from tests.service.searches import undisturbed


@pytest.fixture
def jobs(tmp_path):
    with tarfile.open(Path(__file__).with_name("data-of-0.1.0.tar.gz")) as archive:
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

        # Under this ACL, Dramatiq cannot bring back the step that was in hand.
        with redis.Redis.from_url(url := EmbeddedStore(tmp_path).url) as store:
            store.execute_command("ACL", "SETUSER", "default", *USUAL_ACL)
        with Worker(redis_url=url):
            for name in ("half done", "twin", "queued"):
                left = jobs[name]
                result = server.finished(left["job"])["result"]
                assert result == undisturbed(left["request"], left["kind"])
