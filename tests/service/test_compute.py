"""Work that is too long or too much is refused, and really stops."""

import socket
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

from tests.fleets import plain
from tests.servers import Server, wait_for
from tests.service.searches import long_search


def heavy(variant):
    """A request that takes several seconds, well within the solver's own work limit."""
    fleet = plain(80_000 + variant, 0.1, 8_002, spares={"cold": 9_600})
    return {"fleet": fleet, "horizon": 20, "point_count": 100_000}


@pytest.fixture(scope="module")
def hasty():
    limits = {"max_request_seconds": 0.5, "max_heavy_requests": 2, "max_uploads": 1}
    with Server(workers=0, keep_alive_seconds=1, **limits) as server:
        server.client.headers["Connection"] = "close"
        yield server


def test_an_idle_connection_lasts_as_long_as_the_setting_says(hasty):
    with socket.create_connection(("127.0.0.1", hasty.port), timeout=4) as idle:  # uvicorn's is 5.
        idle.sendall(b"GET /healthz HTTP/1.1\r\nHost: here\r\n\r\n")
        assert b"".join(iter(lambda: idle.recv(1000), b"")).endswith(b'{"status":"ok"}')


def test_work_whose_time_is_up_really_stops(hasty):
    response = hasty.client.post("/transient", json=heavy(0))
    assert response.status_code == 503
    assert "SPAREWISE_MAX_REQUEST_SECONDS" in response.json()["detail"]
    assert "quieter" not in response.json()["detail"]
    assert "Retry-After" in response.headers

    process = psutil.Process(hasty.process.pid)
    at_refusal = process.cpu_times().user
    time.sleep(1)
    assert process.cpu_times().user - at_refusal < 0.25


def test_overload_is_refused_while_small_requests_are_answered(hasty):
    with ThreadPoolExecutor(8) as pool:
        sent = [pool.submit(hasty.client.post, "/transient", json=heavy(n)) for n in range(8)]
        wait_for(lambda: any(future.done() for future in sent), pause=0.005)
        assert hasty.client.post("/steady", json={"fleet": plain()}).status_code == 200
        responses = [future.result() for future in sent]
    assert {response.status_code for response in responses} == {429, 503}
    refused = next(response for response in responses if response.status_code == 429)
    assert "SPAREWISE_MAX_HEAVY_REQUESTS" in refused.json()["detail"]
    assert refused.headers["Retry-After"] == "1"
    assert "\nsparewise_requests_computing 0.0" in hasty.client.get("/metrics").text


def test_planning_a_simulation_counts_as_work(hasty):
    def submit(variant):
        return hasty.client.post("/simulate", json={"fleet": plain(1_900_000 + variant)})

    with ThreadPoolExecutor(12) as pool:
        assert 429 in {response.status_code for response in pool.map(submit, range(12))}


def test_mid_sized_requests_do_not_wait_for_heavy_ones():
    endless = plain(99_000, 1e-6, spares={"cold": 2}, failure={"short_rate": 1}, min_operating=5)
    with Server(workers=0, max_heavy_requests=2) as server, ThreadPoolExecutor(2) as pool:
        client = server.client
        for horizon in (100, 200):
            pool.submit(client.post, "/transient", json={"fleet": endless, "horizon": horizon})
        wait_for(lambda: "\nsparewise_requests_computing 2.0" in client.get("/metrics").text)
        assert client.post("/transient", json={"fleet": plain(500), "horizon": 30}).is_success
        assert client.post("/optimize", json=long_search(scenarios=1)).status_code == 200
        assert "\nsparewise_requests_computing 2.0" in client.get("/metrics").text
        server.kill()


def test_a_stalled_upload_holds_its_place_only_so_long(hasty):
    def upload():
        return hasty.client.post("/fit", content=b"asset")

    def refused_during_a_stall():
        """On a busy machine the second upload may come before the stall, or after it."""
        with socket.create_connection(("127.0.0.1", hasty.port), timeout=30) as stalled:
            stalled.sendall(b"POST /fit HTTP/1.1\r\nHost: here\r\nContent-Length: 99\r\n\r\nasset")
            second, first = upload(), stalled.recv(100)
        return second.status_code == 429 and (first, second)

    first, second = wait_for(refused_during_a_stall)
    assert first.startswith(b"HTTP/1.1 503")
    assert "SPAREWISE_MAX_UPLOADS" in second.json()["detail"]
    assert upload().status_code == 422
