"""What all routes share: reading requests, refusing them, and the services behind them."""

from .auth import owner_of
from .bodies import StrictRoute, read_body
from .context import services
from .middleware import accepts_gzip
from .problems import Problem, problems

__all__ = [
    "Problem",
    "StrictRoute",
    "accepts_gzip",
    "owner_of",
    "problems",
    "read_body",
    "services",
]
