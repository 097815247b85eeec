"""A file that is compressed, or is alone in a zip archive."""

import bz2
import gzip
import io
import lzma
import re
import zipfile
import zlib
from collections.abc import Callable
from typing import IO

from ...errors import InvalidInputError
from ...plans import checkpoint
from .limits import Limits

ZIP = b"PK\x03\x04"
_COMPRESSED: dict[bytes, Callable[[IO[bytes]], io.BufferedIOBase]] = {
    rb"\x1f\x8b": lambda file: gzip.GzipFile(fileobj=file),
    rb"BZh\d(1AY&SY|\x17rE8P)": bz2.BZ2File,
    rb"\xfd7zXZ\x00": lzma.LZMAFile,
}
_MOST_PARTS = 5_000
_SLICE = 1 << 20
_DAMAGE = (zipfile.BadZipFile, zlib.error, lzma.LZMAError, OSError, EOFError, RuntimeError)


def unreadable() -> InvalidInputError:
    """Return the refusal of a workbook or an archive that cannot be opened."""
    return InvalidInputError(
        "The file is not a workbook or an archive that can be read: it is damaged, has a "
        "password, or holds several files. Save it again as xlsx or CSV, and send it unchanged.",
        code="damaged_file",
    )


def unpacked(file: bytes, limits: Limits) -> bytes:
    """Return what an archive holds. Any other file, a workbook too, comes back as it is."""
    try:
        for start, opened in _COMPRESSED.items():
            if re.match(start, file):
                file = _read(opened(io.BytesIO(file)), limits)
        return _unzipped(file, limits) if file.startswith(ZIP) else file
    except InvalidInputError:
        raise
    except (*_DAMAGE, ValueError):
        raise unreadable() from None


def _unzipped(file: bytes, limits: Limits) -> bytes:
    if file.count(b"PK\x01\x02", -_MOST_PARTS * 1_000) > _MOST_PARTS:
        raise unreadable()
    with zipfile.ZipFile(io.BytesIO(file)) as archive:
        if sum(part.file_size for part in archive.infolist()) > limits.unpacked_bytes:
            raise limits.too_large_unpacked()
        parts = [
            part
            for part in archive.infolist()
            if not (part.is_dir() or part.filename.startswith("__MACOSX/"))
        ]
        # Only deflated data can be unpacked a slice at a time.
        if len(parts) != 1 or parts[0].compress_type > zipfile.ZIP_DEFLATED:
            return file
        with archive.open(parts[0]) as part:
            return _read(part, limits)


def _read(packed: IO[bytes] | io.BufferedIOBase, limits: Limits) -> bytes:
    content = io.BytesIO()
    while content.write(packed.read(_SLICE)):
        checkpoint()
        if content.tell() > limits.unpacked_bytes:
            raise limits.too_large_unpacked()
    return content.getvalue()
