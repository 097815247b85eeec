"""Work that was taken for small, and is not, becomes a job."""

import asyncio

import httpx
import pytest

from sparewise.core.plans import checkpoint
from sparewise.service import warm_up
from sparewise.service.app import create_app
from sparewise.service.requests import OptimizeRequest
from sparewise.service.routes import jobs
from sparewise.service.settings import Settings
from tests.servers import PATIENT, EmbeddedServer
from tests.service.searches import small_search


def spin(*_):
    while True:
        checkpoint()


class EndlessWork:
    total, seconds, next_steps = 7, 0.0001, spin


class EndlessEstimate:
    total, seconds = 7, property(spin)


def answer_to(plan, url, monkeypatch, **settings):
    monkeypatch.setattr(OptimizeRequest, "plan", lambda _: plan())
    monkeypatch.setattr(jobs, "_MISJUDGED_SECONDS", 0.05)
    monkeypatch.setattr(warm_up.WarmUp, "start", lambda self, then: self.done.set())
    app = create_app(Settings(**PATIENT | settings), url)

    async def ask():
        client = httpx.AsyncClient(transport=httpx.ASGITransport(app), base_url="http://here")
        async with app.router.lifespan_context(app), client:
            return await client.post("/optimize", json=small_search())

    return asyncio.run(ask())


@pytest.mark.parametrize("plan", [EndlessWork, EndlessEstimate])
def test_it_is_queued(plan, monkeypatch):
    with EmbeddedServer() as store:
        response = answer_to(plan, store.url, monkeypatch)
    job = response.json()
    assert (response.status_code, job["status"], job["progress"]["total"]) == (202, "queued", 7)


def test_with_no_store_it_has_the_whole_time_of_a_request(monkeypatch):
    response = answer_to(EndlessWork, None, monkeypatch, max_request_seconds=0.5)
    assert (response.status_code, response.elapsed.total_seconds() >= 0.5) == (503, True)
