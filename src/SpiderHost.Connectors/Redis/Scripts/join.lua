-- Adds a worker, and gives the run that it is part of: its own proposal if no other worker is there.
local lease, proposal = number(), text()
call('ZREMRANGEBYSCORE', key('workers'), '-inf', whole(now()))
if call('ZCARD', key('workers')) == 0 then call('HSET', meta, 'run', proposal) end
call('ZADD', key('workers'), whole(now() + lease), worker)
return call('HGET', meta, 'run')
