"""The commands that jobs need, and which of them the store's user may not run."""

import json

from ..store.scripts import Argument

_BY_ARGUMENTS = {
    0: "TIME",
    1: "DEL EXISTS GET LPOP SCARD SMEMBERS STRLEN UNLINK",
    2: "EXPIRE EXPIREAT HDEL HEXISTS HGET HMGET LINDEX PEXPIRE RPUSH SADD SET SREM ZREM ZSCORE",
    3: "HINCRBY HSET LRANGE LREM ZADD ZCOUNT ZRANGEBYSCORE ZREMRANGEBYSCORE",
}
"""Ours and Dramatiq's. Redis 8 checks the number of arguments along with the right."""

NEEDED = [
    *(
        [command, *["sparewise:any"] * count]
        for count, commands in _BY_ARGUMENTS.items()
        for command in commands.split()
    ),
    ["EVALSHA", "", "0"],
    ["SCRIPT", "LOAD", ""],
]

_FIRST_DENIED = """
for index, command in ipairs(cjson.decode(ARGV[1])) do
  if not redis.acl_check_cmd then return -1 end
  if not redis.acl_check_cmd(unpack(command)) then return index end
end
return 0"""


def first_denied(commands: list[list[str]]) -> list[Argument]:
    """Make the command that counts to the first that is denied.

    Its reply is 0 if none is, and -1 from Redis 6.2, which cannot tell.
    """
    return ["EVAL", _FIRST_DENIED, 0, json.dumps(commands)]


def right_of(command: list[str]) -> str:
    """Spell a command as an ACL does."""
    return "|".join(command[: 2 if command[0] == "SCRIPT" else 1]).lower()
