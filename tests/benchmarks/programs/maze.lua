local side, seed, steps = 120, 99, {{0, 1}, {1, 0}, {0, -1}, {-1, 0}}
local function percent() seed = seed * 16807 % 2147483647; return seed % 100 end
local function dig()
  local rows = {}
  for y = 1, side do
    local row = {}
    for x = 1, side do row[x] = percent() < 28 and "#" or "." end
    rows[y] = table.concat(row)
  end
  return rows
end
local function is_open(cave, x, y) return x >= 1 and y >= 1 and x <= side and y <= side and cave[y]:sub(x, x) == "." end
local function explore(cave, start_x, start_y)
  local distances = {}
  for y = 1, side do distances[y] = {}; for x = 1, side do distances[y][x] = -1 end end
  distances[start_y][start_x] = 0
  local queue, head, farthest = {{start_x, start_y}}, 1, 0
  while head <= #queue do
    local x, y = queue[head][1], queue[head][2]
    farthest = distances[y][x]
    for _, step in ipairs(steps) do
      local next_x, next_y = x + step[1], y + step[2]
      if is_open(cave, next_x, next_y) and distances[next_y][next_x] < 0 then
        distances[next_y][next_x] = farthest + 1
        queue[#queue + 1] = {next_x, next_y}
      end
    end
    head = head + 1
  end
  return #queue, farthest
end
local reached, longest = 0, 0
for _ = 1, tonumber(arg[1]) do
  local places, distance = explore(dig(), 61, 61)
  reached, longest = reached + places, math.max(longest, distance)
end
print(reached .. " places, longest path " .. longest)
