"""The cache, on real servers that are up, down, hung, full or corrupt."""

import asyncio
import signal
import time
from contextlib import aclosing, suppress

import pytest

from sparewise.service.settings import Settings
from sparewise.service.store import Store, StoreUnavailableError
from sparewise.service.store.address import is_well_formed
from sparewise.service.store.risks import warn_of_risks
from tests.servers import PATIENT, USUAL_ACL, RedisServer, limited_url, wait_for
from tests.service.jobs.toy_jobs import JobClient, Toy

ENTRY = "sparewise:cache:key"


class Cache(Store):
    def __init__(self, url, **settings):
        super().__init__(url, Settings(**PATIENT | settings))

    aclose = Store.close

    async def is_up(self):
        with suppress(StoreUnavailableError):
            return await self.link.call("PING") == b"PONG"
        return False


def with_cache(url, scenario, **settings):
    async def session():
        async with aclosing(Cache(url, **settings)) as cache:
            await scenario(cache)

    asyncio.run(session())


async def until_up(cache):
    async with asyncio.timeout(30):
        while not await cache.is_up():
            await asyncio.sleep(0.02)


def test_bodies_up_to_ten_megabytes_come_back_and_will_expire(store):
    async def scenario(cache):
        assert await cache.get_cached("key") is None
        for size in (0, 1, 65_527, 65_528, 65_529, 10_000_000):
            body = (b"0123456" * (size // 7 + 1))[:size]
            await cache.put_cached("key", body)
            assert await cache.get_cached("key") == body
        await cache.put_cached("too large", b"x" * 10_000_001)
        assert await cache.get_cached("too large") is None

    with_cache(store.url, scenario, cache_ttl_seconds=500)
    assert 400 < store.client.ttl(ENTRY) <= 500


def test_requests_at_one_time_get_their_own_replies(store):
    async def scenario(cache):
        bodies = {f"key{number}": b"%d" % number * number for number in range(200)}
        await asyncio.gather(*(cache.put_cached(*pair) for pair in bodies.items()))
        assert await asyncio.gather(*map(cache.get_cached, bodies)) == list(bodies.values())

    with_cache(store.url, scenario)


def test_a_refused_or_abandoned_request_leaves_those_beside_it_alone(store):
    async def scenario(cache):
        await cache.put_cached("key", b"kept")
        store.client.rpush("sparewise:cache:list", "not text")
        keys = ["key", "list", "key", "absent"]
        abandoned, *others = (asyncio.create_task(cache.get_cached(key)) for key in keys)
        await asyncio.sleep(0)
        abandoned.cancel()
        assert await asyncio.gather(*others) == [None, b"kept", None]

    with_cache(store.url, scenario)


def test_a_corrupt_entry_is_a_miss_and_is_replaced(store):
    client = store.client
    corruptions = [
        lambda: client.set(ENTRY, b"{}"),
        lambda: client.set(ENTRY, b"\xff" * 100_000),
        lambda: client.setrange(ENTRY, 14, b"9"),
        lambda: client.set(ENTRY, client.get(ENTRY)[:-1]),
        lambda: client.copy("sparewise:cache:other", ENTRY, replace=True),
        lambda: (client.delete(ENTRY), client.rpush(ENTRY, "a list")),
        lambda: [client.set(key, "rubbish") for key in client.scan_iter()],
    ]

    async def scenario(cache):
        await cache.put_cached("other", b'{"cost":2}')
        await cache.put_cached("key", b'{"cost":1}')
        for corrupt in corruptions:
            corrupt()
            assert await cache.get_cached("key") is None
            await cache.put_cached("key", b'{"cost":1}')
            assert await cache.get_cached("key") == b'{"cost":1}'

    with_cache(store.url, scenario)


def test_the_cache_is_bounded_and_evicts_no_job(store, tmp_path):
    api = JobClient(store.url)
    jobs = [api.submit(Toy(trace=tmp_path)), api.record(Toy(trace=tmp_path), b"{}")]

    async def scenario(cache):
        for number in range(300):
            await cache.put_cached(str(number), b"x" * 10_000)
        await cache.put_cached("too large", b"x" * 150_000)
        assert await cache.get_cached("0") is None
        assert await cache.get_cached("too large") is None
        assert await cache.get_cached("299") is not None

    with_cache(store.url, scenario, max_cache_bytes=200_000)
    held = sum(map(store.client.strlen, store.client.keys("sparewise:cache:*")))
    assert 150_000 < held <= 200_000
    assert [api.fetch(job) for job in jobs] == jobs


def test_the_cache_reaches_the_disk_only_when_the_file_is_rewritten(store):
    def survives_a_restart():
        store.kill()
        store.start()
        return store.client.exists(ENTRY)

    before = store.client.info()["aof_current_size"]
    with_cache(store.url, lambda cache: cache.put_cached("key", b"x" * 1000))
    assert store.client.exists(ENTRY)
    assert store.client.info()["aof_current_size"] == before
    assert not survives_a_restart()
    with_cache(store.url, lambda cache: cache.put_cached("key", b"x" * 1000))
    store.client.bgrewriteaof()
    wait_for(lambda: not store.client.info()["aof_rewrite_in_progress"])
    assert survives_a_restart()


def test_puts_at_one_time_keep_the_bound_and_its_account(store):
    async def scenario(cache):
        for _ in range(2):
            await asyncio.gather(*(cache.put_cached(str(n), b"x" * 692) for n in range(300)))

    with_cache(store.url, scenario, max_cache_bytes=100_000)
    count = len(store.client.keys("sparewise:cache:*"))
    assert count in (99, 100)  # Each counts as 1,000 bytes.
    assert int(store.client.get("sparewise:cache-bytes")) == 1000 * count


def test_a_full_server_is_reported_and_the_cache_makes_room(store, tmp_path):
    store.client.config_set("maxmemory", store.client.info()["used_memory"] + 3_000_000)

    async def fill(cache):
        for number in range(1000):
            await cache.put_cached(str(number), b"x" * 20_000)

    with pytest.raises(StoreUnavailableError, match="maxmemory"):
        with_cache(store.url, fill)
    assert JobClient(store.url).submit(Toy(trace=tmp_path)).status == "queued"


def test_a_store_that_was_down_is_used_again(store):
    async def scenario(cache):
        await asyncio.gather(*(cache.is_up() for _ in range(5)))
        store.kill()
        store.start()
        await cache.put_cached("key", b"1")  # Though every idle connection is stale.
        store.kill()
        assert not await cache.is_up()
        with pytest.raises(StoreUnavailableError):
            await cache.get_cached("key")
        store.start()
        await cache.put_cached("key", b"2")
        assert await cache.get_cached("key") == b"2"

    with_cache(store.url, scenario)


def test_a_hung_store_is_waited_for_once(store):
    async def scenario(cache):
        await until_up(cache)
        store.process.send_signal(signal.SIGSTOP)
        with pytest.raises(StoreUnavailableError):
            await cache.get_cached("key")
        for call in (cache.get_cached("key"), cache.put_cached("key", b"1")):
            with pytest.raises(StoreUnavailableError):
                call.send(None)  # It fails without yielding to the event loop even once.
        store.process.send_signal(signal.SIGCONT)
        await until_up(cache)

    with_cache(store.url, scenario, store_timeout_seconds=0.2)


def test_a_busy_event_loop_is_no_outage(store):
    async def hog():
        for _ in range(3):
            time.sleep(0.6)
            await asyncio.sleep(0)

    async def scenario(cache):
        assert await asyncio.gather(cache.is_up(), hog()) == [True, None]

    with_cache(store.url, scenario, store_timeout_seconds=0.5)


def test_no_store_is_a_store_that_is_down():
    with pytest.raises(StoreUnavailableError):
        with_cache(None, lambda cache: cache.get_cached("key"))


@pytest.mark.usefixtures("redis_installed")
@pytest.mark.parametrize(
    ("options", "advice"),
    [
        ({}, None),
        ({"appendonly": "no"}, "appendonly yes"),
        ({"appendfsync": "everysec"}, "appendfsync always"),
        ({"maxmemory": "1gb", "maxmemory_policy": "allkeys-lru"}, "noeviction"),
    ],
)
def test_settings_that_can_lose_jobs_are_logged(options, advice, caplog):
    with RedisServer(**options) as server:
        warn_of_risks(server.url)
    assert [advice in message for message in caplog.messages] == ([True] if advice else [])


def test_a_store_that_hides_its_settings_is_not_waited_for(store, caplog):
    with caplog.at_level("INFO"):
        warn_of_risks(limited_url(store, *USUAL_ACL))
    assert ["does not show its settings" in message for message in caplog.messages] == [True]


def test_urls_that_would_be_misread_are_recognised():
    assert is_well_formed("redis://:p%2Fw@127.0.0.1:6379/0")
    assert is_well_formed("unix:///run/redis.sock")
    assert is_well_formed("redis+sentinel://ann:p%2Fw@one,[::1]:26380/main/1?sentinel_password=x")
    assert is_well_formed("rediss+sentinel://one/main?ssl_ca_certs=ca.pem")
    for rest in ("one", "/main", "one,/main", "one:port/main", "one/main/db", ":12/34@one/main"):
        assert not is_well_formed(f"redis+sentinel://{rest}")
    for url in ("127.0.0.1:6379", "redis://:12/34@127.0.0.1"):
        assert not is_well_formed(url)
    for option in ("nonsense=1", "credential_provider=x", "redis_connect_func=x", "retry=3"):
        assert not is_well_formed(f"redis://127.0.0.1?{option}")
