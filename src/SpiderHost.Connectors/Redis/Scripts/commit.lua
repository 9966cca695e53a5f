-- Stores a worker's finished pages. Every argument is read whether or not it is used, so that the next is found.
ensureJobIsWhole()

-- A commit whose reply was lost is sent again under the same number.
local sequence = number()
local isFresh = sequence > (tonumber(call('HGET', key('commits'), worker)) or 0)
if isFresh then call('HSET', key('commits'), worker, sequence) end

local function list(read)
  local values = {}
  for index = 1, number() do values[index] = read() end
  return values
end
local function pair() return { text(), text() } end

-- A write that is refused still counts as a change, so that its worker learns the true value.
local function write(changes, isAccepted)
  for _, change in ipairs(changes) do
    local hash, name, how, value = key(change[1]), change[2], change[3], change[4]
    if isAccepted and how == 'delete' then call('HDEL', hash, name)
    elseif isAccepted and (how == 'set' or (type(redis.pcall('HINCRBY', hash, name, value)) == 'table'
        and type(redis.pcall('HINCRBYFLOAT', hash, name, value)) == 'table')) then
      call('HSET', hash, name, value)
    end
    call('ZADD', key('changed'), call('HINCRBY', meta, 'changes', 1), change[1] .. ' ' .. name)
  end
end
local function change() return { text(), text(), text(), text() } end

local function readResult()
  return {
    page = text(), entry = text(), deaths = number(), isFirst = flag(), isLast = flag(), finished = list(text),
    requests = list(function() return { key = text(), host = text(), rank = text(), data = text() } end),
    marks = list(text), state = list(change), items = list(pair),
    kind = text(), failure = text(), threw = flag(), mayRunAgain = flag(), keepsEarlier = flag(),
    kept = text(), visits = text(), request = text(),
  }
end

-- A worker that was only slow has lost its request by now, and must not commit it a second time.
local function isOwn(result)
  if result.kind == 'LateFailure' then return true end
  local entry = result.page ~= '' and call('XPENDING', leases, GROUP, result.entry, result.entry, 1, worker)[1]
  return result.page == '' or (entry and entry[4] == result.deaths + 1)
end

local function addRequests(requests)
  local queued = {}
  for index, request in ipairs(requests) do
    queued[index] = request.key == '' and 1 or call('SADD', key('seen'), request.key)
    count('stats', queued[index] == 1 and 'scheduler/enqueued' or 'dupefilter/filtered', 1)
    if queued[index] == 1 then
      local page = string.format('%015.0f', call('HINCRBY', meta, 'lastPage', 1))
      call('HSET', key('requests'), page, request.host .. ' ' .. request.rank .. ' ' .. request.data)
      enqueue(page, request.host, request.rank)
      count('meta', 'unfinished', 1)
    end
  end
  return table.concat(queued)
end

local function addItems(result)
  local page, isReady = result.page, result.page == '' or (result.isLast and not result.threw)
  if result.keepsEarlier and call('HEXISTS', key('readings'), page) == 1 then return end
  local isPartial = result.failure ~= '' and failureCount(result.failure) > 0
  local mayRunAgain = result.mayRunAgain or result.failure ~= ''
  if isReady and call('SISMEMBER', key('holding'), page) == 0 then
    return publish(page, result.items, isPartial, mayRunAgain)
  end
  if result.isFirst then
    call('UNLINK', key('held:' .. page))
    call('SREM', key('holding'), page)
  end
  if call('SISMEMBER', key('holding'), page) ~= call('EXISTS', key('held:' .. page)) then lost('items') end
  for _, item in ipairs(result.items) do call('RPUSH', key('held:' .. page), item[1], item[2]) end
  if #result.items > 0 then call('SADD', key('holding'), page) end
  if isReady then releaseHeld(page, isPartial, mayRunAgain) end
end

local function addFailures(result)
  call('HSET', key('failures'), result.page, result.failure)
  count('stats', 'failure/count', failureCount(result.failure))
end

local maxKept = number()
local function finish(result)
  local page, freed = result.page, call('HSTRLEN', key('kept'), result.page)
  if freed > 0 then
    call('HDEL', key('kept'), page)
    call('HINCRBY', meta, 'keptBytes', -freed)
  end
  if result.failure == '' then call('HDEL', key('requests'), page) else addFailures(result) end
  if result.kept ~= '' and (tonumber(call('HGET', meta, 'keptBytes')) or 0) + #result.kept <= maxKept then
    call('HSET', key('kept'), page, result.kept)
    call('HINCRBY', meta, 'keptBytes', #result.kept)
  end
  endLease(result.entry)
  count('meta', 'unfinished', -1)
  count('stats', 'scheduler/dequeued', 1)
end

-- Gives a digit for each of the page's requests, 1 if it was queued, or false if the page was not taken.
local function apply(result)
  if not isFresh or not isOwn(result) then return write(result.state, false) or false end

  -- Another worker's request may have been redirected to the same page.
  local isRepeat = #result.finished > 0 and call('SADD', key('seen'), result.finished[2]) == 0
  if isRepeat then
    result.isFirst, result.requests, result.items = true, {}, {}
    count('stats', 'dupefilter/filtered', 1)
  elseif #result.finished > 0 then
    call('SADD', key('seen'), result.finished[1])
  end
  for _, mark in ipairs(result.marks) do
    if call('SADD', key('seen'), mark) == 1 then call('RPUSH', key('marks'), mark) end
  end
  write(result.state, not isRepeat)
  if result.visits ~= '' then call('RPUSH', key('details'), result.visits) end
  if result.kind == 'Deferred' then
    enqueueAgain(result.page)
    endLease(result.entry)
    return ''
  elseif result.kind == 'LateFailure' then
    call('HSET', key('requests'), result.page, result.request)
    addFailures(result)
    return ''
  end
  addItems(result)
  local queued = addRequests(result.requests)
  if result.isLast and result.page ~= '' then finish(result) end
  return not isRepeat and queued
end

local set, raised, added, fillRates, changes = list(pair), list(pair), list(pair), text(), list(change)
for _, each in ipairs(isFresh and set or {}) do call('HSET', key('stats'), each[1], each[2]) end
for _, each in ipairs(raised) do
  local old = tonumber(call('HGET', key('stats'), each[1]))
  if not old or old < tonumber(each[2]) then call('HSET', key('stats'), each[1], each[2]) end
end
for _, each in ipairs(isFresh and added or {}) do count('stats', each[1], tonumber(each[2])) end
if fillRates ~= '' then call('HSET', key('fillRates'), worker, fillRates) end
write(changes, isFresh)

local outcomes = list(function() return apply(readResult()) end)
if #outcomes > 0 then call('HSET', meta, 'seen', call('SCARD', key('seen'))) end
return { news(), outcomes }
