-- How a job lies in the store and changes, for both client.lua and tasks.lua.
--
-- A job is a hash. While it is live, a second hash holds its steps, their outputs and their tries.
-- A task is one step, or the planning that follows a round. It is known by the job's id, the job's
-- run (which counts its fresh starts) and its name: "7" for step 7, and "plan:7" for the planning
-- that follows the first seven steps.
--
-- Each change is atomic and safe to repeat, and puts the tasks that must follow it in the outbox,
-- from which a worker sends them to Dramatiq. A task stays in the outbox or on lease until it is
-- done. So no crash and no lost message leaves a job that nobody will take up.

local LIVE = KEYS[1] -- The ids of jobs that are queued or running.
local SIZES = KEYS[2] -- The bytes that jobs hold, by key and in 'total'.
local EXPIRIES = KEYS[3] -- When each key's bytes are free again.
local OUTBOX = KEYS[4] -- The tasks that nobody has begun, and when each was last sent.
local LEASES = KEYS[5] -- The tasks that workers have in hand, and until when.
local WORKERS = KEYS[6] -- The workers, and until when each counts as alive.
local NEWS = KEYS[7] -- A stream that idle workers wait on.

local NEVER_SENT = 0
local OVERHEAD = 600 -- What the server spends on a job or a result beside its text.

local function job_key(id) return 'sparewise:job:' .. id end
local function work_key(id) return 'sparewise:work:' .. id end
local function get(id, field) return redis.call('HGET', job_key(id), field) end
local function set(id, ...) redis.call('HSET', job_key(id), ...) end
local function is_live(id) return redis.call('SISMEMBER', LIVE, id) == 1 end
local function task_id(id, run, task) return id .. ':' .. run .. ':' .. task end

local clock = redis.call('TIME')
local now = clock[1] + clock[2] / 1e6
local now_ms = string.format('%d%03d', clock[1], math.floor(clock[2] / 1000))

local function count_workers() return redis.call('ZCOUNT', WORKERS, now, '+inf') end

-- Bytes ------------------------------------------------------------------------------------------

local function charge(key, bytes)
  redis.call('HINCRBY', SIZES, key, bytes)
  redis.call('HINCRBY', SIZES, 'total', bytes)
end

local function release(key)
  local bytes = redis.call('HGET', SIZES, key)
  if bytes then
    redis.call('HDEL', SIZES, key)
    redis.call('HINCRBY', SIZES, 'total', 0 - bytes)
  end
end

local function keep(key, seconds)
  local expiry = math.max(clock[1] + seconds + 1, tonumber(redis.call('ZSCORE', EXPIRIES, key) or 0))
  redis.call('EXPIREAT', key, expiry)
  redis.call('ZADD', EXPIRIES, expiry, key)
end

local function bytes_held()
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', EXPIRIES, 0, clock[1] - 1, 'LIMIT', 0, 1000)) do
    redis.call('ZREM', EXPIRIES, key)
    release(key)
  end
  return tonumber(redis.call('HGET', SIZES, 'total') or 0)
end

-- Jobs with the same result share it.
local function store_result(key, result)
  if redis.call('GET', key) ~= result then redis.call('SET', key, result, 'KEEPTTL') end
  release(key)
  charge(key, #result + OVERHEAD)
end

-- The outbox -------------------------------------------------------------------------------------

local function wake_workers() redis.call('XADD', NEWS, 'MAXLEN', 1, '*', 'work', 1) end

local function post(id, task)
  local name = task_id(id, get(id, 'run'), task)
  if not redis.call('ZSCORE', LEASES, name) then
    if redis.call('ZADD', OUTBOX, 'NX', NEVER_SENT, name) == 1 then wake_workers() end
  end
end

-- A job has no more steps out than there are workers, and each new one joins the back of the
-- queue. So one job can use every worker, and several jobs take turns.
-- Returns the name of the planning task, if that is what comes next.
local function post_next(id)
  local counts = redis.call('HMGET', job_key(id), 'planned', 'queued', 'saved')
  local planned, queued, saved = tonumber(counts[1]), tonumber(counts[2]), tonumber(counts[3])
  if saved == planned then
    post(id, 'plan:' .. planned)
    return 'plan:' .. planned
  end
  local last = math.min(planned, saved + math.max(1, count_workers()))
  for step = queued, last - 1 do post(id, step) end
  set(id, 'queued', math.max(queued, last))
end

-- Returns the steps that are out, and have no output yet.
local function steps_out(id)
  local steps, step = {}, get(id, 'queued') - 1
  local count = get(id, 'queued') - get(id, 'saved')
  while #steps < count and step >= 0 do
    if redis.call('HEXISTS', work_key(id), 'output:' .. step) == 0 then table.insert(steps, step) end
    step = step - 1
  end
  return steps
end

-- A job's life -----------------------------------------------------------------------------------

local function drop_work(id)
  redis.call('UNLINK', work_key(id))
  release(work_key(id))
end

local function start(id)
  drop_work(id)
  redis.call('HINCRBY', job_key(id), 'run', 1)
  redis.call('HDEL', job_key(id), 'solver')
  set(id, 'done', 0, 'planned', 0, 'queued', 0, 'saved', 0)
  post_next(id)
end

-- Moves the work done to another job. The tasks in hand are lost, and are posted again.
local function hand_over(id, heir)
  local work = work_key(heir)
  if redis.call('EXISTS', work_key(id)) == 0 then return false end
  redis.call('RENAME', work_key(id), work)
  charge(work, redis.call('HGET', SIZES, work_key(id)) or 0)
  for _, field in ipairs({ 'status', 'solver', 'done', 'total', 'planned', 'queued', 'saved' }) do
    set(heir, field, get(id, field))
  end
  redis.call('HINCRBY', job_key(heir), 'run', 1)
  redis.call('HDEL', work, 'tries:plan:' .. get(heir, 'planned'))
  for _, step in ipairs(steps_out(heir)) do
    redis.call('HDEL', work, 'tries:' .. step)
    post(heir, step)
  end
  post_next(heir)
  return true
end

-- `outcome` is the key of the result, or the error.
local function close(id, status, outcome)
  local key, seconds, claim = job_key(id), get(id, 'keep_seconds'), get(id, 'claim')
  drop_work(id) -- First, since a full server lets a script go on once it has deleted.
  redis.call('SREM', LIVE, id)
  redis.call('HDEL', key, 'question', 'twins', 'run', 'planned', 'queued', 'saved')
  set(id, 'status', status, 'finished_at', now_ms)
  if status == 'succeeded' then
    set(id, 'result', outcome, 'done', get(id, 'total'))
    keep(outcome, seconds)
  elseif status == 'failed' then
    set(id, 'error', outcome)
  end
  release(key)
  charge(key, OVERHEAD)
  keep(key, seconds)
  if claim then keep(claim, seconds) end
end

-- Live jobs with the same question are twins. The first does the work, and the others wait for it.
local function finish(id, status, outcome)
  local twins = get(id, 'twins')
  local heir = redis.call('LINDEX', twins, 0) == id and redis.call('LINDEX', twins, 1)
  local has_inherited = heir and status == 'cancelled' and hand_over(id, heir)
  close(id, status, outcome)
  redis.call('LREM', twins, 1, id)
  if status == 'succeeded' then
    for _, twin in ipairs(redis.call('LRANGE', twins, 0, -1)) do
      close(twin, status, outcome)
    end
    redis.call('DEL', twins)
  elseif heir and not has_inherited then
    start(heir)
  end
end

-- Says whether the caller declared every key that `finish` may use.
local function can_finish(id)
  local twins, has_all = get(id, 'twins'), true
  if not has(twins) then return false end
  for _, twin in ipairs(twins and redis.call('LRANGE', twins, 0, -1) or {}) do
    has_all = has(work_key(twin)) and has_all
    has_all = has(job_key(twin)) and has(get(twin, 'claim')) and has_all
  end
  return has_all
end
