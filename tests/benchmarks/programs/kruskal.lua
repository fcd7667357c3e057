local function root_of(sets, item)
  if sets.parents[item] ~= item then sets.parents[item] = root_of(sets, sets.parents[item]) end
  return sets.parents[item]
end
local function unite(sets, a, b)
  local big, small = root_of(sets, a), root_of(sets, b)
  if big == small then return false end
  if sets.sizes[big] < sets.sizes[small] then big, small = small, big end
  sets.parents[small], sets.sizes[big], sets.groups = big, sets.sizes[big] + sets.sizes[small], sets.groups - 1
  return true
end
local towns, seed, roads = tonumber(arg[1]), 17, {}
local function roll(limit) seed = seed * 48271 % 2147483647; return seed % limit end
for i = 1, 4 * towns do roads[i] = {from = roll(towns) + 1, to = roll(towns) + 1, cost = roll(100000)} end
table.sort(roads, function(a, b) return a.cost < b.cost end)
local network, total, built = {parents = {}, sizes = {}, groups = towns}, 0, 0
for i = 1, towns do network.parents[i], network.sizes[i] = i, 1 end
for _, road in ipairs(roads) do
  if unite(network, road.from, road.to) then total, built = total + road.cost, built + 1 end
end
print(built .. " roads cost " .. total .. " and leave " .. network.groups .. " groups")
