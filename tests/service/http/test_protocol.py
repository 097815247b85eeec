"""Connections: offers of another protocol, refusals of a client that is still sending."""

import json
import socket
import threading
from http.client import HTTPConnection, HTTPResponse

import httpx
import pytest
import uvicorn
from starlette.requests import Request
from starlette.responses import Response

from sparewise.service.http.protocol import http_protocol
from tests.fleets import plain

OFFER = {
    "Connection": "Upgrade, HTTP2-Settings",
    "Upgrade": "h2c",
    "HTTP2-Settings": "AAEAAEAAAAIAAAABAAMAAABkAAQBAAAAAAUAAEAA",
}
BODY = json.dumps({"fleet": plain(1, 0.25)}).encode()
AVAILABILITY = pytest.approx(1 / (1 + 0.25))


def raw_request(headers, body=BODY):
    headers = {"Host": "here", "Content-Type": "application/json"} | OFFER | headers
    lines = ["POST /steady HTTP/1.1", *(f"{name}: {value}" for name, value in headers.items())]
    return "\r\n".join([*lines, "", ""]).encode() + body


def availability(connection):
    with HTTPResponse(connection) as response:
        response.begin()
        return json.load(response)["measures"]["availability"]


@pytest.fixture
def connection(server):
    with socket.create_connection(("127.0.0.1", server.port), timeout=60) as opened:
        opened.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        yield opened


@pytest.mark.parametrize(
    "request_bytes",
    [
        raw_request({"Content-Length": len(BODY)}),
        raw_request({"Content-Length": len(BODY), "Upgrade": "websocket"}),
        raw_request({"Transfer-Encoding": "chunked"}, b"%x\r\n%s\r\n0\r\n\r\n" % (len(BODY), BODY)),
    ],
    ids=["h2c", "websocket", "chunked"],
)
def test_the_body_arrives_however_it_is_cut_and_the_connection_lasts(connection, request_bytes):
    for size in (len(request_bytes), 150, 1):
        for start in range(0, len(request_bytes), size):
            connection.sendall(request_bytes[start : start + size])
        assert availability(connection) == AVAILABILITY


def test_an_offer_on_a_connection_that_is_to_close(connection):
    connection.sendall(raw_request({"Content-Length": len(BODY), "Connection": "close, Upgrade"}))
    assert availability(connection) == AVAILABILITY
    assert connection.recv(1) == b""


def test_pipelined_offers_are_all_answered(connection):
    length = {"Content-Length": len(BODY)}
    connection.sendall(raw_request(length) * 2 + raw_request(length | {"Connection": "close"}))
    assert b"".join(iter(lambda: connection.recv(65_536), b"")).count(b"HTTP/1.1 200 OK") == 3


def test_a_large_body_and_no_warning_in_the_log(server):
    headers = OFFER | {"Content-Type": "application/json"}
    response = server.client.post("/steady", content=b" " * 1_000_000 + BODY, headers=headers)
    assert response.json()["measures"]["availability"] == AVAILABILITY
    assert "upgrade" not in server.log.lower()


def test_another_version_of_uvicorn_gets_its_plain_parser_which_keeps_the_body(monkeypatch):
    async def echo(scope, receive, send):
        await Response(await Request(scope, receive).body())(scope, receive, send)

    assert http_protocol() != "h11", "Test the mend on the locked uvicorn, and name its version."
    monkeypatch.setattr(uvicorn, "__version__", "1.0.0")
    options = {"http": http_protocol(), "ws": "none", "lifespan": "off", "log_config": None}
    server = uvicorn.Server(uvicorn.Config(echo, **options))
    with socket.create_server(("127.0.0.1", 0)) as listener:
        url = f"http://127.0.0.1:{listener.getsockname()[1]}"
        (thread := threading.Thread(target=server.run, args=[[listener]])).start()
        try:
            assert httpx.post(url, content=BODY, headers=OFFER, trust_env=False).content == BODY
        finally:
            server.should_exit = True
            thread.join()


@pytest.mark.parametrize("ending", ["close", "keep-alive"])
@pytest.mark.parametrize(("path", "status"), [("/steady", 413), ("/nowhere", 404)])
def test_a_client_that_sends_all_before_it_reads_gets_its_refusal(server, path, status, ending):
    client = HTTPConnection("127.0.0.1", server.port, timeout=60)
    headers = {"Content-Type": "application/json", "Connection": ending}
    client.request("POST", path, b" " * 30_000_000, headers)
    with client.getresponse() as response:
        assert json.load(response)["status"] == status
    client.close()


def test_a_refused_client_that_sends_nothing_is_not_waited_for(connection):
    connection.sendall(raw_request({"Content-Length": 10**9, "Connection": "close"}, b""))
    connection.settimeout(15)
    assert b"".join(iter(lambda: connection.recv(65_536), b"")).startswith(b"HTTP/1.1 413")
