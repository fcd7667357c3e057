local function make_cache(capacity)
  local entries, count, evictions, newest, oldest = {}, 0, 0, nil, nil
  local function unlink(key)
    local newer, older = entries[key].newer, entries[key].older
    if newer then entries[newer].older = older else newest = older end
    if older then entries[older].newer = newer else oldest = newer end
  end
  local function link_first(key)
    entries[key].newer, entries[key].older = nil, newest
    if newest then entries[newest].newer = key else oldest = key end
    newest = key
  end
  local self = {}
  function self.get(key)
    local entry = entries[key]
    if entry then unlink(key); link_first(key); return entry.value end
  end
  function self.put(key, value)
    if count == capacity then
      local victim = oldest
      unlink(victim)
      entries[victim], count, evictions = nil, count - 1, evictions + 1
    end
    entries[key], count = {value = value}, count + 1
    link_first(key)
  end
  function self.evictions() return evictions end
  return self
end
local seed = 7
local function roll(limit) seed = seed * 48271 % 2147483647; return seed % limit end
for _, room in ipairs{100, 1000} do
  local cache, hits, bytes = make_cache(room), 0, 0
  for _ = 1, tonumber(arg[1]) do
    local page = roll(roll(3000) + 1) + 1
    local length = cache.get(page)
    if length then hits = hits + 1 else length = 37 * page % 1000 + 1; cache.put(page, length) end
    bytes = bytes + length
  end
  print(room .. ": " .. hits .. " hits, " .. cache.evictions() .. " evictions, " .. bytes .. " bytes")
end
