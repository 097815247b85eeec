"""Time zones from the `tzdata` package. `ZoneInfo` alone would prefer the system's older ones."""

from functools import cache
from importlib.resources import files
from zoneinfo import ZoneInfo


@cache
def zone_named(name: str) -> ZoneInfo:
    """Return a zone such as "Europe/Berlin". Raise `KeyError` if there is none."""
    if name not in (files("tzdata") / "zones").read_text("ascii").split():
        raise KeyError(name)
    with (files("tzdata") / "zoneinfo" / name).open("rb") as file:
        return ZoneInfo.from_file(file, name)
