"""The solver routes and their cache, through a real server."""

import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from prometheus_client.parser import text_string_to_metric_families

from sparewise.service.examples import requests_for
from tests.examples import EXAMPLE_QUESTIONS
from tests.fleets import plain
from tests.oracle import Oracle
from tests.servers import Server, finished

HIT, MISS = "sparewise; hit", "sparewise; fwd=miss"


def metric(client, name):
    families = text_string_to_metric_families(client.get("/metrics").text)
    return sum(s.value for family in families for s in family.samples if s.name == name)


def cache_statuses(client, route, *requests):
    responses = [client.post(route, json=request) for request in requests]
    assert [response.status_code for response in responses] == [200] * len(requests)
    return [response.headers["Cache-Status"] for response in responses]


def test_steady_answers_with_only_what_was_asked_for(client):
    fleet = plain(spares={"cold": 2})
    bare = client.post("/steady", json={"fleet": fleet}).json()
    assert set(bare) == {"time_unit", "warnings", "measures"}
    exact = Oracle(fleet).measures()
    assert bare["measures"]["mttf"] == pytest.approx(float(exact["mttf"]), rel=1e-12)

    request = {"fleet": fleet, "costs": {"failed_unit": 2}, "include_state_probabilities": True}
    full = client.post("/steady", json=request).json()
    assert full["cost"] == pytest.approx(2 * float(exact["mean_failed"]), rel=1e-12)
    assert full["cost_breakdown"] == {"failed_unit": full["cost"]}
    assert full["state_probabilities"] == pytest.approx(list(map(float, Oracle(fleet).steady())))


def test_a_long_list_comes_whole(client):
    request = {"fleet": plain(50_000, 1, 50_000), "include_state_probabilities": True}
    probabilities = client.post("/steady", json=request).json()["state_probabilities"]
    assert len(probabilities) == 50_001
    assert sum(n * p for n, p in enumerate(probabilities)) == pytest.approx(25_000)


@pytest.mark.parametrize(
    ("asked", "times"),
    [
        ({"times": [5, 0, 2, 5]}, [5, 0, 2, 5]),
        ({"horizon": 10}, [step / 10 for step in range(101)]),
        ({"horizon": 0.7, "point_count": 2}, [0, 0.7]),
    ],
)
def test_transient_reports_the_times_asked_for(client, asked, times):
    """One machine: availability falls from 1 to 0.8 at the sum of the two rates."""
    points = client.post("/transient", json={"fleet": plain(1, 0.25)} | asked).json()["points"]
    assert [point["time"] for point in points] == times
    expected = [0.8 + 0.2 * 2.718281828459045 ** (-1.25 * time) for time in times]
    assert [point["availability"] for point in points] == pytest.approx(expected)


def test_diffusion_is_refined_by_default_and_gives_no_timing(client):
    result = client.post("/diffusion", json={"fleet": plain(repair={"scv": 0.5})}).json()
    assert result["method"] == "refined"
    assert not {"mttf", "outage_frequency"} & set(result["measures"])


def test_the_2017_paper_and_then_a_cache_hit():
    request = requests_for("optimize")["paper-2017"]
    with Server(workers=1) as server:  # Of its own, since other tests send the examples too.
        first, again = (server.client.post("/optimize", json=request) for _ in range(2))
    assert (first.headers["Cache-Status"], again.headers["Cache-Status"]) == (MISS, HIT)
    best = again.json()["result"]["scenarios"][0]["best"]
    assert (best["repairmen"], best["warm_spares"], round(best["cost"], 2)) == (7, 8, 3099.77)
    assert again.json()["result"] == first.json()["result"]


@pytest.mark.parametrize("path", EXAMPLE_QUESTIONS, ids=lambda path: path.stem)
def test_every_example_is_answered(client, path):
    response = client.post(
        "/" + path.suffixes[0][1:].replace("_", "/"), json=json.loads(path.read_text())
    )
    assert response.is_success, response.text
    answer = response.json()
    job = finished(client, answer) if "progress" in answer else {"result": answer}
    assert (result := job["result"]), job["error"]
    assert {warning["code"] for warning in result["warnings"]} <= {
        "rough_approximation",
        "rarely_seen",
    }


def test_spellings_of_one_request_share_an_entry(client):
    usual = {"fleet": plain(17, 0.25, 2, 2), "costs": {"failed_unit": 3}}
    reordered = {
        "costs": {"failed_unit": 3.0},
        "fleet": {
            "repair": {"rate": 2.0, "repairmen": 2.0},
            "failure": {"rate": 0.25},
            "machines": 17.0,
        },
    }
    spelled_out = {
        "fleet": {
            "machines": 17,
            "halts_when_down": False,
            "time_unit": "hour",
            "failure": {"mean_time": 4, "scv": 1, "distribution": "exponential", "unit": "hour"},
            "repair": {"repairmen": 2, "mean_time": 0.5, "extra": [], "busy_rate": None},
            "spares": {"warm": 0, "cold": 0, "use_first": "warm", "switch_failure_probability": 0},
            "impatience": {"join_probability": 1, "renege_rate": 0},
        },
        "costs": {"failed_unit": 3, "downtime": 0, "busy_extra_repairmen": []},
        "include_state_probabilities": False,
    }
    assert cache_statuses(client, "/steady", usual, reordered, spelled_out) == [MISS, HIT, HIT]

    plainly = {"fleet": usual["fleet"], "horizon": 3}
    fully = {"fleet": spelled_out["fleet"], "horizon": 3.0, "point_count": 101, "initial_failed": 0}
    assert cache_statuses(client, "/transient", plainly, fully) == [MISS, HIT]

    plainly = usual | {"search": {"repairmen": {"min": 1, "max": 3}}}
    fully = plainly | {"fleet": spelled_out["fleet"], "objective": "min_cost", "constraints": {}}
    assert cache_statuses(client, "/optimize", plainly, fully | {"sweep": []}) == [MISS, HIT]


def test_different_questions_never_share_an_entry(client):
    fleet = plain(19, 0.25)
    others = [{}, {"min_operating": 19}, {"time_unit": "day"}, {"spares": {"cold": 1}}]
    requests = [{"fleet": fleet | other} for other in others] + [{"fleet": fleet, "costs": {}}]
    assert cache_statuses(client, "/steady", *requests) == [MISS] * 5
    assert cache_statuses(client, "/diffusion", requests[0]) == [MISS]


@pytest.mark.parametrize(
    ("parameter", "one", "another"),
    [
        ("failure.rate", {"rate": 0.125}, {"rate": 3, "unit": "day"}),
        ("failure.scv", {"rate": 0.125}, {"rate": 0.125, "distribution": "weibull"}),
    ],
)
def test_equal_fleets_that_a_sweep_reads_differently_do_not_share(client, parameter, one, another):
    sweep = {"search": {}, "sweep": [{"parameter": parameter, "values": [0.5]}]}
    requests = [sweep | {"fleet": plain(7) | {"failure": failure}} for failure in (one, another)]
    assert cache_statuses(client, "/optimize", *requests) == [MISS, MISS]


def test_identical_requests_in_flight_compute_once(client):
    request = {"fleet": plain(5_000, 0.1, 502, spares={"cold": 600}), "horizon": 100}
    before = metric(client, "sparewise_computations_total")
    with ThreadPoolExecutor(8) as pool:
        answers = set(pool.map(lambda _: client.post("/transient", json=request).text, range(8)))
    assert len(json.loads(answers.pop())["points"]) == 101
    assert not answers
    assert metric(client, "sparewise_computations_total") == before + 1


def test_metrics_count_latency_cache_and_queue(client):
    names = ["sparewise_request_duration_seconds_count", "sparewise_cache_lookups_total"]
    before = [metric(client, name) for name in names]
    client.post("/steady", json={"fleet": plain()})
    assert [metric(client, name) for name in names] == [before[0] + 3, before[1] + 1]
    text = client.get("/metrics").text
    assert 'route="/steady",status="200"' in text
    assert "\nsparewise_job_queue_depth " in text
    assert "\nsparewise_store_up 1.0" in text


@pytest.mark.parametrize("path", ["/healthz", "/readyz"])
def test_a_load_balancer_may_probe_with_head(client, path):
    assert client.head(path).status_code == 200


def test_a_fits_history_goes_into_a_replay_as_it_is_and_a_faulty_one_is_refused(client):
    log = "asset,failed_at,restored_at\nA,2025-01-01 06:00,2025-01-01 09:00\n"
    log += "B,2025-01-01 08:00,2025-01-01 14:00\n"
    window = {"observed_from": "2025-01-01", "observed_to": "2025-01-01", "include_history": True}
    history = client.post("/fit", params=window, content=log).json()["history"]
    fleet = {"machines": 2, "spares": {"cold": 1}, "repair": {"repairmen": 2}}
    result = client.post("/replay", json={"fleet": fleet, "history": history}).json()
    assert result["measures"]["availability"] == pytest.approx(23 / 24)
    assert result["shortages"][0]["start"] == "2025-01-01T08:00:00"
    for request, pointer in (
        ({"fleet": fleet, "history": history | {"failed_at": [8, 6]}}, "/history/failed_at/1"),
        ({"fleet": fleet | {"spares": {"warm": 1}}, "history": history}, "/fleet/spares/warm"),
    ):
        response = client.post("/replay", json=request)
        assert (response.status_code, response.json()["errors"][0]["pointer"]) == (422, pointer)
