-- Keeps the cache within its bound. The server's own eviction is no use: it would take jobs too.

local ORDER = KEYS[1] -- A list of "bytes key", oldest first.
local BYTES = KEYS[2] -- The sum of those bytes.
local OVERHEAD = 300 -- What the server spends on an entry beside its value.
local AT_ONCE = 1000 -- The entries that are read in one call, or shed for a job.
local REFILL = 0.99 -- A full cache is cut to this share of its bound, so that few puts need to.

-- The cache can be computed again, so its changes go to no replica and wait for no disk.
redis.set_repl(redis.REPL_NONE)

-- Returns the oldest entries, until they have enough bytes or are enough in number.
local function oldest(enough_bytes, enough_entries)
  local entries, bytes = {}, 0
  repeat
    local lines = redis.call('LRANGE', ORDER, #entries, #entries + AT_ONCE - 1)
    for _, line in ipairs(lines) do
      if bytes >= enough_bytes or #entries >= enough_entries then return entries end
      local size, key = string.match(line, '^(%d+) (.*)$')
      entries[#entries + 1], bytes = { key = key, bytes = size }, bytes + size
    end
  until #lines == 0
  return entries
end

-- Drops the oldest entries if the first is declared, and otherwise asks for them. It stops at one
-- that is not, since under load there are always more by the time that the caller is back.
local function drop(entries)
  if entries[1] and not declared[entries[1].key] then
    for _, entry in ipairs(entries) do has(entry.key) end
    return
  end
  for _, entry in ipairs(entries) do
    if not declared[entry.key] then return end
    redis.call('LPOP', ORDER) -- First, since a full server lets a script go on once it has deleted.
    redis.call('UNLINK', entry.key)
    redis.call('DECRBY', BYTES, entry.bytes)
  end
  if redis.call('EXISTS', ORDER) == 0 then redis.call('DEL', BYTES) end
end

local function account(key, added, max_bytes)
  if added > 0 then redis.call('RPUSH', ORDER, added .. ' ' .. key) end
  local held = redis.call('INCRBY', BYTES, added)
  if held > max_bytes then drop(oldest(held - REFILL * max_bytes, math.huge)) end
end

-- The server's memory may be smaller than the cache's bound. When it is full, leave it to the jobs.
function commands.shed()
  drop(oldest(math.huge, AT_ONCE))
end

-- Adds an entry, and drops the oldest ones that no longer fit.
function commands.put(key, entry, seconds, max_bytes)
  local added = redis.pcall('GET', key) == entry and 0 or #entry + OVERHEAD
  local reply = redis.pcall('SET', key, entry, 'EX', seconds)
  if reply.err then
    if string.find(reply.err, 'maxmemory') then commands.shed() end
  elseif not pcall(account, key, added, tonumber(max_bytes)) then
    redis.call('DEL', ORDER, BYTES) -- They are corrupt. What they listed will expire.
  end
  return reply
end
