-- Keeps the cache within its bound. The server's own eviction is no use: it would take jobs too.

local ORDER = KEYS[1] -- A list of "bytes key", oldest first.
local BYTES = KEYS[2] -- The sum of those bytes.
local OVERHEAD = 300 -- What the server spends on an entry beside its value.
local AT_ONCE = 1000 -- The entries that are read in one call, or shed for a job.
local REFILL = 0.99 -- A full cache is cut to this share of its bound, so that few puts need to.

-- The cache can be computed again, so its changes go to no replica and wait for no disk.
redis.set_repl(redis.REPL_NONE)

-- Returns the keys and the bytes of the oldest entries, until there are enough of either.
local function oldest(enough_bytes, enough_keys)
  local keys, bytes = {}, 0
  repeat
    local entries = redis.call('LRANGE', ORDER, #keys, #keys + AT_ONCE - 1)
    for _, entry in ipairs(entries) do
      if bytes >= enough_bytes or #keys >= enough_keys then return keys, bytes end
      local size, key = string.match(entry, '^(%d+) (.*)$')
      keys[#keys + 1], bytes = key, bytes + size
    end
  until #entries == 0
  return keys, bytes
end

local function drop(keys, bytes)
  local has_all = true
  for _, key in ipairs(keys) do has_all = has(key) and has_all end
  if not has_all then return end
  redis.call('LTRIM', ORDER, #keys, -1) -- First: a full server lets a script go on once it deletes.
  for _, key in ipairs(keys) do redis.call('UNLINK', key) end
  if redis.call('EXISTS', ORDER) == 1 then
    redis.call('DECRBY', BYTES, bytes)
  else
    redis.call('DEL', BYTES)
  end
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
