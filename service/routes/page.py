"""The planner's page and its static files."""

from fastapi import APIRouter

router = APIRouter(include_in_schema=False)
