-- What a worker asks about one task. Nothing changes if the task is done or no longer wanted.

local id, run, task = unpack(ARGV, 2, 4)
local computation, steps = key('computation', id), key('steps', id)

local function if_due(change, ends_task)
  return function(_, _, _, ...)
    local name = table.concat({ id, run, task }, ':')
    local is_due = get(computation, 'run') == run and redis.call('ZSCORE', TASKS, name)
    local reply = is_due and change(...)
    if not is_due or ends_task and reply then redis.call('ZREM', TASKS, name) end
    return reply
  end
end

-- A computation has no more steps out than there are workers, so it never fills a queue.
local function next_tasks()
  local planned, sent, saved = unpack(redis.call('HMGET', computation, 'planned', 'sent', 'saved'))
  if saved == planned then return { make_due(id, 'plan:' .. planned) } end
  local tasks, workers = {}, math.max(1, redis.call('ZCOUNT', WORKERS, now, '+inf'))
  for step = sent, math.min(planned, saved + workers) - 1 do
    table.insert(tasks, make_due(id, step))
  end
  redis.call('HINCRBY', computation, 'sent', #tasks)
  return tasks
end

commands.begin = if_due(function(format, solver, new_run)
  if get(computation, 'format') ~= format then return end
  local last_solver = get(computation, 'solver') or solver
  redis.call('HSET', computation, 'status', 'running', 'solver', solver)
  if last_solver ~= solver then return { 'restarted', start(id, new_run) } end
  return { 'begun', get(steps, 'instruction:' .. task) }
end)

commands.add_round = if_due(function(total) -- Each step's size and instruction follow in ARGV.
  for at = 6, #ARGV, 2 do
    local step = redis.call('HINCRBY', computation, 'planned', 1) - 1
    redis.call('HSET', steps, 'size:' .. step, ARGV[at], 'instruction:' .. step, ARGV[at + 1])
    charge(steps, #ARGV[at + 1])
  end
  redis.call('HSET', computation, 'total', total)
  return next_tasks()
end, true)

commands.save_output = if_due(function(output)
  redis.call('HSET', steps, 'output:' .. task, output)
  charge(steps, #output)
  redis.call('HINCRBY', computation, 'done', get(steps, 'size:' .. task))
  redis.call('HINCRBY', computation, 'saved', 1)
  return next_tasks()
end, true)

-- With no `status`, this only asks for its keys, so that a large result is then sent just once.
commands.finish = if_due(function(status, outcome, result)
  local jobs, has_all = redis.call('LRANGE', key('twins', id), 0, -1), true
  for _, job_id in ipairs(jobs) do
    has_all = has(key('job', job_id)) and has(get(key('job', job_id), 'claim')) and has_all
  end
  if not (has_all and status) then return end
  if result then store_result(outcome, result) end
  for _, job_id in ipairs(jobs) do leave(id, job_id, status, outcome) end
  return jobs
end, true)
