"""/optimize, /simulate and /jobs, as a client sees them."""

from concurrent.futures import ThreadPoolExecutor
from uuid import uuid4

import pytest
from pydantic import TypeAdapter

from sparewise.service.jobs.views import Job
from tests.fleets import plain
from tests.servers import Server
from tests.service.searches import long_search, long_simulation, small_search, undisturbed

JOB = TypeAdapter(Job)


@pytest.fixture(scope="module")
def idle():
    """A server with keys, tight limits and no worker, so that long jobs stay queued."""
    limits = {"max_queued_jobs": 2, "max_job_seconds": 20, "max_job_bytes": 200_000}
    with Server(workers=0, api_keys="ann,bob", **limits) as server:
        server.client.headers["Authorization"] = "Bearer ann"
        yield server.client


def test_small_work_is_a_finished_job_that_can_be_fetched(client):
    request = small_search(machines=7)
    first, second = (client.post("/optimize", json=request) for _ in range(2))
    assert (first.status_code, first.headers["Cache-Status"]) == (200, "sparewise; fwd=miss")
    assert (second.status_code, second.headers["Cache-Status"]) == (200, "sparewise; hit")
    job = JOB.validate_json(first.content)
    assert (job.kind, job.status, job.error) == ("optimize", "succeeded", None)
    assert job.progress.done == job.progress.total == 24
    assert first.json()["result"] == second.json()["result"] == undisturbed(request)
    assert second.json()["id"] != job.id
    assert client.get(f"/jobs/{job.id}").content == first.content
    assert client.post(f"/jobs/{job.id}/cancel").content == first.content


@pytest.mark.parametrize(
    ("kind", "request_body"),
    [("optimize", long_search(machines=1001)), ("simulate", long_simulation())],
)
def test_long_work_runs_in_the_background_and_is_then_cached(server, client, kind, request_body):
    accepted = client.post(f"/{kind}", json=request_body)
    job = JOB.validate_json(accepted.content)
    assert (accepted.status_code, job.kind, job.status, job.result) == (202, kind, "queued", None)
    assert accepted.headers["Location"] == f"/jobs/{job.id}"
    assert accepted.headers["Retry-After"] == "1"
    done = server.finished(accepted.json())
    assert JOB.validate_python(done).progress.done == job.progress.total
    assert done["result"] == undisturbed(request_body, kind)
    again = client.post(f"/{kind}", json=request_body)
    assert (again.status_code, again.headers["Cache-Status"]) == (200, "sparewise; hit")
    assert again.json()["result"] == done["result"]


def test_a_job_can_be_cancelled(client):
    job = client.post("/optimize", json=long_search(scenarios=500)).json()
    cancelled = client.post(f"/jobs/{job['id']}/cancel").json()
    assert (cancelled["status"], cancelled["result"]) == ("cancelled", None)
    assert cancelled["finished_at"] is not None
    assert client.get(f"/jobs/{job['id']}").json() == cancelled


@pytest.mark.parametrize("request_body", [small_search(8), long_search(400)], ids=["small", "long"])
def test_an_idempotency_key_holds_under_concurrent_submits(client, request_body):
    headers = {"Idempotency-Key": str(uuid4())}

    def submit(_):
        return client.post("/optimize", json=request_body, headers=headers).json()["id"]

    with ThreadPoolExecutor(12) as threads:
        [job_id] = set(threads.map(submit, range(24)))
    client.post(f"/jobs/{job_id}/cancel")
    replay = client.post("/optimize", json=dict(reversed(request_body.items())), headers=headers)
    assert (replay.status_code, replay.json()["id"]) == (200, job_id)
    other = client.post("/optimize", json=small_search(9), headers=headers)
    assert other.status_code == 422
    assert other.json()["errors"][0]["pointer"] == "/header/Idempotency-Key"


def test_an_overlong_idempotency_key_is_refused(client):
    response = client.post("/optimize", json=small_search(), headers={"Idempotency-Key": "k" * 256})
    assert response.json()["errors"][0]["pointer"] == "/header/Idempotency-Key"


@pytest.mark.parametrize("job_id", ["0" * 32, "%00", "%F0%9F%94%A7", "x" * 5000])
def test_an_unknown_job_is_404(client, job_id):
    for response in (client.get(f"/jobs/{job_id}"), client.post(f"/jobs/{job_id}/cancel")):
        assert response.status_code == 404
        assert response.headers["Content-Type"] == "application/problem+json"


def test_a_job_is_visible_only_to_the_key_that_made_it(idle):
    path = idle.post("/optimize", json=long_search()).headers["Location"]
    bob = {"Authorization": "Bearer bob"}
    assert idle.get(path, headers=bob).status_code == 404
    assert idle.post(f"{path}/cancel", headers=bob).status_code == 404
    assert idle.get(path).json()["status"] == "queued"
    idle.post(f"{path}/cancel")


def test_no_key_can_tell_what_another_has_asked(idle):
    for path, request in ("/steady", {"fleet": plain(31)}), ("/optimize", small_search(31)):
        asked = [
            idle.post(path, json=request, headers={"Authorization": f"Bearer {key}"})
            for key in ("ann", "ann", "ann", "bob", "bob")
        ]
        hits = [response.headers["Cache-Status"] == "sparewise; hit" for response in asked]
        assert hits == [False, True, True, False, True]


def test_a_full_queue_is_429_until_there_is_room(idle):
    paths = [idle.post("/optimize", json=long_search(n)).headers["Location"] for n in (8, 9)]
    refused = idle.post("/optimize", json=long_search(10))
    assert (refused.status_code, refused.headers["Retry-After"]) == (429, "5")
    assert "SPAREWISE_MAX_QUEUED_JOBS" in refused.json()["detail"]
    assert "sparewise_job_queue_depth 2.0" in idle.get("/metrics").text
    assert idle.post("/optimize", json=small_search()).status_code == 200
    idle.post(f"{paths.pop()}/cancel")
    paths.append(idle.post("/optimize", json=long_search(10)).headers["Location"])
    for path in paths:
        idle.post(f"{path}/cancel")


def test_work_past_the_limit_of_a_job_is_refused(idle):
    endless = {"fleet": plain(), "precision": 1e-9, "max_events": 10**12}
    refused = idle.post("/simulate", json=endless)
    assert refused.status_code == 422
    assert "SPAREWISE_MAX_JOB_SECONDS" in refused.json()["detail"]


def test_a_result_past_the_bytes_held_is_answered_but_not_stored(idle):
    search = {"repairmen": {"min": 1, "max": 50}, "cold_spares": {"min": 0, "max": 49}}
    job = idle.post("/optimize", json=small_search() | {"search": search, "include_grid": True})
    result = JOB.validate_json(job.content).result
    assert (result.warnings[-1].code, len(result.scenarios[0].grid)) == ("not_stored", 2500)
    assert idle.get(f"/jobs/{job.json()['id']}").status_code == 404
