-- Queues failed requests again, and gives how many of them were still among the failures.
local requeued = 0
for _ = 1, number() do
  local page = text()
  local failures = call('HGET', key('failures'), page)
  if failures then
    call('HDEL', key('failures'), page)
    count('stats', 'failure/count', -failureCount(failures))
    enqueueAgain(page)
    requeued = requeued + 1
  end
end
count('meta', 'unfinished', requeued)
count('stats', 'scheduler/dequeued', -requeued)
writeCounts()
return requeued
