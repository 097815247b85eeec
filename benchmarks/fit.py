"""/fit on 500,000 rows whose columns it has to find, beside a plain read of the same file."""

import csv
import io
import tempfile
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from pathlib import Path

from benchmarks.harness import Row, duration, peak_megabytes, timed
from sparewise.core.readers.work_orders import FitOptions, Limits, fit_work_orders
from tests.servers import Server
from tests.work_orders import csv_of, lognormal, rows_of, simulate, weibull

ROWS, MACHINES, LIFE, REPAIR = 500_000, 20_000, 1_000, 8
LIMITS = Limits(rows=1_000_000, unpacked_bytes=400_000_000)
SECONDS, MEGABYTES = 6, 600
HEADER = ("Order No", "Vehicle", "Breakdown Start", "Repair Start", "Back in Service", "Category")
PATTERNS = {"ISO dates": "%Y-%m-%dT%H:%M:%S", "US dates": "%m/%d/%Y %I:%M:%S %p"}


def run() -> Iterator[Row]:
    """Time the fit in this process, then weigh it in another, then send it to a server."""
    orders = simulate(
        weibull(LIFE, 2),
        lognormal(REPAIR, 0.6),
        machines=MACHINES,
        crew=MACHINES,
        hours=26_000,
        run_in=5_000,
    )[:ROWS]
    for name, pattern in PATTERNS.items():
        rows = enumerate(rows_of(orders, pattern, datetime(2021, 1, 1)))
        file = csv_of(([str(number), *row, "Repair"] for number, row in rows), HEADER).encode()
        yield _beside_a_plain_read(f"{ROWS:,} rows, {name}", file)
    yield _memory(file)
    yield _health_meanwhile(file)


def _beside_a_plain_read(work: str, file: bytes) -> Row:
    ours = timed(lambda: fit_work_orders(file, FitOptions(machines=MACHINES), LIMITS))
    plain = timed(lambda: sum(1 for _ in csv.reader(io.StringIO(file.decode()))) - 1)
    assert ours.answer.rows.used == plain.answer == ROWS
    assert abs(ours.answer.failure.mean_time / LIFE - 1) < 0.01
    assert abs(ours.answer.repair.mean_time / REPAIR - 1) < 0.01
    peer = f"csv.reader, cells only: {duration(plain.seconds)}"
    ratio = f"{ours.seconds / plain.seconds:.1f} times as long"
    return Row(work, duration(ours.seconds), peer, ratio, f"{SECONDS} s", ours.seconds < SECONDS)


def _memory(file: bytes) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "orders.csv")).write_bytes(file)
        peak = peak_megabytes(
            "from pathlib import Path\n"
            "from sparewise.core.readers.work_orders import FitOptions, Limits, fit_work_orders\n"
            f"fit_work_orders(Path({str(path)!r}).read_bytes(), FitOptions(), {LIMITS!r})"
        )
    work = f"Peak memory for that file of {len(file) / 1e6:.0f} MB"
    return Row(work, f"{peak:.0f} MB", target=f"{MEGABYTES} MB", met=peak < MEGABYTES)


def _health_meanwhile(file: bytes) -> Row:
    waits = []
    with Server(workers=0) as server, ThreadPoolExecutor(1) as pool:
        upload = pool.submit(server.client.post, "/fit", content=io.BytesIO(file))
        while not upload.done():
            start = time.perf_counter()
            server.client.get("/healthz").raise_for_status()
            waits.append(time.perf_counter() - start)
            time.sleep(0.01)
        assert upload.result().json()["rows"]["used"] == ROWS
    slowest = max(waits)
    work = f"Slowest of {len(waits)} calls of /healthz during the upload"
    return Row(work, duration(slowest), target="100 ms", met=slowest < 0.1)
