"""Keeps compiled kernels on disk. This is the only code that uses Numba's private API.

Numba's own cache watches only the file of a kernel. It goes on running the old body of a kernel
that this one calls, or the old value of an imported constant. It also writes its index before its
data, so a crash between the two loads an old kernel, and an empty file raises `EOFError`.

Here a file is named after everything that went into it, and begins with a checksum. A file that is
missing or damaged is compiled again. Two releases can share a folder.
"""

import hashlib
import pickle
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from types import CodeType, ModuleType
from typing import Any
from uuid import uuid4

import numba
import numpy as np
from numba.core.caching import CompileResultCacheImpl, NullCache
from numba.core.runtime import rtsys
from numba.core.serialize import dumps
from numba.core.types.containers import BaseTuple
from numba.core.types.misc import unliteral
from numba.extending import is_jitted

_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cached_kernel(function: Any, *, counts_references: bool, **options: object) -> Any:
    """Do what `numba.njit` does, once for each type of argument, and keep the result on disk."""
    compiled = numba.njit(no_cfunc_wrapper=True, _nrt=counts_references, **options)(function)
    if is_jitted(compiled):
        # Numba would compile it anew for each constant that another kernel passes to it.
        template = compiled.get_call_template
        compiled.get_call_template = lambda args, kws: template(tuple(map(unliteral, args)), kws)
        compiled._cache = _Files(compiled)
    return compiled


class _Files(NullCache):  # type: ignore[misc]
    """The files of one kernel. If no folder can be written, it is compiled at every start."""

    def __init__(self, kernel: Any) -> None:
        self._kernel = kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        with suppress(OSError, RuntimeError):
            stored = self._path(signature).read_bytes()
            checksum, content = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(content).digest():
                rtsys.initialize(context)  # Numba would load its whole compiler, which is slow.
                return _format_of(self._kernel).rebuild(context, pickle.loads(content))
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with suppress(OSError, RuntimeError):
            if _format_of(self._kernel).check_cachable(compiled):
                content = dumps(_format_of(self._kernel).reduce(compiled))
                path = self._path(signature)
                path.parent.mkdir(parents=True, exist_ok=True)
                unfinished = path.with_suffix(f".{uuid4().hex}")
                unfinished.write_bytes(hashlib.sha256(content).digest() + content)
                unfinished.replace(path)

    def _path(self, signature: Any) -> Path:
        processor = self._kernel.targetctx.codegen().magic_tuple()
        versions = sys.version, numba.__version__, np.__version__
        arguments = [*map(_describe_type, getattr(signature, "args", signature))]
        key = _hash(versions, processor, _fingerprint(self._kernel), arguments)
        folder = numba.config.CACHE_DIR or _format_of(self._kernel).locator.get_cache_path()
        return Path(folder, f"{self._kernel.__name__}-{key}.kernel")


@cache
def _format_of(kernel: Any) -> Any:
    """Raises `RuntimeError` if neither the source's folder nor the user's can be written."""
    return CompileResultCacheImpl(kernel.py_func)


@cache
def _fingerprint(kernel: Any) -> str:
    """Hash a kernel's code with each constant, record and other kernel that it names."""
    function = kernel.py_func
    codes = list(_codes_in(function.__code__))
    names = sorted({name for code in codes for name in code.co_names})
    modules = [each for each in map(function.__globals__.get, names) if type(each) is ModuleType]
    ours = [vars(each) for each in modules if each.__name__ not in ("numpy", "math")]
    named = [space[n] for space in [function.__globals__, *ours] for n in names if n in space]
    enclosed = [cell.cell_contents for cell in function.__closure__ or ()]
    frozen = [each for each in [*named, *enclosed, function.__defaults__] if each is not kernel]
    return _hash(
        function.__module__,
        function.__qualname__,
        sorted(kernel.targetoptions.items()),
        [(c.co_code, c.co_names, c.co_varnames, _describe(c.co_consts)) for c in codes],
        _describe(tuple(frozen)),
    )


def _codes_in(code: CodeType) -> Iterator[CodeType]:
    yield code
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield from _codes_in(constant)


def _describe(value: Any) -> object:
    """Give all that Numba takes from a value, in a form whose `repr` is the same in every run."""
    if is_jitted(value):
        return _fingerprint(value)
    if isinstance(value, np.ndarray):
        return value.dtype.str, value.shape, value.tobytes()
    if isinstance(value, tuple):
        return _describe(type(value)), [*map(_describe, value)]
    if isinstance(value, CodeType):
        return value.co_name
    if isinstance(value, type):
        fields = getattr(value, "_fields", None), getattr(value, "_field_defaults", None)
        return value.__module__, value.__qualname__, fields
    return getattr(value, "__name__", value)


def _describe_type(kind: Any) -> object:
    """The name of a record's type leaves out its module and the names of its fields."""
    if isinstance(kind, BaseTuple):
        return _describe(getattr(kind, "instance_class", tuple)), [*map(_describe_type, kind)]
    return str(kind)


def _hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:32]
