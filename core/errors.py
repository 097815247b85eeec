"""Everything that the solvers raise."""


class SparewiseError(Exception):
    """The root of Sparewise's exceptions."""


class InvalidInputError(SparewiseError, ValueError):
    """A question that cannot be answered as asked.

    `path` leads from the arguments to the field at fault, such as ("fleet", "failure", "rate").
    """

    def __init__(self, detail: str, *path: str | int) -> None:
        super().__init__(detail)
        self.detail = detail
        self.path = path


class WorkLimitError(InvalidInputError):
    """A valid question that is too large. The detail names the limit and what would fit."""


class StoppedError(SparewiseError):
    """The caller asked for the work to stop."""
