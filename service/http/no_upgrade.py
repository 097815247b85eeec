"""HTTP/1.1 for a client that offers to change protocol, as Java's does with `Upgrade: h2c`.

A server may ignore the offer (RFC 9110, section 7.8), and uvicorn means to. But its fast parser
stops at the end of such a request's head, and the body is lost. So the head is parsed again, with
the offer left out.
"""

from typing import Any

from httptools import HttpParserUpgrade, HttpRequestParser
from uvicorn.protocols.http.httptools_impl import HttpToolsProtocol


class _Parser(HttpRequestParser):
    """Keeps what follows the head of a request that offers an upgrade."""

    unread = b""

    def __init__(self, protocol: HttpToolsProtocol) -> None:
        super().__init__(protocol)
        self.set_dangerous_leniencies(lenient_data_after_close=True)  # As uvicorn's own.

    def feed_data(self, data: Any) -> None:
        try:
            super().feed_data(data)
        except HttpParserUpgrade as upgrade:
            self.unread = data[upgrade.args[0] :]


class NoUpgradeProtocol(HttpToolsProtocol):
    """uvicorn's httptools protocol, reading every request as if it had no `Upgrade` header."""

    parser: _Parser

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.parser = _Parser(self)
        self._plain_head = b""

    def data_received(self, data: bytes) -> None:
        """Parse the data, and start again with a new parser after each offer."""
        super().data_received(data)
        while self._plain_head:
            data, self._plain_head = self._plain_head + self.parser.unread, b""
            self.parser = _Parser(self)
            super().data_received(data)

    def on_headers_complete(self) -> None:
        """Start the request, or set its head aside if it holds an offer."""
        if self.parser.should_upgrade() and b"upgrade" in dict(self.headers):
            version = self.parser.get_http_version().encode()
            lines = [b"%s %s HTTP/%s" % (self.parser.get_method(), self.url, version)]
            lines += [b"%s: %s" % header for header in self.headers if header[0] != b"upgrade"]
            self._plain_head = b"\r\n".join([*lines, b"", b""])
        else:
            super().on_headers_complete()

    def on_message_complete(self) -> None:
        """End the request's body, unless the request has yet to be started."""
        if not self._plain_head:
            super().on_message_complete()
