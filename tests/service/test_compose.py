"""docker-compose.yml and the Dockerfile, as far as they can be tried with no Docker engine."""

import os
import re
import subprocess
import sys
from pathlib import Path

import httpx
import pytest
import yaml

from tests.servers import START_SECONDS, Program, environment, finished, free_port, wait_for
from tests.service.searches import long_search

ROOT = Path(__file__).parents[2]
SERVICES = yaml.safe_load((ROOT / "docker-compose.yml").read_text())["services"]


def test_the_file_follows_the_compose_schema():
    check = [sys.executable, "-m", "check_jsonschema", "--builtin-schema", "vendor.compose-spec"]
    checked = subprocess.run([*check, ROOT / "docker-compose.yml"], capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr


def test_nothing_runs_as_root_and_only_the_api_is_published():
    assert {service["user"] for service in SERVICES.values()} == {"10001", "redis"}
    assert all("healthcheck" in service for service in SERVICES.values())
    assert [name for name, service in SERVICES.items() if "ports" in service] == ["api"]
    assert SERVICES["redis"]["volumes"] == ["store:/data"]
    assert "\nUSER 10001\n" in (ROOT / "Dockerfile").read_text()


def test_the_image_is_sent_all_that_it_copies():
    copies = re.findall(r"^COPY (?!--from)(.+) \S+$", (ROOT / "Dockerfile").read_text(), re.M)
    sources = set(" ".join(copies).split())
    assert sources == set(re.findall(r"^!(.+)$", (ROOT / ".dockerignore").read_text(), re.M))
    assert all((ROOT / source).exists() for source in sources)


@pytest.mark.usefixtures("redis_installed")
def test_the_commands_work_together_as_plain_processes(tmp_path):
    """Only the addresses change: each container's own becomes a free port on loopback."""
    api_port, redis_port = str(free_port()), str(free_port())
    local = {
        "0.0.0.0": "127.0.0.1",
        "8000": api_port,
        "redis:6379": f"127.0.0.1:{redis_port}",
        "${SPAREWISE_API_KEYS:-}": "",
    }

    def localised(text):
        return re.sub("|".join(map(re.escape, local)), lambda found: local[found[0]], text)

    def env(name):
        path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
        given = SERVICES[name].get("environment", {})
        return environment() | {"PATH": path} | {k: localised(v) for k, v in given.items()}

    def container(name, *flags):
        return Program([*map(localised, SERVICES[name]["command"]), *flags], env(name))

    def is_healthy(name):
        _, program, *arguments = map(localised, SERVICES[name]["healthcheck"]["test"])
        address = ["-p", redis_port] if name == "redis" else []
        check = subprocess.run([program, *address, *arguments], env=env(name), capture_output=True)
        return check.returncode == 0

    assert not any(map(is_healthy, SERVICES))
    with container("redis", "--bind", "127.0.0.1", "--port", redis_port, "--dir", tmp_path):
        wait_for(lambda: is_healthy("redis"))
        with (
            container("api") as api,
            container("worker") as worker,
            httpx.Client(base_url=f"http://127.0.0.1:{api_port}", timeout=60) as client,
        ):
            wait_for(lambda: is_healthy("api") and is_healthy("worker"), START_SECONDS, pause=0.5)
            job = client.post("/optimize", json=long_search()).json()
            assert finished(client, job)["status"] == "succeeded"
            assert "appendonly" not in api.log + worker.log
            assert "appendfsync" not in api.log + worker.log
