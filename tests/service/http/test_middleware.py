"""HEAD, gzip and CORS on a real server, and a path prefix behind a real nginx."""

import asyncio
import os
import re
import shutil
from contextlib import suppress

import httpx
import pytest

from sparewise.service.app import create_app
from sparewise.service.settings import InvalidSettingsError, Settings, read_settings
from tests.fleets import plain
from tests.servers import Program, Server, free_port
from tests.service.searches import long_search

PREFIX, ORIGIN, KEY = "/tools/spares", "https://cmms.example", {"Authorization": "Bearer secret"}
CURVE = {"fleet": plain(), "horizon": 10}

NGINX = """
daemon off; master_process off; pid nginx.pid; events {{}}
http {{
  access_log off;
  client_body_temp_path .; proxy_temp_path .;
  fastcgi_temp_path .; uwsgi_temp_path .; scgi_temp_path .;
  server {{
    listen 127.0.0.1:{port};
    location {prefix}/ {{ proxy_pass {upstream}; }}
    location / {{ return 404; }}
  }}
}}
"""


class Nginx(Program):
    def __init__(self, upstream):
        super().__init__()
        port = free_port()
        settings = NGINX.format(port=port, prefix=PREFIX, upstream=upstream)
        (self.folder / "nginx.conf").write_text(settings)
        program = shutil.which("nginx") or shutil.which("/usr/sbin/nginx")
        if not program and not os.environ.get("CI"):
            pytest.skip("nginx is not installed")
        self.command = [program, "-p", self.folder, "-c", "nginx.conf", "-e", "stderr"]
        self.client = httpx.Client(base_url=f"http://127.0.0.1:{port}", timeout=60, trust_env=False)

    def is_ready(self):
        with suppress(httpx.TransportError):
            return self.client.get(f"{PREFIX}/healthz").is_success
        return False


@pytest.fixture(scope="module")
def hosted():
    """With no workers, so that a job stays queued."""
    origins = f"{ORIGIN.upper()}:443/, http://localhost:5173"
    with Server(workers=0, root_path=f"{PREFIX}/", cors_origins=origins, api_keys="secret") as up:
        yield up


@pytest.fixture(scope="module", params=["/", ""], ids=["strips the prefix", "passes it on"])
def proxy(request, hosted):
    with Nginx(hosted.url + request.param) as nginx:
        yield nginx.client
        nginx.client.close()


def test_a_job_is_found_at_its_location(proxy):
    accepted = proxy.post(f"{PREFIX}/optimize", json=long_search(), headers=KEY)
    assert accepted.status_code == 202
    assert proxy.get(accepted.headers["Location"], headers=KEY).json() == accepted.json()


@pytest.mark.parametrize("page", ["/docs", "/"])
def test_a_page_finds_its_files_with_no_key(proxy, page):
    response = proxy.get(PREFIX + page)
    links = re.findall(r"""(?:src=|<link [^>]*href=|url: )["']([^"']+)""", response.text)
    assert len(links) >= 3
    for link in links:
        assert proxy.get(response.url.join(link)).status_code == 200, link


def test_the_specification_names_the_prefix(proxy):
    assert proxy.get(f"{PREFIX}/openapi.json").json()["servers"] == [{"url": PREFIX}]


def test_a_redirect_stays_behind_the_proxy(proxy):
    response = proxy.get(f"{PREFIX}/healthz/", headers=KEY, follow_redirects=True)
    assert response.json() == {"status": "ok"}
    assert response.url == proxy.base_url.join(f"{PREFIX}/healthz")


def test_a_prefix_opens_no_route_that_needs_a_key(proxy, hosted):
    assert proxy.get(f"{PREFIX}/metrics").status_code == 401
    assert hosted.client.get("/metrics").status_code == 401


def ask_app(app, method, path, **options):
    """Send one request to an app that has not been started."""

    async def ask():
        async with httpx.AsyncClient(transport=httpx.ASGITransport(app)) as client:
            return await client.request(method, f"http://here{path}", **options)

    return asyncio.run(ask())


def test_a_prefix_that_begins_like_a_route_is_taken_as_stripped():
    app = create_app(Settings(root_path="/jobs"), None)
    assert ask_app(app, "GET", "/jobs/1/cancel").headers["Allow"] == "POST"


def test_a_fault_of_ours_is_a_problem_document_that_a_page_may_read():
    app = create_app(Settings(cors_origins="*"), None)
    response = ask_app(app, "GET", "/metrics", headers={"Origin": ORIGIN})
    assert (response.status_code, response.headers["Access-Control-Allow-Origin"]) == (500, "*")
    assert response.headers["X-Request-ID"] in response.json()["detail"]


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("SPAREWISE_ROOT_PATH", "https://plant.example/spares"),
        ("SPAREWISE_ROOT_PATH", "/a/../b"),
        ("SPAREWISE_CORS_ORIGINS", "cmms.example"),
        ("SPAREWISE_CORS_ORIGINS", "https://cmms.example/app"),
        ("SPAREWISE_CORS_ORIGINS", "https://*.example"),
    ],
)
def test_a_setting_that_could_never_match_is_refused(monkeypatch, name, value):
    monkeypatch.setenv(name, value)
    with pytest.raises(InvalidSettingsError, match=name):
        read_settings()


def preflight(client, origin):
    headers = {
        "Origin": origin,
        "Access-Control-Request-Method": "POST",
        "Access-Control-Request-Headers": "authorization,content-type,idempotency-key",
    }
    return client.options("/optimize", headers=headers)


def test_a_listed_origin_may_ask_and_read_every_answer(hosted):
    allowed = preflight(hosted.client, ORIGIN)
    assert (allowed.status_code, allowed.headers["Access-Control-Allow-Origin"]) == (200, ORIGIN)
    for key, status in (KEY, 202), ({}, 401):
        headers = key | {"Origin": ORIGIN}
        response = hosted.client.post("/optimize", json=long_search(), headers=headers)
        assert response.status_code == status
        assert response.headers["Access-Control-Allow-Origin"] == ORIGIN
        assert {"Location", "Retry-After"} <= {
            *response.headers["Access-Control-Expose-Headers"].split(", ")
        }


def test_no_other_origin_may_and_by_default_none(hosted, client):
    refused = preflight(hosted.client, "https://other.example")
    assert "SPAREWISE_CORS_ORIGINS" in refused.json()["detail"]
    for response in (
        refused,
        hosted.client.get("/healthz", headers={"Origin": "https://other.example"}),
        preflight(client, ORIGIN),
        client.get("/healthz", headers={"Origin": ORIGIN}),
    ):
        assert "Access-Control-Allow-Origin" not in response.headers


@pytest.mark.parametrize("route", ["/transient", "/transient.csv"])
def test_a_large_answer_is_compressed_for_a_client_that_takes_gzip(client, route):
    packed, *others = (
        client.post(route, json=CURVE, headers={"Accept-Encoding": accepted})
        for accepted in ("br, gzip;q=0.5", "identity", "gzip;q=0")
    )
    assert packed.headers["Content-Encoding"] == "gzip"
    assert packed.headers["Vary"] == "Accept-Encoding"
    assert int(packed.headers["Content-Length"]) < len(packed.content) / 2
    for other in others:
        assert "Content-Encoding" not in other.headers
        assert other.content == packed.content


def test_a_small_answer_is_not_compressed(client):
    assert "Content-Encoding" not in client.post("/steady", json={"fleet": plain()}).headers


def test_head_answers_as_get_does_and_allow_is_true(client):
    job = client.post("/optimize", json={"fleet": plain(), "search": {}}).json()
    methods = {
        path: {"get"} for path in ("/", "/docs", "/openapi.json", "/static/docs/favicon.png")
    }
    for path, declared in (methods | client.get("/openapi.json").json()["paths"]).items():
        url = path.replace("{id}", job["id"])
        get, head, put = (client.request(method, url) for method in ("GET", "HEAD", "PUT"))
        assert (head.status_code, head.content) == (get.status_code, b""), path
        assert head.headers["Content-Type"] == get.headers["Content-Type"]
        if "get" in declared and path != "/metrics":
            assert head.headers.get("Content-Length") == get.headers.get("Content-Length")
        expected = {method.upper() for method in declared} | {
            "HEAD" for m in declared if m == "get"
        }
        assert (put.status_code, set(put.headers["Allow"].split(", "))) == (405, expected), path
