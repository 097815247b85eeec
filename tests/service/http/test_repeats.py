"""A repeated request takes a short way to the cache, and gets just what the long way would give."""

import json
import socket

import pytest

from tests.fleets import plain
from tests.servers import RedisServer, Server

HIT, MISS, BYPASS = "sparewise; hit", "sparewise; fwd=miss", "sparewise; fwd=bypass"
HEADERS = {"Content-Type": "application/json", "Authorization": "Bearer secret"}


@pytest.fixture(scope="module")
def store(redis_installed):
    with RedisServer() as running:
        yield running


@pytest.fixture(scope="module")
def own(store):
    with Server(workers=0, redis_url=store.url, api_keys="secret", max_request_seconds=3) as server:
        yield server


def post(server, machines, path="/steady", **headers):
    body = json.dumps({"fleet": plain(machines)})
    return server.client.post(path, content=body, headers=HEADERS | headers)


def test_a_repeat_gets_the_same_bytes_and_is_counted(own):
    first, second = post(own, 2), post(own, 2)
    assert (first.headers["Cache-Status"], second.headers["Cache-Status"]) == (MISS, HIT)
    assert first.content == second.content
    assert first.headers.keys() == second.headers.keys()
    assert 'route="other",status="200"' not in own.client.get("/metrics", headers=HEADERS).text


def test_the_same_bytes_sent_otherwise_are_judged_anew(own):
    assert post(own, 3).status_code == 200
    assert post(own, 3, "/diffusion").json()["method"] == "refined"
    assert post(own, 3, "/steady.csv").headers["Content-Type"].startswith("text/csv")
    assert "week" not in post(own, 3).json()
    assert post(own, 3, "/transient").status_code == 422
    assert post(own, 3, "/steady?time_unit=day").status_code == 422
    assert post(own, 3, **{"Content-Type": "text/plain"}).status_code == 415
    assert post(own, 3, **{"Content-Encoding": "gzip"}).status_code == 415
    assert post(own, 3, Authorization="Bearer wrong").status_code == 401


def test_a_body_that_never_comes_is_not_awaited_for_ever(own):
    lines = ["POST /steady HTTP/1.1", "Host: here", "Content-Length: 99"]
    lines += [f"{name}: {value}" for name, value in HEADERS.items()]
    with socket.create_connection(("127.0.0.1", own.port), timeout=60) as silent:
        silent.sendall("\r\n".join([*lines, "", ""]).encode())
        assert silent.recv(100).startswith(b"HTTP/1.1 503")


def test_no_answer_outlives_its_entry_in_the_store(own, store):
    answer = post(own, 4).content
    for key in store.client.scan_iter("sparewise:cache:*"):
        store.client.setrange(key, 40, "corrupt")
    after_damage, after_repair = post(own, 4), post(own, 4)
    store.client.flushall()
    after_loss = post(own, 4)
    store.stop()
    without_store = post(own, 4)
    store.start()
    responses = after_damage, after_repair, after_loss, without_store
    assert [each.headers["Cache-Status"] for each in responses] == [MISS, HIT, MISS, BYPASS]
    assert {each.content for each in responses} == {answer}
