-- Queues failed requests again, and gives how many of them were still among the failures.
local requeued = 0
for _ = 1, number() do
  local page = text()
  if call('HDEL', key('failures'), page) == 1 then
    enqueueAgain(page)
    requeued = requeued + 1
  end
end
count('meta', 'unfinished', requeued)
count('stats', 'failure/count', -requeued)
count('stats', 'scheduler/dequeued', -requeued)
writeCounts()
return requeued
