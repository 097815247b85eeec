-- What the API asks.

local function can_see_first(twins)
  if not has(twins) then return false end
  local first = twins and redis.call('LINDEX', twins, 0)
  return has(first and job_key(first))
end

local function describe(id)
  local twins, result = get(id, 'twins'), get(id, 'result')
  if not (can_see_first(twins) and has(result)) then return end
  local names = { 'format', 'kind', 'status', 'done', 'total', 'created_at', 'finished_at', 'error' }
  local job = { id = id }
  for index, value in ipairs(redis.call('HMGET', job_key(id), unpack(names))) do
    job[names[index]] = value or nil
  end
  if twins then
    local first = redis.call('LINDEX', twins, 0)
    job.status, job.done, job.total = get(first, 'status'), get(first, 'done'), get(first, 'total')
  elseif result then
    job.result_key, job.result_bytes = result, redis.call('STRLEN', result)
  end
  return cjson.encode(job)
end

-- Returns the job, or the reason for refusing it. `text` is its question, or else its result.
function commands.submit(id, options, text)
  local new = cjson.decode(options)
  local earlier = new.claim and redis.call('GET', new.claim)
  if not has(earlier and job_key(earlier)) then
    return
  elseif get(id, 'format') then
    return describe(id)
  elseif earlier and get(earlier, 'format') then
    if get(earlier, 'fingerprint') ~= new.fields.fingerprint then return 'conflict' end
    return describe(earlier)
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
  -- A replica may lag, and deny that a job exists. It refuses this write, which changes nothing.
  local reply = redis.pcall('ZREM', LEASES, '')
  if type(reply) == 'table' and string.find(reply.err, 'READONLY') then return reply end
  return get(id, 'owner') == owner and describe(id)
end

function commands.cancel(id, owner, format)
  if get(id, 'owner') == owner and get(id, 'format') == format and is_live(id) then
    if not can_finish(id) then return end
    finish(id, 'cancelled')
  end
  return commands.fetch(id, owner)
end

-- Fails as a new job would, and leaves no trace. Otherwise returns the numbers of workers and of
-- live jobs, and the bytes held with one job more. `needed` lists the commands that jobs use.
function commands.check(id, needed)
  local key = job_key(id)
  local examples = {
    EVAL = { 'EVAL', '', 0 },
    ['SCRIPT|LOAD'] = { 'SCRIPT', 'LOAD', '' },
    XREAD = { 'XREAD', 'STREAMS', key, 0 },
  }
  for command in string.gmatch(redis.acl_check_cmd and needed or '', '%S+') do
    if not redis.acl_check_cmd(unpack(examples[command] or { command, key, key, key, key })) then
      local refusal = "NOPERM this user has no permissions to run the '%s' command"
      return redis.error_reply(string.format(refusal, string.lower(command)))
    end
  end
  redis.set_repl(redis.REPL_NONE)
  set(id, 'status', 'queued')
  redis.call('DEL', key)
  redis.set_repl(redis.REPL_ALL)
  return { count_workers(), redis.call('SCARD', LIVE), bytes_held() + OVERHEAD }
end
