"""Background jobs, which outlive any one process."""

from sparewise.service.jobs.desk import Jobs
from sparewise.service.jobs.records import StoredJob

__all__ = ["Jobs", "StoredJob"]
