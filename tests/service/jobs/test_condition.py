"""What /readyz learns of each store that answers a ping, but on which no job can run."""

import re

import pytest

from sparewise.service.jobs.records import ACTORS_SCRIPT, CLIENT_SCRIPT
from sparewise.service.jobs.rights import NEEDED
from sparewise.service.settings import Settings
from sparewise.service.store import StoreUnavailableError, cache
from tests.servers import USUAL_ACL, RedisServer, free_port, limited_url, wait_for
from tests.service.jobs.toy_jobs import JobClient, ToyWorkers, assert_right, is_redis_6


def assert_down(url, words, toy):
    condition = JobClient(url).condition()
    assert (condition.is_store_up, words in condition.obstacle) == (False, True), condition
    assert not re.search(r"limited|secret|127\.0|/tmp", condition.obstacle)
    if toy:
        with pytest.raises(StoreUnavailableError):
            JobClient(url).submit(toy())


def test_each_obstacle_is_named(store, toy):
    client = store.client
    assert_down(limited_url(store, "~other:*", "+@all"), "Add ~sparewise:* to", toy)
    assert_down(limited_url(store, *USUAL_ACL, "-@scripting"), "Add +evalsha to", toy)
    assert_down(limited_url(store, *USUAL_ACL).replace("secret", "wrong"), "password", toy)
    for right in () if is_redis_6(store) else ("zadd", "lpop", "pexpire", "script|load"):
        assert_down(limited_url(store, *USUAL_ACL, f"-{right}"), f"Add +{right} to", None)
    for setting, words in ("maxmemory", "memory is full"), ("min-replicas-to-write", "replicas"):
        client.config_set(setting, 1)
        is_refused = setting == "maxmemory" or not is_redis_6(store)  # Its scripts need no replica.
        assert_down(store.url, words, toy if is_refused else None)
        client.config_set(setting, 0)
    client.replicaof("127.0.0.1", free_port())
    assert_down(store.url, "read-only replica", toy)
    store.kill()
    assert_down(store.url, "cannot be reached", toy)


@pytest.mark.usefixtures("redis_installed")
def test_a_node_of_a_cluster_is_named(toy):
    with RedisServer() as plain:
        if not plain.client.config_get("cluster-port"):
            pytest.skip("Redis 6.2 cannot be given a free port for its cluster")
    with RedisServer(cluster_enabled="yes", cluster_port=free_port()) as node:
        assert_down(node.url, "Redis Cluster", toy)
        node.client.execute_command("CLUSTER ADDSLOTSRANGE", 0, 16_383)
        assert_down(node.url, "Redis Cluster", toy)


def test_a_sound_store_needs_only_a_worker_and_room_and_the_check_leaves_no_trace(store, toy):
    api = JobClient(limited_url(store, *USUAL_ACL))
    before = store.client.info()["aof_current_size"]
    assert api.condition() == (True, "No worker is running, so jobs will wait.")
    assert (store.client.keys(), store.client.info()["aof_current_size"]) == ([], before)
    api.record(toy(), b"1" * 10_000)
    is_up, obstacle = JobClient(api.url, max_job_bytes=10_000).condition()
    assert (is_up, "SPAREWISE_MAX_JOB_BYTES" in obstacle) == (True, True)


def test_every_command_of_our_scripts_is_among_the_rights_that_are_checked():
    used = re.findall(r"call\('(\w+)'", CLIENT_SCRIPT.source + ACTORS_SCRIPT.source)
    assert {"HSET"} < set(used) <= {command for command, *_ in NEEDED}


def test_a_server_that_only_the_cache_fills_is_up(store):
    for number in range(50):
        put = cache.put_call(str(number), b"x" * 100_000, Settings())
        store.client.execute_command(*put.command(with_source=True))
    store.client.config_set("maxmemory", store.client.info()["used_memory"] - 1_000_000)
    wait_for(lambda: JobClient(store.url).condition().is_store_up)


@pytest.mark.usefixtures("redis_installed")
def test_our_scripts_use_only_the_keys_that_they_declare_and_none_of_dramatiqs(toy):
    """The server's monitor shows each call of a script, and then each command that it gives."""
    ours = {script.sha for script in (CLIENT_SCRIPT, ACTORS_SCRIPT, cache.SCRIPT)}
    with RedisServer() as store, store.client.monitor() as monitor:
        for script in (CLIENT_SCRIPT, ACTORS_SCRIPT, cache.SCRIPT):
            store.client.script_load(script.source)
        api, work = JobClient(store.url), toy(total=4, round_size=2, pause=0.1)
        twins = [api.submit(work, idempotency_key=key) for key in "abcab"]
        failing = [api.submit(toy("fails", fault="refuse"), idempotency_key=key) for key in "de"]
        with ToyWorkers(store.url, max_cache_bytes=500):
            wait_for(work.entries)
            api.cancel(twins[0])
            assert_right(api.finished(twins[2]), work)
            api.finished(api.submit(toy("pushes the first out of the cache")))
            api.finished(failing[1])
        api.record(work, b"{}", idempotency_key="f")
        api.condition()
        store.client.echo("end")

        declared, used = None, set()
        while (seen := monitor.next_command())["command"] != "ECHO end":
            name, *words = seen["command"].split(" ")
            if seen["client_type"] != "lua":
                is_ours = name == "EVALSHA" and words[0] in ours
                declared = words[2 : 2 + int(words[1])] if is_ours else None
            elif declared is not None and name != "TIME":
                keys = words[:1]
                assert set(keys) <= set(declared), seen
                used.update(key.split(":")[1] for key in keys)
    assert {"job", "computation", "steps", "twins", "claim", "result", "cache"} <= used
    assert "queue" not in used
