"""The API's connections and the workers' through a change of primary, with no restart."""

import asyncio
import signal
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from types import SimpleNamespace

import pytest
import redis

from sparewise.service.store import StoreUnavailableError
from sparewise.service.store.address import blocking_client
from tests.servers import USUAL_ACL, RedisServer, Sentinel, free_port, limited_url, wait_for
from tests.service.jobs.toy_jobs import JobClient, ToyWorkers, assert_right


@pytest.fixture
def pair(redis_installed):
    """A primary and its replica."""
    with RedisServer(repl_diskless_sync_delay=0) as primary, RedisServer() as replica:
        replica.client.replicaof("127.0.0.1", primary.port)
        replicated(primary, replica)
        yield primary, replica


def replicated(primary, replica):
    mark = primary.client.incr("mark")
    wait_for(lambda: replica.client.get("mark") == b"%d" % mark)


def lead_to(first, server):
    """Point a link at a server, as a hosted service does a name or a proxy, and return its URL."""
    (address := first.folder / "address").unlink(missing_ok=True)
    address.symlink_to(server.socket)
    return f"unix://{address}"


def once_up(ask):
    def attempt():
        with suppress(StoreUnavailableError):
            return ask()

    return wait_for(attempt)


@pytest.mark.parametrize("first", ["submit", "fetch"])
def test_an_address_that_moves_to_the_new_primary_is_followed(pair, toy, first):
    old, new = pair
    url, under_way, later = lead_to(old, old), toy(total=8, pause=0.1), toy("later")
    with JobClient(url) as api, ToyWorkers(url):
        job = api.submit(under_way)
        wait_for(under_way.entries)
        replicated(old, new)
        new.client.replicaof("NO", "ONE")
        lead_to(old, new)
        old.client.replicaof("127.0.0.1", free_port())  # It stays up, and falls behind.
        second = (api if first == "submit" else JobClient(url)).submit(later)
        assert_right(api.finished(second), later)
        assert_right(api.finished(job), under_way)
        assert api.condition().is_store_up


def test_a_step_that_the_new_primary_never_heard_of_does_no_harm(pair, toy):
    old, new = pair
    url, work = lead_to(old, old), toy(total=2, pause=0.2)
    job = JobClient(url).submit(work)
    replicated(old, new)
    new.client.replicaof("NO", "ONE")
    with ToyWorkers(url):
        wait_for(work.entries, pause=0.01)
        lead_to(old, new)
        old.kill()
        assert_right(JobClient(url).finished(job, seconds=30), work)


@pytest.mark.parametrize("fate", [signal.SIGKILL, signal.SIGCONT], ids=["dead", "still writable"])
def test_sentinels_lead_to_the_new_primary(pair, toy, fate):
    old, new = pair
    for server in pair:
        limited_url(server, *USUAL_ACL)
    under_way, later = toy(total=8, pause=0.1), toy("later")
    with Sentinel(old) as sentinel:
        sentinels = f"127.0.0.1:{free_port()},127.0.0.1:{sentinel.port}"  # The first is down.
        url = f"redis+sentinel://limited:secret@{sentinels}/main/2?sentinel_password=watch"

        def begin_failover():
            with suppress(redis.ResponseError):  # It has not met the replica yet.
                return sentinel.client.execute_command("SENTINEL FAILOVER", "main")

        with JobClient(url) as api, ToyWorkers(url):
            job = api.submit(under_way)
            wait_for(under_way.entries)
            replicated(old, new)
            old.process.send_signal(fate)
            wait_for(begin_failover)
            wait_for(lambda: sentinel.client.sentinel_master("main")["port"] == new.port)
            second = once_up(lambda: api.submit(later))
            assert_right(JobClient(f"{new.url[:-1]}2").finished(second), later)
            assert_right(api.finished(job), under_way)

            sentinel.kill()  # Connections that are open need none.
            assert api.submit(toy("last")).status == "queued"
        assert JobClient(url).condition().obstacle.startswith("No Sentinel names")


@pytest.mark.usefixtures("redis_installed")
def test_a_sentinel_that_was_hung_is_asked_again_once_the_other_is_down():
    with RedisServer() as primary, Sentinel(primary) as first, Sentinel(primary) as second:
        hosts = f"127.0.0.1:{first.port},127.0.0.1:{second.port}"
        url = f"redis+sentinel://{hosts}/main?sentinel_password=watch"
        with JobClient(url) as api, blocking_client(url, timeout=60) as client:
            find_primary = client.connection_pool.get_master_address
            first.process.send_signal(signal.SIGSTOP)
            api.ask(lambda jobs: asyncio.gather(jobs.condition(), jobs.condition()))
            with ThreadPoolExecutor(2) as threads:
                for _ in range(2):
                    threads.submit(find_primary)
            first.process.send_signal(signal.SIGCONT)
            second.kill()
            primary.client.client_kill_filter(_type="normal")
            wait_for(lambda: api.condition().is_store_up)
            assert find_primary() == ("127.0.0.1", primary.port)


@pytest.mark.usefixtures("redis_installed")
def test_a_certificate_that_lacks_the_address_a_sentinel_announces_is_explained(tmp_path, toy):
    certificate, key = tmp_path / "certificate.pem", tmp_path / "key.pem"
    make = (
        "openssl req -x509 -nodes -newkey ec -pkeyopt ec_paramgen_curve:P-256 -subj /CN=localhost"
    )
    files = ["-addext", "subjectAltName=DNS:localhost", "-out", certificate, "-keyout", key]
    subprocess.run([*make.split(), *files], check=True, capture_output=True)
    tls = {"tls_cert_file": certificate, "tls_key_file": key, "tls_ca_cert_file": certificate}
    tls |= {"tls_auth_clients": "no", "tls_replication": "yes"}
    port, secure = free_port(), SimpleNamespace(port=free_port())
    lines = [f"{name.replace('_', '-')} {value}" for name, value in tls.items()]
    with RedisServer(tls_port=secure.port, **tls), Sentinel(secure, f"tls-port {port}", *lines):
        url = f"rediss+sentinel://localhost:{port}/main?sentinel_password=watch"
        assert "ssl_ca_certs=" in JobClient(url).condition().obstacle
        url += f"&ssl_ca_certs={certificate}"
        assert "announce-hostnames" in JobClient(url).condition().obstacle
        url, work = f"{url}&ssl_check_hostname=false", toy()
        with JobClient(url) as api, ToyWorkers(url):
            assert_right(api.finished(api.submit(work)), work)
