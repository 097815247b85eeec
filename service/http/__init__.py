"""What all routes share: reading requests, refusing them, and the services behind them."""

from sparewise.service.http.access import owner_of
from sparewise.service.http.bodies import StrictRoute, read_body
from sparewise.service.http.problems import Problem, problems
from sparewise.service.http.services import services

__all__ = ["Problem", "StrictRoute", "owner_of", "problems", "read_body", "services"]
