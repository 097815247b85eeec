"""The one place that knows Numba, which compiles the loops that NumPy cannot express.

Long sums are here too, in an order that is fast and always the same. A compiler that is allowed to
reorder a sum does so differently for each processor and each caller. The last digits of a job
would then depend on which worker ran it.
"""

import hashlib
import inspect
import sys
from collections.abc import Callable
from contextlib import suppress
from functools import cache, partial
from typing import Any, TypeAlias, TypeVar, cast

import numba
import numpy as np
from numba.core.runtime import rtsys
from numba.core.types.misc import unliteral
from numba.extending import is_jitted
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]

Function = TypeVar("Function", bound=Callable[..., Any])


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


def uncompiled(function: Function) -> Function:
    """Return a kernel as plain Python, which is faster where passing records is all the work."""
    return cast(Function, getattr(function, "py_func", function))


def _compiled(function: Function, *, counts_references: bool) -> Function:
    options: dict[str, Any] = {"no_cfunc_wrapper": True, "_nrt": counts_references}
    compiled = numba.njit(nogil=True, error_model="numpy", **options)(function)
    if is_jitted(compiled):
        # Numba would compile it anew for each constant that another kernel passes to it.
        template = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
        with suppress(RuntimeError):  # No folder is writable: compile at every start.
            compiled.enable_caching()
            # Numba would check only the kernel's own file, and so keep running the old body of a
            # kernel that it calls in another.
            compiled._cache._cache_file._source_stamp = _fingerprint(function.__module__)
            compiled._cache.load_overload = partial(_load, compiled._cache)
    return cast(Function, compiled)


def _load(stored: Any, signature: object, context: object) -> object:
    """Read a kernel from disk. Numba would first load its whole compiler, which is slow."""
    rtsys.initialize(context)
    with stored._guard_against_spurious_io_errors():
        return stored._load_overload(signature, context)
    return None


@cache
def _fingerprint(module_name: str) -> str:
    """Hash a module's source with that of the modules whose kernels and records it imports."""
    module = sys.modules[module_name]
    imported = {
        value.__module__
        for value in vars(module).values()
        if is_jitted(value) or (isinstance(value, type) and issubclass(value, tuple))
    }
    parts = [_fingerprint(name) for name in sorted(imported - {module_name})]
    return hashlib.sha256("".join([inspect.getsource(module), *parts]).encode()).hexdigest()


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
