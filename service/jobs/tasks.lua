-- What a worker asks.

local MOST_SENT_AT_ONCE = 1000
local RENEWAL = 0.8 -- A lease is renewed, which is a write, once only this share of it is left.

local function is_due(id, run, task)
  if not is_live(id) or get(id, 'run') ~= run then return false end
  local steps_before = string.match(task, '^plan:(%d+)$')
  if steps_before then return get(id, 'planned') == steps_before end
  -- After a failover, a worker may hold a step that the new primary has not heard of yet.
  if tonumber(task) >= tonumber(get(id, 'queued')) then return false end
  return redis.call('HEXISTS', work_key(id), 'output:' .. task) == 0
end

local function is_held_by(id, task, attempt)
  return redis.call('HGET', work_key(id), 'attempt:' .. task) == attempt
end

local function lease_left(name) return (redis.call('ZSCORE', LEASES, name) or 0) - now end

local function lease(name, seconds)
  redis.call('ZADD', LEASES, now + seconds, name)
  redis.call('ZREM', OUTBOX, name)
end

local function forget(name)
  redis.call('ZREM', LEASES, name)
  redis.call('ZREM', OUTBOX, name)
end

-- Workers and the outbox -------------------------------------------------------------------------

function commands.stay_alive(worker, seconds)
  redis.call('ZADD', WORKERS, now + seconds, worker)
  redis.call('ZREMRANGEBYSCORE', WORKERS, 0, now)
end

commands.wake_workers = wake_workers

-- Returns the tasks to send: new ones, those whose worker has fallen silent, and those that nobody
-- has begun `overdue` seconds after they were sent.
function commands.take_unsent(overdue)
  for _, name in ipairs(redis.call('ZRANGEBYSCORE', LEASES, 0, now)) do
    redis.call('ZADD', OUTBOX, NEVER_SENT, name)
    redis.call('ZREM', LEASES, name)
  end
  local latest = math.max(NEVER_SENT, now - overdue)
  local names = redis.call('ZRANGEBYSCORE', OUTBOX, NEVER_SENT, latest, 'LIMIT', 0, MOST_SENT_AT_ONCE)
  for _, name in ipairs(names) do redis.call('ZADD', OUTBOX, now, name) end
  return names
end

-- Posts whatever a job is waiting for. Release 0.1.0 kept no outbox.
function commands.adopt(id, format)
  if get(id, 'format') ~= format or not get(id, 'run') then return end
  for _, step in ipairs(steps_out(id)) do post(id, step) end
  post_next(id)
end

-- One task ---------------------------------------------------------------------------------------

-- Leases a task, and returns how often it has been begun and a step's instruction, or else nothing.
-- `attempt` tells a new try from this command sent twice.
function commands.begin(id, run, task, attempt, seconds, format, solver)
  local name, work = task_id(id, run, task), work_key(id)
  if (get(id, 'format') or format) ~= format then
    redis.call('ZADD', OUTBOX, now, name) -- It is sent again later, for a later release to take.
    return
  end
  if not is_due(id, run, task) then return forget(name) end
  local is_repeat = is_held_by(id, task, attempt)
  if not is_repeat and lease_left(name) > 0 then return end
  if not can_finish(id) then return end -- Asked now, so that a large result is sent only once.
  if (get(id, 'solver') or solver) ~= solver then
    start(id) -- The outputs of two versions of the solvers must not mix.
    return forget(name)
  end
  set(id, 'status', 'running', 'solver', solver)
  lease(name, seconds)
  redis.call('HSET', work, 'attempt:' .. task, attempt)
  local tries = redis.call('HINCRBY', work, 'tries:' .. task, is_repeat and 0 or 1)
  return { tries, redis.call('HGET', work, 'instruction:' .. task) }
end

-- Returns 1 if the task is still wanted, else 0.
function commands.renew(id, run, task, attempt, seconds)
  local name = task_id(id, run, task)
  if not is_due(id, run, task) then
    forget(name)
    return 0
  end
  if is_held_by(id, task, attempt) and lease_left(name) < RENEWAL * seconds then
    lease(name, seconds)
  end
  return 1
end

-- Makes a command that ends a task. It changes nothing if the task is done or no longer wanted.
local function ending(change)
  return function(id, run, task, ...)
    local reply
    if is_due(id, run, task) then
      if not can_finish(id) then return end
      reply = change(id, task, ...)
    end
    forget(task_id(id, run, task))
    return reply
  end
end

-- The steps follow in ARGV, each as its size and its instruction.
commands.add_round = ending(function(id, _, total)
  local step, work, bytes = tonumber(get(id, 'planned')), work_key(id), 0
  for at = 6, #ARGV, 2 do
    redis.call('HSET', work, 'size:' .. step, ARGV[at], 'instruction:' .. step, ARGV[at + 1])
    step, bytes = step + 1, bytes + #ARGV[at + 1]
  end
  charge(work, bytes)
  set(id, 'planned', step, 'total', total)
  post_next(id)
end)

-- Returns the name of the planning task, if this was the last step of its round.
commands.save_output = ending(function(id, step, output)
  local work = work_key(id)
  redis.call('HSET', work, 'output:' .. step, output)
  charge(work, #output)
  redis.call('HINCRBY', job_key(id), 'done', redis.call('HGET', work, 'size:' .. step))
  redis.call('HINCRBY', job_key(id), 'saved', 1)
  return post_next(id)
end)

commands.succeed = ending(function(id, _, result_key, result)
  store_result(result_key, result)
  finish(id, 'succeeded', result_key)
end)

commands.fail = ending(function(id, _, error) finish(id, 'failed', error) end)

-- A worker that was asked to stop has not used up a try.
function commands.give_back(id, run, task, attempt)
  if not (is_due(id, run, task) and is_held_by(id, task, attempt)) then return end
  forget(task_id(id, run, task))
  redis.call('HDEL', work_key(id), 'attempt:' .. task)
  redis.call('HINCRBY', work_key(id), 'tries:' .. task, -1)
  post(id, task)
end
