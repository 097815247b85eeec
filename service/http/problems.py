"""Errors, as RFC 9457 problem documents."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from pydantic import Field
from starlette.responses import Response

from sparewise.core.errors import InvalidInputError
from sparewise.core.readers.work_orders.reading import Reading
from sparewise.core.records import Answer, omitted_when_none
from sparewise.core.validation import pointer

from ..errors import ServiceError

MEDIA_TYPE = "application/problem+json"

_STATUSES = {
    400: ("Bad Request", "The body is not well-formed JSON, or repeats a key."),
    401: ("Unauthorized", "The service needs an API key, and this request has no valid one."),
    404: ("Not Found", "There is no such thing, or it has expired, or another key made it."),
    405: ("Method Not Allowed", "The route does not take this method."),
    409: ("Conflict", "The job has no such table: not yet, or never."),
    413: ("Content Too Large", "The body is past a limit."),
    415: ("Unsupported Media Type", "The body is not of the type that this route reads."),
    422: ("Unprocessable Content", "The input is invalid or past a limit. See `errors`."),
    429: ("Too Many Requests", "The queue is full. Try again after `Retry-After` seconds."),
    500: ("Internal Server Error", "A fault in the service."),
    503: ("Service Unavailable", "The store is missing, or the request ran out of time."),
}


class FieldError(Answer):
    """One fault in the input."""

    pointer: str
    """A JSON pointer to the field, such as `/fleet/failure/rate`. Empty for the body as a whole.
    For a query option or a header it begins `/query` or `/header`."""
    detail: str
    """What is wrong, and what to do about it. The wording may change."""
    code: str = InvalidInputError.code
    """The kind of fault: `missing`, `unknown_field`, `not_allowed`, `too_much_work`, or `invalid`
    for the rest. New ones may appear."""
    path: str = ""
    """The same field as a warning names it, such as `fleet.failure.rate`."""
    values: dict[str, Any] = Field(default_factory=dict)
    """The figures and names in the detail, for a program to use."""


class ProblemDetails(Answer):
    """Why a request was refused, in the form of RFC 9457."""

    type: str
    """Always `about:blank`: the status says what kind of problem this is."""
    title: str
    """The name of the status."""
    status: int
    """The HTTP status."""
    detail: str
    """What is wrong, and what to do about it."""
    errors: list[FieldError] | None = omitted_when_none()
    """The fields at fault. Present with status 422."""
    reading: Reading | None = omitted_when_none()
    """What `/fit` made of a file before it refused it."""


class Problem(ServiceError):  # noqa: N818 - The RFC's name.
    """Raise this to refuse a request."""

    def __init__(
        self,
        status: int,
        detail: str,
        headers: Mapping[str, str] | None = None,
        faults: Sequence[InvalidInputError] = (),
        *,
        reading: Reading | None = None,
    ) -> None:
        super().__init__(detail)
        self.status, self.detail, self.headers, self.faults = status, detail, headers, faults
        self.reading = reading

    @classmethod
    def invalid(cls, *faults: InvalidInputError, reading: Reading | None = None) -> "Problem":
        """Refuse input for one fault or more."""
        more = f" See errors for {len(faults) - 1} more." if len(faults) > 1 else ""
        return cls(422, faults[0].detail + more, faults=faults, reading=reading)

    def response(self) -> Response:
        """Write the document. It is ASCII, so that no quoted input can break its encoding."""
        title, _ = _STATUSES.get(self.status, ("Error", ""))
        body: dict[str, Any] = {
            "type": "about:blank",
            "title": title,
            "status": self.status,
            "detail": self.detail,
        }
        if self.status == 422:
            faults = self.faults or [InvalidInputError(self.detail)]
            body["errors"] = [_entry(fault) for fault in faults]
        if self.reading:
            body["reading"] = self.reading.model_dump(mode="json")
        return Response(json.dumps(body), self.status, self.headers, MEDIA_TYPE)


def _entry(fault: InvalidInputError) -> dict[str, Any]:
    """Give the fields of a `FieldError`, which would refuse a quoted input that is not Unicode."""
    return {
        "pointer": pointer(fault.path),
        "detail": fault.detail,
        "code": fault.code,
        "path": ".".join(map(str, fault.path)),
        "values": fault.values,
    }


def problems(*statuses: int) -> dict[int | str, dict[str, Any]]:
    """Declare a route's errors, for its `responses`."""
    content = {MEDIA_TYPE: {"schema": {"$ref": f"#/components/schemas/{ProblemDetails.__name__}"}}}
    wait = {
        "description": "The seconds to wait before trying again.",
        "schema": {"type": "integer"},
    }
    return {
        status: {"description": _STATUSES[status][1], "content": content}
        | ({"headers": {"Retry-After": wait}} if status in (429, 503) else {})
        for status in statuses
    }
