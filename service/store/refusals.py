"""Why a server refuses a command. Versions word it differently, most of all inside a script."""

import re

_FULL = re.compile("maxmemory")
_NOT_PRIMARY = re.compile("read only replica|good (replicas|slaves)|MASTER is down")
_REPLICA = re.compile("read only replica|MASTER is down|now a slave")
_LACKED_RIGHT = re.compile(r"no permissions to run the '([\w|]+)'")

_REASONS = {
    _FULL: "The store's memory is full. Raise its maxmemory, or wait for jobs to expire.",
    _REPLICA: "The store is a read-only replica. Name the primary, or its Sentinels.",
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
    re.compile("IP address mismatch|Hostname mismatch"): (
        "The store's certificate does not name the address at which it was reached. Use the name "
        "in the certificate. Have Sentinels announce that name, with 'sentinel resolve-hostnames "
        "yes' and 'sentinel announce-hostnames yes', or add ssl_check_hostname=false to the URL."
    ),
    re.compile("certificate verify failed"): (
        "The store's certificate is not trusted. Name its authority's file in the URL, with "
        "ssl_ca_certs=PATH."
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


def means_replica(error: Exception) -> bool:
    """Say whether the server refused a write because it is a replica."""
    return bool(_REPLICA.search(str(error)))


def lacks_right(right: str) -> str:
    """Say that the store's user may not run a command."""
    return f"The store's user lacks a right that jobs need. Add +{right} to its ACL."


def known_reason(error: Exception) -> str | None:
    """Say why the store cannot be used, and the way out, naming no address and no user."""
    if lacked := _LACKED_RIGHT.search(str(error)):
        return lacks_right(lacked[1])
    return next((reason for sign, reason in _REASONS.items() if sign.search(str(error))), None)
