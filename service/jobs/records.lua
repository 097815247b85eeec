-- What client.lua and actors.lua share. records.py explains the keys. Each command is atomic and
-- safe to repeat, and returns the tasks that it has made due, for its caller to send.

local LIVE, SIZES, EXPIRIES, TASKS, WORKERS = unpack(KEYS, 1, 5)
local OVERHEAD = 600 -- What the server spends on a job or a result beside its text.

local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local now_ms = string.format('%d%03d', clock[1], math.floor(clock[2] / 1000))

local function key(kind, id) return 'sparewise:' .. kind .. ':' .. id end
local function get(hash, field) return redis.call('HGET', hash, field) end

local function charge(name, bytes)
  redis.call('HINCRBY', SIZES, name, bytes)
  redis.call('HINCRBY', SIZES, 'total', bytes)
end

local function release(name)
  local bytes = get(SIZES, name)
  if redis.call('HDEL', SIZES, name) == 1 then redis.call('HINCRBY', SIZES, 'total', 0 - bytes) end
end

local function drop(name)
  redis.call('UNLINK', name)
  release(name)
end

local function keep(name, seconds)
  redis.call('ZADD', EXPIRIES, 'GT', clock[1] + seconds + 1, name)
  redis.call('EXPIREAT', name, redis.call('ZSCORE', EXPIRIES, name))
end

local function store_result(name, result)
  if redis.call('GET', name) ~= result then redis.call('SET', name, result, 'KEEPTTL') end
  charge(name, #result + OVERHEAD - (get(SIZES, name) or 0))
end

local function make_due(id, task)
  local name = id .. ':' .. get(key('computation', id), 'run') .. ':' .. task
  redis.call('ZADD', TASKS, now, name)
  return name
end

local function start(id, run)
  drop(key('steps', id))
  local computation = key('computation', id)
  redis.call('HSET', computation, 'run', run, 'done', 0, 'planned', 0, 'sent', 0, 'saved', 0)
  return make_due(id, 'plan:0')
end

-- Ends a job. `outcome` is the key of its result, or its error.
local function close(job_id, status, outcome)
  local job = key('job', job_id)
  local seconds, claim = get(job, 'keep_seconds'), get(job, 'claim')
  redis.call('SREM', LIVE, job_id)
  redis.call('HDEL', job, 'twins', 'question')
  redis.call('HSET', job, 'status', status, 'finished_at', now_ms)
  if outcome then redis.call('HSET', job, status == 'failed' and 'error' or 'result', outcome) end
  if status == 'succeeded' then
    redis.call('HSET', job, 'done', get(job, 'total'))
    keep(outcome, seconds)
  end
  charge(job, OVERHEAD - (get(SIZES, job) or 0))
  keep(job, seconds)
  if claim then keep(claim, seconds) end
end

-- Ends a job that waits for a computation, and the computation with the last such job.
local function leave(id, job_id, status, outcome)
  local done, total = unpack(redis.call('HMGET', key('computation', id), 'done', 'total'))
  redis.call('LREM', key('twins', id), 1, job_id) -- First, since a full server then goes on.
  redis.call('HSET', key('job', job_id), 'done', done, 'total', total)
  close(job_id, status, outcome)
  if redis.call('EXISTS', key('twins', id)) == 1 then return end
  drop(key('computation', id))
  drop(key('steps', id))
end
