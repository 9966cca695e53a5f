-- Takes a job from version 1 to 2. Version 1 kept a copy of each item that a failed page gave, and the copies tell
-- which items are that page's.
if call('HGET', meta, 'version') ~= '1' then return end

local pagesOf = {}
for _, page in ipairs(call('SMEMBERS', key('holding'))) do
  for _, json in ipairs(call('SMEMBERS', key('released:' .. page))) do
    pagesOf[json] = pagesOf[json] or {}
    table.insert(pagesOf[json], page)
  end
  call('UNLINK', key('released:' .. page))
  if call('EXISTS', key('held:' .. page)) == 0 then call('SREM', key('holding'), page) end
end

local last = next(pagesOf) and tonumber(call('HGET', meta, 'items')) or 0
for from = 1, last, 1000 do
  for _, entry in ipairs(call('XRANGE', key('items'), whole(from) .. '-0', '+', 'COUNT', 1000)) do
    local pages = pagesOf[entry[2][4]]
    local page = pages and table.remove(pages)
    if page then
      local earlier = call('HGET', key('readings'), page) or ''
      call('HSET', key('readings'), page, earlier .. ' ' .. string.match(entry[1], '^%d+'))
    end
  end
end
call('HSET', meta, 'version', 2)
