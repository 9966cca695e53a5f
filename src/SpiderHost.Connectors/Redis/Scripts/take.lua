-- Hands requests to a worker: first those of dead workers, and then the best of each host in turn.
ensureJobIsWhole()
local wanted, perHost, lease, reclaims, takesSuspect = number(), number(), text(), flag(), flag()
local skipped, skippedCount = {}, number()
for _ = 1, skippedCount do skipped[text()] = true end

local taken = {}
local function give(entry, page, deaths)
  taken[#taken + 1] = { entry, page, deaths, call('HGET', key('requests'), page), call('HEXISTS', key('kept'), page) }
end

-- After two deaths a request is a suspect. A worker runs one at a time, so that a third death tells which it was.
for _, idle in ipairs(reclaims and call('XPENDING', leases, GROUP, 'IDLE', lease, '-', '+', 10000) or {}) do
  local entry, deaths = idle[1], idle[4]
  if #taken < wanted and (deaths ~= 2 or takesSuspect) then
    takesSuspect = takesSuspect and deaths ~= 2
    give(entry, call('XCLAIM', leases, GROUP, worker, lease, entry)[1][2][2], deaths)
  end
end

local added = 0
for _, host in ipairs(call('ZRANGE', key('hosts'), 0, skippedCount + wanted - 1)) do
  if not skipped[host] and #taken + added < wanted then
    local queue = key('queue:' .. host)
    if call('EXISTS', queue) == 0 then lost('requests') end
    local best = call('ZPOPMIN', queue, math.min(perHost, wanted - #taken - added))
    for index = 1, #best, 2 do call('XADD', leases, '*', 'page', best[index]) end
    added = added + #best / 2
    if call('EXISTS', queue) == 1 then call('ZADD', key('hosts'), whole(now()), host) else call('ZREM', key('hosts'), host) end
  end
end
if added > 0 then
  count('meta', 'waiting', -added)
  for _, entry in ipairs(call('XREADGROUP', 'GROUP', GROUP, worker, 'STREAMS', leases, '>')[1][2]) do give(entry[1], entry[2][2], 0) end
end
return { news(), taken }
