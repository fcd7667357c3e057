local function vector(x, y, z) return {x = x, y = y, z = z} end
local function along(a, b, factor) return vector(a.x + b.x * factor, a.y + b.y * factor, a.z + b.z * factor) end
local function dot(a, b) return a.x * b.x + a.y * b.y + a.z * b.z end
local origin = vector(0, 0, 0)
local function unit(v) return along(origin, v, 1 / math.sqrt(dot(v, v))) end
local spheres = {
  {centre = vector(0, -101, 5), radius = 100, shade = 0.83, mirror = 0.2},
  {centre = vector(0, 0.1, 5), radius = 1.03, shade = 0.91, mirror = 0.5},
  {centre = vector(-1.9, -0.3, 4.2), radius = 0.71, shade = 0.67, mirror = 0},
  {centre = vector(1.7, -0.4, 3.9), radius = 0.57, shade = 0.43, mirror = 0.7},
}
local light = unit(vector(-0.6, 0.9, -0.4))
local function intersect(from, direction)
  local nearest, distance = nil, 1e6
  for _, sphere in ipairs(spheres) do
    local offset = along(sphere.centre, from, -1)
    local middle = dot(offset, direction)
    local gap = sphere.radius ^ 2 + middle ^ 2 - dot(offset, offset)
    if gap > 0 then
      local entry = middle - math.sqrt(gap)
      if entry > 0.001 and entry < distance then nearest, distance = sphere, entry end
    end
  end
  return nearest, distance
end
local function trace(from, direction, depth)
  local sphere, distance = intersect(from, direction)
  if not sphere then return 0.25 end
  local point = along(from, direction, distance)
  local normal = unit(along(point, sphere.centre, -1))
  local brightness, facing = 0.1, dot(normal, light)
  if facing > 0 and not intersect(point, light) then brightness = brightness + facing end
  brightness = brightness * sphere.shade
  if sphere.mirror ~= 0 and depth > 0 then
    local bounced = along(direction, normal, dot(direction, normal) * -2)
    brightness = brightness + trace(point, bounced, depth - 1) * sphere.mirror
  end
  return brightness
end
local side, total = tonumber(arg[1]), 0
for row = 0, side - 1 do
  for column = 0, side - 1 do
    total = total + math.floor(trace(origin, unit(vector(column / side - 0.5, 0.5 - row / side, 1)), 3) * 255)
  end
end
print("brightness " .. total)
