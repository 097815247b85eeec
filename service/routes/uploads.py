"""Receiving a file: as the body itself, or as the one part of a form."""

import asyncio
from typing import Any

from fastapi import Request
from python_multipart import MultipartParser
from python_multipart.exceptions import FormParserError
from python_multipart.multipart import parse_options_header

from sparewise.core.validation import quoted

from ..http import Problem, read_body, services

_BINARY = {"type": "string", "format": "binary"}
_ONE_PART = "Send the file as the form's only part, and put options in the query."


def file_body(description: str, example: str) -> dict[str, Any]:
    """Declare a route's `requestBody`. The form comes first, since generators take the first."""
    form = {"type": "object", "required": ["file"], "properties": {"file": _BINARY}}
    return {
        "required": True,
        "description": description,
        "content": {
            "multipart/form-data": {"schema": form},
            "application/octet-stream": {"schema": _BINARY, "example": example},
        },
    }


async def read_file(request: Request) -> bytes:
    """Return the uploaded file. It is held in memory only, and may still be gzipped."""
    limit = services(request).settings.max_upload_bytes
    body = await read_body(request, limit, "max_upload_bytes", gzip=True)
    media_type, parameters = parse_options_header(request.headers.get("content-type", ""))
    boundary = parameters.get(b"boundary", b"")
    if not (media_type.lower().startswith(b"multipart/") and body[:80].lstrip().startswith(b"--")):
        return body
    return await asyncio.to_thread(_only_part, body, boundary)


def _only_part(body: bytes, boundary: bytes) -> bytes:
    pieces: list[bytes] = []
    names: list[str] = []
    events: list[str] = []

    def on_header_value(data: bytes, start: int, end: int) -> None:
        if name := parse_options_header(data[start:end])[1].get(b"name"):
            names.append(quoted(name.decode(errors="replace")))

    def on_headers_finished() -> None:
        if events:
            raise Problem(422, f"The form has the parts {' and '.join(names[:2])}. {_ONE_PART}")
        events.append("part")

    try:
        MultipartParser(
            boundary,
            {
                "on_header_value": on_header_value,
                "on_headers_finished": on_headers_finished,
                "on_part_data": lambda data, start, end: pieces.append(data[start:end]),
                "on_end": lambda: events.append("end"),
            },
        ).write(body)
    except (FormParserError, ValueError):
        events.clear()
    if events != ["part", "end"]:
        raise Problem(422, f"The form is empty, damaged or cut short. {_ONE_PART}")
    return b"".join(pieces)
