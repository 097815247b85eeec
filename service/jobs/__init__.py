"""Background jobs, which outlive any one process."""

from .client import Jobs
from .records import StoredJob

__all__ = ["Jobs", "StoredJob"]
