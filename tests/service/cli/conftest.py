import io
import json
import sys

import pytest

from sparewise.service.cli import main


@pytest.fixture
def sparewise(monkeypatch, capsysbinary):
    """Runs the command in this process, and returns its status, output and errors."""
    monkeypatch.setattr("sparewise.service.cli._collect_less_garbage", lambda: None)

    def run(*arguments, stdin=b""):
        sent = stdin if isinstance(stdin, bytes) else json.dumps(stdin).encode()
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(sent)))
        status = main([*map(str, arguments)])
        printed = capsysbinary.readouterr()
        return status, printed.out, printed.err.decode()

    return run
