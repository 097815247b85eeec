"""The OpenAPI specification: what FastAPI infers, completed and made fit for client generators."""

from .specification import DESCRIPTION, complete_specification

__all__ = ["DESCRIPTION", "complete_specification"]
