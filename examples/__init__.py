"""Requests to try, each named `NAME.ROUTE.json`. The service shows them in its docs and page."""
