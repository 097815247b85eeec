"""Kernels: the loops that NumPy cannot express, compiled by Numba.

Long sums are here too, in an order that is fast and always the same. A compiler that is allowed to
reorder a sum does so differently for each processor and each caller. The last digits of a job
would then depend on which worker ran it.
"""

from collections.abc import Callable
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

Function = TypeVar("Function", bound=Callable[..., Any])

_TESTED_NUMBA = (0, 68)
"""`kernel_cache` relies on this version, which is the one that the package asks for. With any other
the kernels give the same answers, but are compiled at every start."""


def kernel(function: Function) -> Function:
    """Compile a function. It releases the GIL, and divides by zero as NumPy does.

    There is no `fastmath`, so the arithmetic is done just as written: see `total_of`.
    """
    return _compiled(function, counts_references=True)


def borrowing_kernel(function: Function) -> Function:
    """Compile a `kernel` that neither makes nor returns an array, and so need not count references.

    In a loop that passes many arrays to other kernels, counting takes a third of the time.
    """
    return _compiled(function, counts_references=False)


def inlined_kernel(function: Function) -> Function:
    """Compile a `borrowing_kernel` into each kernel that calls it.

    A call passes every array of a record as seven numbers, which may cost more than the work.
    """
    return _compiled(function, counts_references=False, forceinline=True)


def uncompiled(function: Function) -> Function:
    """Return a kernel as plain Python, which is faster where passing records is all the work."""
    return cast(Function, getattr(function, "py_func", function))


def _compiled(function: Function, *, counts_references: bool, **options: object) -> Function:
    options |= {"nogil": True, "error_model": "numpy"}
    if numba.version_info.short != _TESTED_NUMBA:
        return cast(Function, numba.njit(**options)(function))
    from .kernel_cache import cached_kernel

    return cast(Function, cached_kernel(function, counts_references=counts_references, **options))


@kernel
def total_of(values: Floats) -> float:
    """Add up an array, in four sums that do not wait for each other."""
    a = b = c = d = 0.0
    for i in range(len(values) // 4):
        a, b = a + values[4 * i], b + values[4 * i + 1]
        c, d = c + values[4 * i + 2], d + values[4 * i + 3]
    for value in values[len(values) // 4 * 4 :]:
        a += value
    return (a + b) + (c + d)


@kernel
def dot(weights: Floats, values: Floats) -> float:
    """Weigh the first `len(weights)` values, and add them up as `total_of` does."""
    a = b = c = d = 0.0
    for i in range(len(weights) // 4):
        a += weights[4 * i] * values[4 * i]
        b += weights[4 * i + 1] * values[4 * i + 1]
        c += weights[4 * i + 2] * values[4 * i + 2]
        d += weights[4 * i + 3] * values[4 * i + 3]
    for i in range(len(weights) // 4 * 4, len(weights)):
        a += weights[i] * values[i]
    return (a + b) + (c + d)
