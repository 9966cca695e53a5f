-- Renews the lease of a worker, and of each request that it is running and that no other worker has taken over.
call('ZADD', key('workers'), whole(now() + number()), worker)
local held = {}
for _ = 1, number() do held[text()] = true end
for _, entry in ipairs(call('XPENDING', leases, GROUP, '-', '+', 1000000, worker)) do
  if held[entry[1]] then call('XCLAIM', leases, GROUP, worker, 0, entry[1], 'JUSTID') end
end
