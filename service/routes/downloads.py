"""Results as CSV, for spreadsheets."""

from fastapi import APIRouter

router = APIRouter(tags=["downloads"])
