-- Frees a request's place at its host, and pauses the host for every worker if the site asked for that.
local host, token, pause = text(), text(), number()
local paused = key('next:' .. host)
call('HDEL', key('busy:' .. host), token)
if pause > 0 and now() + pause > (tonumber(call('GET', paused)) or 0) then
  call('SET', paused, string.format('%.3f', now() + pause), 'PX', whole(pause + 1000))
end
