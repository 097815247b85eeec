"""Kernels are compiled before any request, always to the same effect, and follow their source."""

import os
import subprocess
import sys

_NOTHING_LEFT_TO_COMPILE = """
from numba.core.event import install_recorder
from sparewise.core import *
from sparewise.service.warm_up import warm_up
from tests.fleets import random_fleet

warm_up()
with install_recorder("numba:compiler_lock") as loaded_or_compiled:
    for seed in range(30):
        given = random_fleet(seed, edgy=seed % 2)
        given["repair"]["scv"] = seed % 3
        fleet = Fleet(**given)
        solve_steady(fleet)
        solve_transient(fleet, [0, 3, 1e9], include_state_probabilities=seed % 4 == 0)
        solve_diffusion(fleet)
        simulate(fleet, max_events=5_000)
        constraints = Constraints(min_mttf=1, mission=Mission(time=1, min_reliability=0.5))
        optimize(fleet, Search(cold_spares=Range(min=0, max=seed % 3)), constraints=constraints)
    fleet = Fleet(machines=3, failure={"rate": 1, "scv": 0}, repair={"repairmen": 1, "rate": 1})
    solve_diffusion(fleet, method="reflecting")
print(len(loaded_or_compiled.buffer))
"""

_ALL_DIGITS = """
from sparewise.core import Fleet, solve_steady, solve_transient
from tests.fleets import plain, random_fleet

for given in (plain(1_000, 0.04, 46, spares={"cold": 58}), *map(random_fleet, range(20))):
    print(solve_steady(Fleet(**given)), solve_transient(Fleet(**given), [1, 100]))
"""


def python(program, **options):
    command = [sys.executable, "-B", "-c", program]
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


def test_after_the_warm_up_no_question_compiles():
    assert python(_NOTHING_LEFT_TO_COMPILE) == "0\n"


def test_no_digit_depends_on_the_processor_or_on_the_cache(tmp_path):
    env = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path), "NUMBA_CPU_NAME": "generic"}
    assert python(_ALL_DIGITS, env=env).split() == python(_ALL_DIGITS).split()


_INNER = """
from typing import NamedTuple
from sparewise.core.kernels import kernel

FLOOR = {floor}
Pair = NamedTuple("Pair", [(name, int) for name in "{fields}"])

@kernel
def rate():
    return {rate}
"""
_OUTER = """
from inner import FLOOR, Pair, rate
from sparewise.core.kernels import kernel

@kernel
def total(pair):
    return FLOOR + 10 * rate() + 100 * pair.a

print(total(Pair(1, 2)), len(total.stats.cache_hits))
"""


def total_and_hits(folder, floor=1, rate=1, fields="ab", first=""):
    (folder / "inner.py").write_text(_INNER.format(floor=floor, rate=rate, fields=fields))
    (folder / "outer.py").write_text(_OUTER)
    env = os.environ | {"NUMBA_CACHE_DIR": str(folder / "cache")}
    return tuple(map(int, python(f"{first}\nimport outer", cwd=folder, env=env).split()))


def test_a_cached_kernel_follows_the_constants_kernels_and_records_that_it_uses(tmp_path):
    assert total_and_hits(tmp_path) == (111, 0)
    assert total_and_hits(tmp_path, floor=2) == (112, 0)
    assert total_and_hits(tmp_path, rate=2) == (121, 0)
    assert total_and_hits(tmp_path, fields="ba") == (211, 0)
    assert total_and_hits(tmp_path) == (111, 1)


def test_an_empty_or_half_written_file_is_compiled_again(tmp_path):
    total_and_hits(tmp_path)
    [inner, outer] = sorted(tmp_path.glob("cache/*.kernel"))
    inner.write_bytes(b"")
    outer.write_bytes(outer.read_bytes()[:-100])
    assert total_and_hits(tmp_path) == (111, 0)
    assert total_and_hits(tmp_path) == (111, 1)


def test_with_another_numba_nothing_private_is_used(tmp_path):
    other = "import numba; numba.version_info = numba.version_info._replace(short=(9, 9))"
    assert total_and_hits(tmp_path, first=other) == (111, 0)
    assert not (tmp_path / "cache").exists()
