local customers, seed, agenda, now = tonumber(arg[1]), 3, {}, 0
local function roll(limit) seed = seed * 16807 % 2147483647; return seed % limit end
local function swap(i, j) agenda[i], agenda[j] = agenda[j], agenda[i] end
local function sift_up(i)
  local parent = math.floor(i / 2)
  if i > 1 and agenda[i].time < agenda[parent].time then swap(i, parent); sift_up(parent) end
end
local function sift_down(i)
  local least = i
  for child = 2 * i, 2 * i + 1 do
    if child <= #agenda and agenda[child].time < agenda[least].time then least = child end
  end
  if least ~= i then swap(i, least); sift_down(least) end
end
local function schedule(delay, kind, till)
  agenda[#agenda + 1] = {time = now + delay, kind = kind, till = till}
  sift_up(#agenda)
end
local function serve(till) schedule(roll(50) + 12, "paid", till) end
local lines, arrived, waited, worst = {{}, {}, {}, {}}, 0, 0, 0
schedule(0, "arrive")
while #agenda > 0 do
  swap(1, #agenda)
  local due = table.remove(agenda)
  sift_down(1)
  now = due.time
  if due.kind == "arrive" then
    arrived = arrived + 1
    schedule(roll(600), "ready")
    if arrived < customers then schedule(roll(21), "arrive") end
  elseif due.kind == "ready" then
    local best = 1
    for till = 1, 4 do if #lines[till] < #lines[best] then best = till end end
    table.insert(lines[best], now)
    if #lines[best] == 1 then serve(best) end
  else
    local wait = now - table.remove(lines[due.till], 1)
    waited, worst = waited + wait, math.max(worst, wait)
    if #lines[due.till] > 0 then serve(due.till) end
  end
end
print("closed at " .. now .. ", mean wait " .. math.floor(waited / customers) .. ", worst " .. worst)
