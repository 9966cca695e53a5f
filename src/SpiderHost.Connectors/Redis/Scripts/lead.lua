-- Gives a duty to this worker unless a living one has it, or takes it back.
local duty, wants = text(), flag()
local holder = call('HGET', key('duties'), duty)
if holder == worker and not wants then call('HDEL', key('duties'), duty) end
if not wants or (holder and holder ~= worker and isAlive(holder)) then return 0 end
if holder ~= worker then call('HSET', key('duties'), duty, worker) end
return 1
