"""Receiving files: as the body itself, or as the parts of a form."""

import asyncio
from typing import Any

from fastapi import Request
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from sparewise.core.validation import quoted

from ..http import Problem, read_body, services

_BINARY = {"type": "string", "format": "binary"}


def file_body(description: str, example: str, second: str | None = None) -> dict[str, Any]:
    """Declare a route's `requestBody`. The form comes first, since generators take the first."""
    parts = dict.fromkeys(filter(None, ["file", second]), _BINARY)
    return {
        "required": True,
        "description": description,
        "content": {
            "multipart/form-data": {
                "schema": {"type": "object", "required": ["file"], "properties": parts}
            },
            "application/octet-stream": {"schema": _BINARY, "example": example},
        },
    }


async def read_file(request: Request) -> bytes:
    """Return the uploaded file. It is held in memory only, and may still be gzipped."""
    return (await read_files(request, 1))[0]


async def read_files(request: Request, most: int) -> list[bytes]:
    """Return up to `most` uploaded files, in the order of the form."""
    limit = services(request).settings.max_upload_bytes
    body = await read_body(request, limit, "max_upload_bytes", gzip=True)
    media_type, parameters = parse_options_header(request.headers.get("content-type", ""))
    boundary = parameters.get(b"boundary", b"")
    if not (media_type.lower().startswith(b"multipart/") and body[:80].lstrip().startswith(b"--")):
        return [body]
    return await asyncio.to_thread(_parts, body, boundary, most)


def _parts(body: bytes, boundary: bytes, most: int) -> list[bytes]:
    parts: list[list[bytes]] = []
    names: list[str] = []
    ends: list[bool] = []
    files = "the file as the form's only part" if most == 1 else f"up to {most} files as its parts"
    advice = f"Send {files}, and put options in the query."

    def on_header_value(data: bytes, start: int, end: int) -> None:
        if name := parse_options_header(data[start:end])[1].get(b"name"):
            names.append(quoted(name.decode(errors="replace")))

    def on_headers_finished() -> None:
        if len(parts) == most:
            raise Problem(422, f"The form has the parts {' and '.join(names)}. {advice}")
        parts.append([])

    try:
        MultipartParser(
            boundary,
            {
                "on_header_value": on_header_value,
                "on_headers_finished": on_headers_finished,
                "on_part_data": lambda data, start, end: parts[-1].append(data[start:end]),
                "on_end": lambda: ends.append(True),
            },
        ).write(body)
    except (FormParserError, ValueError):
        ends.clear()
    if not (parts and ends):
        raise Problem(422, f"The form is empty, damaged or cut short. {advice}")
    files_sent = [b"".join(pieces) for pieces in parts]
    return [file for file in files_sent if file] or [b""]  # A form sends an unused input as empty.
