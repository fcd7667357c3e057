local seed = 31
local function roll(limit) seed = seed * 16807 % 2147483647; return seed % limit end
local function new_line() return "line " .. roll(200) end
local function revise(lines)
  local revised = {}
  for i, line in ipairs(lines) do revised[i] = roll(20) > 0 and line or new_line() end
  revised = {unpack(revised, 8)}
  for _ = 1, 7 do revised[#revised + 1] = new_line() end
  return revised
end
local function common_lengths(old, new)
  local rows = {[0] = {}}
  for j = 0, #new do rows[0][j] = 0 end
  for i, line in ipairs(old) do
    local above, row = rows[i - 1], {[0] = 0}
    for j = 1, #new do row[j] = new[j] == line and above[j - 1] + 1 or math.max(row[j - 1], above[j]) end
    rows[i] = row
  end
  return rows
end
local function compare(old, new)
  local lengths, i, j, edits = common_lengths(old, new), #old, #new, {}
  local function drop() edits[#edits + 1] = {"-", old[i]}; i = i - 1 end
  local function insert() edits[#edits + 1] = {"+", new[j]}; j = j - 1 end
  while i > 0 and j > 0 do
    if old[i] == new[j] then i, j = i - 1, j - 1
    elseif lengths[i][j - 1] < lengths[i - 1][j] then drop() else insert() end
  end
  while i > 0 do drop() end
  while j > 0 do insert() end
  return edits
end
local document, added, removed = {}, 0, 0
for i = 1, 400 do document[i] = new_line() end
for _ = 1, tonumber(arg[1]) do
  local draft = revise(document)
  for _, edit in ipairs(compare(document, draft)) do
    if edit[1] == "+" then added = added + #edit[2] else removed = removed + #edit[2] end
  end
  document = draft
end
print(added .. " characters added, " .. removed .. " removed")
