-- Gives the outputs the held items of failed pages. Those of other pages may still be running on another worker.
ensureItemsAreWhole()
for _, page in ipairs(call('SMEMBERS', key('holding'))) do
  if call('HEXISTS', key('failures'), page) == 1 then releaseHeld(page, true, true) end
end
writeCounts()
