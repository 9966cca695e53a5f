-- Renews a worker's lease, and that of each request which it has in hand and which is still its own.
call('ZADD', key('workers'), whole(now() + number()), worker)
local held = {}
for _ = 1, number() do held[text()] = true end
for _, entry in ipairs(call('XPENDING', hand, GROUP, '-', '+', 1000000, worker)) do
  if held[entry[1]] then call('XCLAIM', hand, GROUP, worker, 0, entry[1], 'JUSTID') end
end
