"""The `sparewise` command: starting, refusing to, and stopping."""

import os
import signal
import socket
import stat
import subprocess
import sys
from importlib.metadata import version
from pathlib import Path

import psutil
import pytest

from sparewise.service.processes.serve import warn_if_open_to_all
from sparewise.service.settings import InvalidSettingsError, Settings, read_settings
from tests.servers import (
    SPAREWISE,
    RedisServer,
    Server,
    Worker,
    environment,
    free_port,
    is_alive,
    wait_for,
)
from tests.service.searches import long_search, small_search


def run(*arguments, **settings):
    command, env = [*SPAREWISE, *map(str, arguments)], environment(**settings)
    return subprocess.run(command, env=env, capture_output=True, text=True, timeout=120)


def refusal(*arguments, **settings):
    """Return the one line with which the command refuses to start."""
    ended = run(*arguments, **settings)
    [line] = ended.stderr.splitlines()
    assert (ended.returncode, line.startswith("sparewise: ")) == (1, True)
    return line


def test_version():
    assert run("--version").stdout == f"sparewise {version('sparewise')}\n"


@pytest.mark.parametrize("arguments", [["serve", "--port", "65536"], ["worker", "--workers", "0"]])
def test_a_bad_flag_is_named(arguments):
    ended = run(*arguments)
    assert (ended.returncode, f"argument {arguments[1]}" in ended.stderr) == (2, True)


@pytest.mark.parametrize(
    ("setting", "value"),
    [
        ("max_units", "many"),
        ("store_timeout_seconds", "inf"),
        ("worker_timeout_seconds", "nan"),
        ("job_ttl_seconds", 10**16),
    ],
)
def test_a_bad_setting_is_named(setting, value, monkeypatch):
    monkeypatch.setenv(name := f"SPAREWISE_{setting.upper()}", str(value))
    with pytest.raises(InvalidSettingsError, match=name):
        read_settings()


def test_a_bad_setting_ends_the_command():
    assert "SPAREWISE_MAX_UNITS" in refusal("worker", max_units="many")


def test_a_bad_redis_url_is_refused_without_being_shown():
    line = refusal("worker", redis_url="redis://:hunter/2@127.0.0.1")
    assert ("SPAREWISE_REDIS_URL" in line, "hunter" in line) == (True, False)


def test_a_data_folder_that_cannot_be_made_is_named(tmp_path):
    (tmp_path / "file").touch()
    assert "SPAREWISE_DATA_DIR" in refusal("serve", "--port", 0, data_dir=tmp_path / "file")


def test_a_taken_port_is_refused_before_anything_is_touched(tmp_path):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        line = refusal("serve", "--port", port, data_dir=tmp_path / "data")
    assert f"Port {port} on 127.0.0.1 is already in use" in line
    assert not (tmp_path / "data").exists()


def test_a_second_serve_on_one_data_folder_is_refused_and_damages_nothing(server, client):
    job, store = client.post("/optimize", json=small_search()).json(), server.store()
    line = refusal("serve", "--port", free_port(), data_dir=server.data_dir)
    assert f"Another 'sparewise serve' is using the data folder {server.data_dir.resolve()}" in line
    assert server.store() == store
    assert client.get(f"/jobs/{job['id']}").json() == job


def test_the_log_names_the_embedded_server(server):
    [line] = [each["message"] for each in server.records if "embedded store is" in each["message"]]
    assert Path(line.rpartition(": ")[2]).samefile(server.store().exe())


def test_only_the_api_listens_on_a_port_and_only_on_loopback(server):
    processes = [psutil.Process(server.process.pid), *server.children()]
    connections = [each for process in processes for each in process.net_connections()]
    listening = {tuple(each.laddr) for each in connections if each.status == psutil.CONN_LISTEN}
    assert listening == {("127.0.0.1", server.port)}
    assert stat.S_IMODE((server.data_dir / "store").stat().st_mode) == 0o700


@pytest.mark.parametrize(
    ("address", "keys", "warns"),
    [("0.0.0.0", [], True), ("::", [], True), ("0.0.0.0", ["key"], False), ("::1", [], False)],
)
def test_a_wide_address_with_no_keys_is_warned_of(address, keys, warns, caplog):
    warn_if_open_to_all(address, Settings(api_keys=keys))
    assert ("SPAREWISE_API_KEYS" in caplog.text) == warns


def test_ctrl_c_and_sigterm_stop_everything_and_keep_the_jobs(tmp_path):
    awkward = tmp_path / 'a folder\'s "name", with 100% spaces' / ("very long é " * 10)
    with Server(data_dir=awkward, worker_timeout_seconds=600) as server:
        job = server.client.post("/optimize", json=long_search(scenarios=12)).json()
        for how in (signal.SIGINT, signal.SIGTERM):
            wait_for(server.workers)
            children = server.children()
            if how == signal.SIGINT:  # A terminal sends it to the children too.
                for child in children:
                    child.send_signal(how)
            assert server.stop(how) == 0
            assert not any(map(is_alive, children))
            server.start()
        assert server.finished(job)["status"] == "succeeded"
        assert {record["level"] for record in server.records} == {"info"}
        assert len(server.records) == len(server.log.splitlines())


def test_a_first_start_serves_the_page_while_it_compiles_and_can_be_stopped(tmp_path):
    server = Server()
    server.env["NUMBA_CACHE_DIR"] = str(tmp_path)
    server.is_ready = lambda: "Serving at" in server.log
    with server:
        client = server.client
        assert client.get("/").is_success
        assert "optimize" in client.get("/healthz").json()["compiling"]
        ready = client.get("/readyz")
        assert (ready.status_code, ready.headers["Retry-After"]) == (503, "1")
        children = server.children()
        assert server.stop() == 0
        assert not any(map(is_alive, children))


def test_a_signal_while_starting_leaves_nothing_behind():
    server = Server()
    server.is_ready = lambda: "Getting the solvers ready" in server.log
    with server:
        store = server.store()
        assert server.stop() == 0
        assert not is_alive(store)


def test_a_signal_that_lands_in_generated_code_is_a_clean_stop_too(tmp_path):
    (tmp_path / "stopped.py").write_text(
        "import contextlib, signal\n"
        "from sparewise.service.processes.supervisor import StopSignals\n"
        "StopSignals()\n"
        "with contextlib.suppress(KeyboardInterrupt):\n"
        "    exec('signal.raise_signal(signal.SIGTERM); raise SystemExit(1)')\n"
    )
    assert subprocess.run([sys.executable, "-m", "stopped"], cwd=tmp_path).returncode == 0


def test_workers_find_the_socket_of_a_long_data_path_which_is_replaced_if_lost(tmp_path):
    data_dir = tmp_path / "données"
    worker = Worker(data_dir=data_dir)
    worker.env["TMPDIR"] = str(tmp_path)
    with Server(workers=0, data_dir=data_dir) as server, worker:
        store = server.store()
        [address] = {each.laddr for each in store.net_connections("unix")}
        Path(address).unlink()
        wait_for(lambda: not is_alive(store) and Path(address).exists())
        wait_for(lambda: server.client.get("/readyz").json()["store"] == "up")
        job = server.client.post("/optimize", json=long_search()).json()
        assert server.finished(job)["status"] == "succeeded"
        [child] = worker.workers()
        assert child.nice() >= min(5, os.nice(0) + 5)
        assert (worker.stop(), is_alive(child)) == (0, False)


@pytest.mark.usefixtures("redis_installed")
def test_the_log_warns_of_a_forgetful_store_and_never_shows_its_password():
    with (
        RedisServer(requirepass="hunter2", appendonly="no") as redis,
        Server(redis_url=redis.url, api_key="a slip") as server,
    ):
        job = server.client.post("/optimize", json=long_search()).json()
        assert server.finished(job)["status"] == "succeeded"
        commands = [" ".join(child.cmdline()) for child in server.children()]
        redis.kill()
        assert server.client.get(f"/jobs/{job['id']}").status_code == 503
        wait_for(lambda: "The worker is waiting for the store" in server.log)
        assert "append-only file is off" in server.log
        assert "SPAREWISE_API_KEY is not a setting" in server.log
        assert "hunter2" not in server.log + " ".join(commands)
