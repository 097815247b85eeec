"""The root of the service's exceptions."""

from sparewise.core.errors import SparewiseError


class ServiceError(SparewiseError):
    """The service could not do what was asked, though the question may be sound."""


class CannotStartError(ServiceError):
    """A command cannot start. The message says why, and the way out."""
