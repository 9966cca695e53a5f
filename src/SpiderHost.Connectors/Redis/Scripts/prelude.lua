-- Stands before each of a job's scripts. KEYS[1] is the job's "meta" key, and every other key has the same hash tag.
local prefix = string.sub(KEYS[1], 1, -5)
local function key(name) return prefix .. name end
local call = redis.call

local cursor = 0
local function text() cursor = cursor + 1; return ARGV[cursor] end
local function number() return tonumber(text()) end
local function flag() return text() == '1' end

local meta, leases, GROUP = KEYS[1], key('hand'), 'workers'
local job, worker = text(), text()
if job ~= '' and call('HGET', meta, 'id') ~= job then
  return redis.error_reply('GONE the job is no longer in Redis; it was deleted, or Redis restarted without its append-only file')
end

local function now()
  local time = call('TIME')
  return time[1] * 1000 + time[2] / 1000
end

local function whole(value) return string.format('%.0f', value) end

local function isAlive(other)
  return (tonumber(call('ZSCORE', key('workers'), other)) or 0) > now()
end

-- Counters change many times in a script, so each is written once, at its end.
local pending = {}
local function count(hash, field, by)
  pending[hash] = pending[hash] or {}
  pending[hash][field] = (pending[hash][field] or 0) + by
end
local function writeCounts()
  for hash, fields in pairs(pending) do
    for field, by in pairs(fields) do
      if by ~= 0 then redis.pcall('HINCRBY', key(hash), field, whole(by)) end
    end
  end
end

-- Among a host's requests the lowest rank goes first, and then the lowest id: ids are padded, so that they sort as text.
local listed = {}
local function enqueue(page, host, rank)
  call('ZADD', key('queue:' .. host), rank, page)
  if not listed[host] then call('ZADD', key('hosts'), 'NX', 0, host) end
  listed[host] = true
  count('meta', 'waiting', 1)
end

local function enqueueAgain(page)
  enqueue(page, string.match(call('HGET', key('requests'), page), '^(%S*) (%S+) '))
end

local function endLease(entry)
  call('XACK', leases, GROUP, entry)
  call('XDEL', leases, entry)
end

local function addItem(kind, json)
  call('XADD', key('items'), whole(call('HINCRBY', meta, 'items', 1)) .. '-0', 'type', kind, 'item', json)
  count('stats', 'item_scraped_count', 1)
end

-- Held items are those of a page that is unfinished or failed. What a failed page has given already is not given again.
local function releaseHeld(page, remembers)
  local held, released, fresh = call('LRANGE', key('held:' .. page), 0, -1), key('released:' .. page), {}
  for index = 1, #held, 2 do
    if call('SISMEMBER', released, held[index + 1]) == 0 then
      addItem(held[index], held[index + 1])
      fresh[#fresh + 1] = held[index + 1]
    end
  end
  call('UNLINK', key('held:' .. page))
  for _, json in ipairs(remembers and fresh or {}) do call('SADD', released, json) end
end

-- What a worker must learn: the counts, and the State, shared records and marks that are new since it last asked.
local function news()
  writeCounts()
  local changesAfter, marksFrom, wantsStats, changes = text(), number(), flag(), {}
  local changed = call('ZRANGE', key('changed'), '(' .. changesAfter, '+inf', 'BYSCORE', 'LIMIT', 0, 1000, 'WITHSCORES')
  for index = 1, #changed, 2 do
    local hash, name = string.match(changed[index], '^(%S+) (.*)$')
    changes[#changes + 1] = { changed[index + 1], hash, name, call('HGET', key(hash), name) }
  end
  return {
    call('HMGET', meta, 'waiting', 'unfinished', 'items'),
    changes,
    call('LRANGE', key('marks'), marksFrom, marksFrom + 999),
    wantsStats and call('HGETALL', key('stats')) or {},
  }
end
