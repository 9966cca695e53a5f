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
  return redis.error_reply('GONE the job is no longer in Redis; it was deleted or evicted, or Redis restarted without its append-only file')
end

local function now()
  local time = call('TIME')
  return time[1] * 1000 + time[2] / 1000
end

local function whole(value) return string.format('%.0f', value) end

local function counter(name) return tonumber(call('HGET', meta, name)) or 0 end

-- A full Redis may evict any key, and a later write would make that key anew as if nothing had happened.
local function lost(what) error('LOST(' .. what .. ')') end

local function ensureItemsAreWhole()
  if call('XLEN', key('items')) < counter('items') or call('ZCARD', key('removed')) < counter('removals') then lost('items') end
end

local function ensureJobIsWhole()
  ensureItemsAreWhole()
  if call('EXISTS', key('records'), leases) < 2 then lost('records') end
  if call('SCARD', key('seen')) < counter('seen') then lost('duplicate filter') end
  if call('HLEN', key('requests')) < counter('unfinished') then lost('requests') end
  if counter('lastPage') > 0 and call('EXISTS', key('stats')) == 0 then lost('statistics') end
  local failures = tonumber(call('HGET', key('stats'), 'failure/count')) or 0
  if failures > 0 and call('EXISTS', key('failures')) == 0 then lost('failures') end
  if counter('waiting') > 0 and call('EXISTS', key('hosts')) == 0 then lost('requests') end
end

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

-- The log of items only grows. An entry has a type and an item, and then perhaps 'partial', or the id that it 'removes'.
local function addEntry(...)
  local id = whole(call('HINCRBY', meta, 'items', 1))
  call('XADD', key('items'), id .. '-0', ...)
  return id
end

-- The items of pages that this script has seen run again, for the worker to take out of its fill rates.
local earlierItems = {}

-- Removes the page's earlier items that are not among the new ones, and gives the ids of the others by their JSON.
local function removeEarlier(page, items)
  local ids, unchanged, unmatched = call('HGET', key('readings'), page), {}, {}
  if not ids then return unchanged end
  for _, item in ipairs(items) do unmatched[item[2]] = (unmatched[item[2]] or 0) + 1 end
  for id in string.gmatch(ids, '%d+') do
    local entry = call('XRANGE', key('items'), id .. '-0', id .. '-0')[1][2]
    local kind, json = entry[2], entry[4]
    earlierItems[#earlierItems + 1] = { kind, json }
    if (unmatched[json] or 0) > 0 then
      unmatched[json] = unmatched[json] - 1
      unchanged[json] = unchanged[json] or {}
      table.insert(unchanged[json], id)
    else
      addEntry('type', kind, 'item', json, 'removes', id)
      call('ZADD', key('removed'), id, id)
      count('meta', 'removals', 1)
      count('stats', 'item_scraped_count', -1)
    end
  end
  call('HDEL', key('readings'), page)
  return unchanged
end

-- A page's items replace those of its earlier reading.
local function publish(page, items, isPartial, mayRunAgain)
  local unchanged, ids = removeEarlier(page, items), {}
  for index, item in ipairs(items) do
    ids[index] = unchanged[item[2]] and table.remove(unchanged[item[2]])
    if not ids[index] then
      ids[index] = addEntry('type', item[1], 'item', item[2], unpack(isPartial and { 'partial', 1 } or {}))
      count('stats', 'item_scraped_count', 1)
    end
  end
  if mayRunAgain and #ids > 0 then call('HSET', key('readings'), page, table.concat(ids, ' ')) end
end

-- Held items are those of a page that is unfinished or threw.
local function releaseHeld(page, isPartial, mayRunAgain)
  local held, items = call('LRANGE', key('held:' .. page), 0, -1), {}
  for index = 1, #held, 2 do items[#items + 1] = { held[index], held[index + 1] } end
  publish(page, items, isPartial, mayRunAgain)
  call('UNLINK', key('held:' .. page))
  call('SREM', key('holding'), page)
end

-- A page's failures are stored as their count and then JSON. Version 1 stored the JSON of a single one.
local function failureCount(stored) return tonumber(string.match(stored, '^%d+')) or 1 end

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
    call('ZCARD', key('removed')),
    earlierItems,
  }
end
