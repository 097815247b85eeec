"""What Prometheus can ask of one API process."""

from functools import cache

from prometheus_client import CollectorRegistry, Counter, Gauge, Histogram, ProcessCollector

_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30)


class Metrics:
    """The measurements of one app, in a registry of its own."""

    def __init__(self) -> None:
        self.registry = registry = CollectorRegistry()
        ProcessCollector(registry=registry)
        latency = Histogram(
            "sparewise_request_duration_seconds",
            "The time taken to answer a request, by route and status.",
            ["route", "status"],
            buckets=_BUCKETS,
            registry=registry,
        )
        self._latency = cache(latency.labels)
        lookups = Counter(
            "sparewise_cache_lookups",
            "Looks into the cache, by outcome: hit, miss or bypass.",
            ["outcome"],
            registry=registry,
        )
        self.cache_lookups = {name: lookups.labels(name) for name in ("hit", "miss", "bypass")}
        self.computations = Counter(
            "sparewise_computations", "Answers computed in this process.", registry=registry
        )
        self.computing = Gauge(
            "sparewise_requests_computing",
            "Requests that compute in a thread, or wait for one.",
            registry=registry,
        )
        self.queue_depth = Gauge(
            "sparewise_job_queue_depth",
            "Jobs queued or running, over all APIs. NaN while the store does not answer.",
            registry=registry,
        )
        self.store_up = Gauge(
            "sparewise_store_up", "1 if the store takes jobs, else 0.", registry=registry
        )
        self.can_run_jobs = Gauge(
            "sparewise_can_run_jobs",
            "1 if a long job would be accepted and has a worker, else 0.",
            registry=registry,
        )

    def observe(self, route: str, status: int, seconds: float) -> None:
        """Count one request."""
        self._latency(route, status).observe(seconds)
