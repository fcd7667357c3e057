local function escape_time(cx, cy)
  local x, y, steps = 0, 0, 0
  repeat
    local xx, yy = x * x, y * y
    x, y, steps = xx - yy + cx, 2 * x * y + cy, steps + 1
  until xx + yy >= 4 or steps >= 100
  return steps
end
local side, total = tonumber(arg[1]), 0
for row = 0, side - 1 do
  for column = 0, side - 1 do total = total + escape_time(2.5 * column / side - 2.01, 2.4 * row / side - 1.21) end
end
print(("%.2f"):format(total / side / side))
