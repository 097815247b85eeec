"""The peer of the HTTP benchmark: a FastAPI route that does nothing but return its body."""

from typing import Any

from fastapi import FastAPI

app = FastAPI()


@app.post("/steady")
async def echo(body: dict[str, Any]) -> dict[str, Any]:
    """Return the body."""
    return body
