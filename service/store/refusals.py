"""Why a server refuses a command. Versions word it differently, most of all inside a script."""

import re

_FULL = re.compile("maxmemory")
_NOT_PRIMARY = re.compile("read only replica|good (replicas|slaves)|MASTER is down")
_LACKED_RIGHT = re.compile(r"no permissions to run the '([\w|]+)'")

_REASONS = {
    _FULL: "The store's memory is full. Raise its maxmemory, or wait for jobs to expire.",
    re.compile("read only replica|MASTER is down|now a slave"): (
        "The store is a read-only replica. Name the primary, or its Sentinels."
    ),
    re.compile("good (replicas|slaves)"): (
        "The store has fewer replicas than its min-replicas-to-write."
    ),
    re.compile("MISCONF|Errors writing"): "The store cannot write to its disk.",
    re.compile(r"\bslot\b|cluster (is|mode)"): (
        "The store is a node of a Redis Cluster. Name a server without cluster mode."
    ),
    re.compile("permissions to access"): (
        "The store's user may not use the service's keys. Add ~sparewise:* to its ACL."
    ),
    re.compile("No master found"): "No Sentinel names a working primary for the store.",
    re.compile("password|Authentication"): "The store does not accept the user or the password.",
    re.compile("loading the dataset"): "The store is loading its data.",
    re.compile("unknown command"): (
        "The store lacks a command that jobs need. It may be a Sentinel, or older than Redis 6.2."
    ),
}


def means_full(error: Exception) -> bool:
    """Say whether the server refused a command for want of memory."""
    return bool(_FULL.search(str(error)))


def means_failover(error: Exception) -> bool:
    """Say whether the server refused a command as it does once another has become the primary."""
    return bool(_NOT_PRIMARY.search(str(error)))


def known_reason(error: Exception) -> str | None:
    """Say why the store cannot be used, and the way out, naming no address and no user."""
    if lacked := _LACKED_RIGHT.search(str(error)):
        return f"The store's user lacks a right that jobs need. Add +{lacked[1]} to its ACL."
    return next((reason for sign, reason in _REASONS.items() if sign.search(str(error))), None)
