-- Gives the entries of the log after one id and up to another, as far as a count and a size allow.
local after, last, maxCount, maxBytes = number(), number(), number(), number()
ensureItemsAreWhole()

local entries, bytes = {}, 0
while after + #entries < last and #entries < maxCount and bytes < maxBytes do
  local id = whole(after + #entries + 1)
  local entry = call('XRANGE', key('items'), id .. '-0', id .. '-0')[1]
  if not entry then lost('items') end
  local fields = entry[2]
  entries[#entries + 1] = {
    fields[2], fields[4], fields[5] == 'removes' and fields[6], fields[5] == 'partial' and 1 or 0,
    call('ZSCORE', key('removed'), id) and 1 or 0,
  }
  bytes = bytes + #fields[4]
end
return entries
