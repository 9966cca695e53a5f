-- Makes the job unless it exists, and gives its format version and id.
local version, id, record = text(), text(), text()
if call('EXISTS', meta) == 0 then
  if call('EXISTS', leases, key('items'), key('seen'), key('requests')) > 0 then lost('records') end
  call('HSET', meta, 'version', version, 'id', id)
  call('HSET', key('records'), 'job', record)
  call('XGROUP', 'CREATE', leases, GROUP, '0', 'MKSTREAM')
end
return call('HMGET', meta, 'version', 'id')
