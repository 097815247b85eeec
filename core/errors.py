"""Everything that the solvers raise."""

from collections.abc import Mapping


class SparewiseError(Exception):
    """The root of Sparewise's exceptions."""


class InvalidInputError(SparewiseError, ValueError):
    """A question that cannot be answered as asked.

    `path` leads from the arguments to the field at fault, such as ("fleet", "failure", "rate").
    `code` names the kind of fault, and `values` holds the figures and names in the `detail`.
    """

    code = "invalid"

    def __init__(
        self,
        detail: str,
        *path: str | int,
        code: str | None = None,
        values: Mapping[str, object] | None = None,
    ) -> None:
        super().__init__(detail)
        self.detail = detail
        self.path = path
        self.code = code or self.code
        self.values = dict(values or {})

    def under(self, *parents: str | int) -> "InvalidInputError":
        """Return the same fault, for a field that lies inside the one at `parents`."""
        path = (*parents, *self.path)
        return InvalidInputError(self.detail, *path, code=self.code, values=self.values)


class WorkLimitError(InvalidInputError):
    """A valid question that is too large. The detail names the limit and what would fit."""

    code = "too_much_work"


class StoppedError(SparewiseError):
    """The caller asked for the work to stop."""
