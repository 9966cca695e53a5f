-- Queues a worker's leased requests again, and takes it off the list of workers.
for _, entry in ipairs(call('XPENDING', leases, GROUP, '-', '+', 1000000, worker)) do
  enqueueAgain(call('XRANGE', leases, entry[1], entry[1])[1][2][2])
  endLease(entry[1])
end
call('XGROUP', 'DELCONSUMER', leases, GROUP, worker)
call('ZREM', key('workers'), worker)
call('HDEL', key('commits'), worker)
writeCounts()
