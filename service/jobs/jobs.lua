-- Every change to a job. Each is atomic, queues whatever must follow it, and is safe to repeat.
-- So no crash, at any moment, leaves a job that nobody will take up.
--
-- A job is a hash. While it is live, a second hash holds its steps, their outputs and their tries.
-- A task is one step, or the planning that follows a round. Its Dramatiq message holds the job's
-- id, the job's run (which counts its fresh starts) and the task's name: "7" for step 7, and
-- "plan:7" for the planning that follows the first seven steps.

local LIVE = 'sparewise:live-jobs' -- The ids of jobs that are queued or running.
local SIZES = 'sparewise:job-sizes' -- The bytes that jobs hold, by key and in 'total'.
local EXPIRIES = 'sparewise:job-expiries' -- When each key's bytes are free again.
local QUEUE = 'sparewise:queue:tasks' -- These three are Dramatiq's.
local MESSAGES = QUEUE .. '.msgs'
local WORKERS = 'sparewise:queue:__heartbeats__'
local OVERHEAD = 600 -- What the server spends on a job or a result beside its text.

local function job_key(id) return 'sparewise:job:' .. id end
local function work_key(id) return 'sparewise:work:' .. id end
local function get(id, field) return redis.call('HGET', job_key(id), field) end
local function set(id, ...) redis.call('HSET', job_key(id), ...) end
local function is_live(id) return redis.call('SISMEMBER', LIVE, id) == 1 end
local function is_current(id, run) return is_live(id) and get(id, 'run') == run end

local clock = redis.call('TIME')
local now = tonumber(clock[1])
local now_ms = string.format('%d%03d', now, math.floor(clock[2] / 1000))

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
  local expiry = math.max(now + seconds + 1, tonumber(redis.call('ZSCORE', EXPIRIES, key) or 0))
  redis.call('EXPIREAT', key, expiry)
  redis.call('ZADD', EXPIRIES, expiry, key)
end

local function bytes_held()
  for _, key in ipairs(redis.call('ZRANGEBYSCORE', EXPIRIES, 0, now - 1, 'LIMIT', 0, 1000)) do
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

-- The queue --------------------------------------------------------------------------------------

local function enqueue(push, id, task)
  local run = get(id, 'run')
  local name = table.concat({ id, run, task }, ':')
  redis.call('HSET', MESSAGES, name, cjson.encode({
    queue_name = 'tasks',
    actor_name = 'do_task',
    args = { id, run, task },
    kwargs = {},
    options = { redis_message_id = name },
    message_id = name,
    message_timestamp = tonumber(now_ms),
  }))
  redis.call(push, QUEUE, name)
end

-- A job has no more steps out than there are workers, and each new one joins the back of the
-- queue. So one job can use every worker, and several jobs take turns.
local function enqueue_next(id)
  local counts = redis.call('HMGET', job_key(id), 'planned', 'queued', 'saved')
  local planned, queued, saved = tonumber(counts[1]), tonumber(counts[2]), tonumber(counts[3])
  if saved == planned then
    return enqueue('LPUSH', id, 'plan:' .. planned)
  end
  local last = math.min(planned, saved + math.max(1, redis.call('ZCARD', WORKERS)))
  for step = queued, last - 1 do
    enqueue('RPUSH', id, tostring(step))
  end
  set(id, 'queued', math.max(queued, last))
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
  enqueue_next(id)
end

-- Moves the work done to another job. The tasks in hand are lost, and are queued again.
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
  for step = 0, get(heir, 'queued') - 1 do
    if redis.call('HEXISTS', work, 'output:' .. step) == 0 then
      redis.call('HDEL', work, 'tries:' .. step)
      enqueue('RPUSH', heir, tostring(step))
    end
  end
  enqueue_next(heir)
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

local function describe(id)
  local names = { 'format', 'kind', 'status', 'done', 'total', 'created_at', 'finished_at', 'error' }
  local job = { id = id }
  for index, value in ipairs(redis.call('HMGET', job_key(id), unpack(names))) do
    job[names[index]] = value or nil
  end
  local twins, result = get(id, 'twins'), get(id, 'result')
  if twins then
    local first = redis.call('LINDEX', twins, 0)
    job.status, job.done = get(first, 'status'), get(first, 'done')
  elseif result then
    job.result_key, job.result_bytes = result, redis.call('STRLEN', result)
  end
  return cjson.encode(job)
end

-- What the API asks ------------------------------------------------------------------------------

local commands = {}

-- Returns the job, or the reason for refusing it. `text` is its question, or else its result.
function commands.submit(id, options, text)
  local new = cjson.decode(options)
  local earlier = new.claim and redis.call('GET', new.claim)
  if earlier and get(earlier, 'format') then
    return get(earlier, 'fingerprint') == new.fields.fingerprint and describe(earlier) or 'conflict'
  elseif get(id, 'format') then
    return describe(id)
  elseif not new.result_key and redis.call('SCARD', LIVE) >= new.max_live then
    return 'queue_full'
  end
  local is_shared = new.result_key and redis.call('EXISTS', new.result_key) == 1
  if bytes_held() + OVERHEAD + (is_shared and 0 or #text) > new.max_bytes then
    return 'store_full'
  end

  set(id, 'status', 'queued', 'done', 0, 'created_at', now_ms)
  for field, value in pairs(new.fields) do
    set(id, field, value)
  end
  if new.claim then
    redis.call('SET', new.claim, id)
    set(id, 'claim', new.claim)
    charge(new.claim, OVERHEAD)
  end
  if new.result_key then
    store_result(new.result_key, text)
    close(id, 'succeeded', new.result_key)
  else
    set(id, 'question', text, 'twins', new.twins)
    charge(job_key(id), #text + OVERHEAD)
    redis.call('SADD', LIVE, id)
    if redis.call('RPUSH', new.twins, id) == 1 then start(id) end
  end
  return describe(id)
end

function commands.fetch(id, owner)
  return get(id, 'owner') == owner and describe(id)
end

function commands.cancel(id, owner, format)
  if get(id, 'owner') == owner and get(id, 'format') == format and is_live(id) then
    finish(id, 'cancelled')
  end
  return commands.fetch(id, owner)
end

-- What a worker asks -----------------------------------------------------------------------------

local function is_due(id, run, task)
  if not is_current(id, run) then return false end
  local steps_before = string.match(task, '^plan:(%d+)$')
  if steps_before then return get(id, 'planned') == steps_before end
  return redis.call('HEXISTS', work_key(id), 'output:' .. task) == 0
end

-- Returns how often the task has been begun and a step's instruction, or why not to do it.
-- `attempt` tells a new try from this command sent twice.
function commands.begin(id, run, task, format, solver, attempt)
  if (get(id, 'format') or format) ~= format then return 'other_format' end
  if not is_due(id, run, task) then return 'not_due' end
  if (get(id, 'solver') or solver) ~= solver then
    start(id) -- The outputs of two versions of the solvers must not mix.
    return 'not_due'
  end
  set(id, 'status', 'running', 'solver', solver)
  local work = work_key(id)
  local is_new = redis.call('HGET', work, 'attempt:' .. task) ~= attempt
  redis.call('HSET', work, 'attempt:' .. task, attempt)
  local tries = redis.call('HINCRBY', work, 'tries:' .. task, is_new and 1 or 0)
  return { tries, redis.call('HGET', work, 'instruction:' .. task) }
end

-- A worker that was asked to stop has not used up a try.
function commands.give_back(id, run, task)
  if is_due(id, run, task) then redis.call('HINCRBY', work_key(id), 'tries:' .. task, -1) end
end

-- The steps follow in ARGV, each as its size and its instruction.
function commands.add_round(id, run, task, total)
  if not is_due(id, run, task) then return end
  local step, work, bytes = tonumber(get(id, 'planned')), work_key(id), 0
  for at = 6, #ARGV, 2 do
    redis.call('HSET', work, 'size:' .. step, ARGV[at], 'instruction:' .. step, ARGV[at + 1])
    step, bytes = step + 1, bytes + #ARGV[at + 1]
  end
  charge(work, bytes)
  set(id, 'planned', step, 'total', total)
  enqueue_next(id)
end

function commands.save_output(id, run, task, output)
  if not is_due(id, run, task) then return end
  local work = work_key(id)
  redis.call('HSET', work, 'output:' .. task, output)
  charge(work, #output)
  redis.call('HINCRBY', job_key(id), 'done', redis.call('HGET', work, 'size:' .. task))
  redis.call('HINCRBY', job_key(id), 'saved', 1)
  enqueue_next(id)
end

function commands.succeed(id, run, task, result_key, result)
  if not is_due(id, run, task) then return end
  store_result(result_key, result)
  finish(id, 'succeeded', result_key)
end

function commands.fail(id, run, task, error)
  if is_due(id, run, task) then finish(id, 'failed', error) end
end

return commands[ARGV[1]](unpack(ARGV, 2, math.min(#ARGV, 7)))
