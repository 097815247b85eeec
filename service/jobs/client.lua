-- What the API asks.

function commands.bytes_held()
  for _, name in ipairs(redis.call('ZRANGEBYSCORE', EXPIRIES, 0, clock[1] - 1, 'LIMIT', 0, 1000)) do
    redis.call('ZREM', EXPIRIES, name)
    release(name)
  end
  return (get(SIZES, 'total') or 0) + OVERHEAD -- With one job more.
end

-- `text` is the job's question, or else its result.
function commands.submit(job_id, options, text)
  local new, job = cjson.decode(options), key('job', job_id)
  local earlier = new.claim and redis.call('GET', new.claim) or get(job, 'format') and job_id
  if not has(earlier and key('job', earlier)) then return end
  if earlier and get(key('job', earlier), 'format') then return { 'earlier', earlier } end
  if new.id and redis.call('SCARD', LIVE) >= new.max_live then return 'queue_full' end
  local is_shared = redis.call('EXISTS', new.result or key('computation', new.id)) == 1
  if commands.bytes_held() + (is_shared and 0 or #text) > new.max_bytes then return 'store_full' end
  redis.call('HSET', job, 'created_at', now_ms, unpack(new.job))
  charge(job, OVERHEAD)
  if new.claim and redis.call('SET', new.claim, job_id) then charge(new.claim, OVERHEAD) end
  if new.result then
    store_result(new.result, text)
    close(job_id, 'succeeded', new.result)
    return { 'finished', job_id, now_ms }
  end
  redis.call('SADD', LIVE, job_id)
  redis.call('RPUSH', key('twins', new.id), job_id)
  if is_shared then return { 'queued', job_id } end
  redis.call('HSET', key('computation', new.id), 'question', text, unpack(new.computation))
  charge(key('computation', new.id), #text)
  return { 'queued', job_id, start(new.id, job_id) }
end

function commands.cancel(job_id, id)
  if get(key('job', job_id), 'twins') then leave(id, job_id, 'cancelled') end
end

-- In format 1, the first of some twins held their question and their steps. This gives them a
-- computation. Those steps came from other solvers, so the work starts again.
function commands.upgrade(_, id, format)
  local first, computation = redis.call('LINDEX', key('twins', id), 0), key('computation', id)
  if not first or get(computation, 'run') then return end
  if not (has(key('job', first)) and has(key('work', first))) then return end
  drop(key('work', first))
  redis.call('HSET', computation, 'format', format, 'solver', 'earlier', 'short_until', 0)
  redis.call('ZADD', TASKS, 0, start(id, first)) -- Overdue, so that the next sweep sends it.
  for _, field in ipairs({ 'kind', 'owner', 'question', 'status', 'done', 'total' }) do
    redis.call('HSET', computation, field, get(key('job', first), field))
  end
end
