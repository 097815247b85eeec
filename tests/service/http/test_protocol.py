"""A request that offers another protocol is answered over HTTP/1.1, with its body."""

import json
import socket
from http.client import HTTPResponse

import pytest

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
