"""Sparewise works as a newcomer would install it. These download packages: `-m packaging`."""

import json
import os
import signal
import subprocess
import sys
import zipfile
from pathlib import Path

import psutil
import pytest

from tests.servers import Server, is_alive, wait_for

pytestmark = pytest.mark.packaging

ROOT = Path(__file__).parents[1]
UV = ROOT / ".tools/bin/uv"


def run(*command, cwd=None):
    return subprocess.run(command, cwd=cwd, check=True, stdout=subprocess.PIPE, text=True).stdout


@pytest.fixture
def clone(tmp_path):
    """What is committed, in a folder with an awkward name."""
    folder = tmp_path / "a clone"
    run("git", "clone", "--quiet", ROOT, folder)
    return folder


def check_everything_works(server):
    client = server.client
    search = json.loads((ROOT / "examples/haul-trucks.optimize.json").read_text())
    response = client.post("/optimize", json=search | {"verify": True})
    assert response.status_code == 202
    assert server.finished(response.json())["status"] == "succeeded"
    export = (ROOT / "examples/work-orders.csv").read_bytes()
    assert client.post("/fit", content=export).is_success
    assert all(client.get(path).is_success for path in ("/", "/docs", "/openapi.json"))


def serve_installed(requirement, folder):
    run(UV, "venv", "--quiet", "--python", sys.executable, folder)
    run(UV, "pip", "install", "--quiet", "--python", folder / "bin/python", requirement)
    for question in ("steady", "bus-depot.steady.json"), ("fit", "work-orders.csv"):
        printed = run(folder / "bin/sparewise", *question, cwd=ROOT / "examples")
        assert json.loads(printed)["time_unit"]
    server = Server()
    arguments = server.command[server.command.index("serve") :]
    server.command = ["env", f"--chdir={folder}", str(folder / "bin/sparewise"), *arguments]
    with server:
        check_everything_works(server)


def test_the_wheel_holds_every_file_and_serves(clone, tmp_path):
    sources = run("git", "ls-files", "core", "examples", "service", cwd=clone).splitlines()
    run(UV, "build", "--quiet", "--out-dir", tmp_path / "dist", cwd=clone)
    [wheel] = (tmp_path / "dist").glob("*.whl")
    with zipfile.ZipFile(wheel) as archive:
        assert {f"sparewise/{source}" for source in sources} <= set(archive.namelist())
    serve_installed(wheel, tmp_path / "installed")


def test_it_serves_from_a_git_url(clone, tmp_path):
    serve_installed(f"sparewise @ git+{clone.as_uri()}", tmp_path / "installed")


def test_make_serve_starts_from_nothing_and_ctrl_c_ends_it_all(clone):
    server = Server()
    server.command = ["setsid", "make", "-C", str(clone), "serve", f"ARGS=--port {server.port}"]
    with server:
        check_everything_works(server)
        started = psutil.Process(server.process.pid).children(recursive=True)
        assert len(started) >= 3
        os.killpg(server.process.pid, signal.SIGINT)  # As a terminal sends it.
        wait_for(lambda: not any(map(is_alive, started)), 30)
        assert "Traceback" not in server.log
