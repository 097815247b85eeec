-- Keeps the cache within its bound. The server's own eviction is no use: it would take jobs too.

local ORDER = 'sparewise:cache-order' -- A list of "bytes key", oldest first.
local BYTES = 'sparewise:cache-bytes' -- The sum of those bytes.
local OVERHEAD = 300 -- What the server spends on an entry beside its value.
local SHED_AT_ONCE = 1000

-- The cache can be computed again, so it stays out of the append-only file and waits for no disk.
redis.set_repl(redis.REPL_NONE)

local function failed(reply)
  return type(reply) == 'table' and reply.err ~= nil
end

-- Returns the bytes still held.
local function drop_oldest()
  local oldest = redis.call('LPOP', ORDER)
  if not oldest then
    redis.call('DEL', BYTES)
    return 0
  end
  local bytes, old_key = string.match(oldest, '^(%d+) (.*)$')
  redis.call('UNLINK', old_key)
  return redis.call('DECRBY', BYTES, bytes)
end

local function account(key, bytes, max_bytes)
  redis.call('RPUSH', ORDER, bytes .. ' ' .. key)
  local held = redis.call('INCRBY', BYTES, bytes)
  while held > max_bytes do
    held = drop_oldest()
  end
end

local commands = {}

-- The server's memory may be smaller than the cache's bound. When it is full, leave it to the jobs.
function commands.shed()
  for _ = 1, SHED_AT_ONCE do
    if drop_oldest() == 0 then break end
  end
end

-- Adds an entry, and drops the oldest ones that no longer fit.
function commands.put(key, entry, seconds, max_bytes)
  local reply = redis.pcall('SET', key, entry, 'EX', seconds)
  if failed(reply) then
    commands.shed()
  elseif not pcall(account, key, #entry + OVERHEAD, tonumber(max_bytes)) then
    redis.call('DEL', ORDER, BYTES) -- They are corrupt. What they listed will expire.
  end
  return reply
end

return commands[ARGV[1]](unpack(ARGV, 2))
