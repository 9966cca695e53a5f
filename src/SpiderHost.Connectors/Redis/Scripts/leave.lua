-- Queues again what a worker has in hand, and takes it off the list.
for _, entry in ipairs(call('XPENDING', hand, GROUP, '-', '+', 1000000, worker)) do
  enqueueAgain(call('XRANGE', hand, entry[1], entry[1])[1][2][2])
  letGo(entry[1])
end
call('XGROUP', 'DELCONSUMER', hand, GROUP, worker)
call('ZREM', key('workers'), worker)
call('HDEL', key('commits'), worker)
writeCounts()
