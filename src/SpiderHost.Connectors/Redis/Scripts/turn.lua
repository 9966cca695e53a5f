-- Lets a request go to a host and gives 0, or gives the milliseconds to wait, or -1 if the host has no room.
local host, token, delay, most, isStarved = text(), text(), number(), number(), flag()
local busy, paused, promised, time = key('busy:' .. host), key('next:' .. host), key('promised:' .. host), now()
if call('HEXISTS', busy, token) == 1 then return 0 end

-- The worker that ends a turn is the first to ask for the next, so one that has waited long gets that promised.
local wait = (tonumber(call('GET', paused)) or 0) - time
local favourite = call('GET', promised) or (isStarved and worker)
if favourite == worker then call('SET', promised, worker, 'PX', whole(math.min(math.max(wait, 0), 1000) + 200)) end
if wait > 0 then return math.ceil(wait) end
if favourite and favourite ~= worker then return -1 end

if call('HLEN', busy) >= most and isStarved then
  local holders = call('HGETALL', busy)
  for index = 1, #holders, 2 do
    if not isAlive(holders[index + 1]) then call('HDEL', busy, holders[index]) end
  end
end
if call('HLEN', busy) >= most then return -1 end

call('HSET', busy, token, worker)
if favourite then call('DEL', promised) end
if delay > 0 then call('SET', paused, string.format('%.3f', time + delay), 'PX', whole(delay + 1000)) end
return 0
