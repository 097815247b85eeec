"""What all routes share: reading requests, refusing them, and the services behind them."""

from .auth import owner_of
from .bodies import StrictRoute, read_body
from .context import services
from .problems import Problem, problems

__all__ = ["Problem", "StrictRoute", "owner_of", "problems", "read_body", "services"]
