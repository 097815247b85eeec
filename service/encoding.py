"""Results as JSON, written in slices so that no call keeps the event loop from the GIL."""

import pydantic_core
from pydantic import BaseModel

from sparewise.core.plans import checkpoint

_SLICE_BYTES = 30_000
_SHORT_LIST = 8


def to_json(result: BaseModel) -> bytes:
    """Serialise a result, and use it up.

    Its long lists come last. They are emptied as they are written, since freeing one at a stroke
    would hold the GIL too.
    """
    long = {
        name: items
        for name, items in vars(result).items()
        if isinstance(items, list) and len(items) > _SHORT_LIST
    }
    head = result.__pydantic_serializer__.to_json(result, exclude=set(long) or None)
    if not long:
        return head
    parts = [head.removesuffix(b"}")]
    for name, items in long.items():
        step = 1 + _SLICE_BYTES // (20 + len(pydantic_core.to_json(items[0])))
        for start in range(0, len(items), step):
            checkpoint()
            written = items[start : start + step]
            items[start : start + step] = [None] * len(written)
            parts.append(b"," if start else f',"{name}":['.encode())
            parts.append(pydantic_core.to_json(written)[1:-1])
        parts.append(b"]")
    return b"".join([*parts, b"}"])
