local length, seed = tonumber(arg[1]), 2024
local function choose(items) seed = seed * 16807 % 2147483647; return items[seed % #items + 1] end
local syllables, vocabulary, parts = {"ka", "lo", "mi", "ren", "tu", "sha", "vé", "no"}, {}, {}
for i = 1, 300 do vocabulary[i] = choose(syllables) .. choose(syllables) end
for i = 1, length do parts[i] = choose(vocabulary) end
local followers, states, first, second = {}, 0, "", ""
for word in table.concat(parts, " "):gmatch("[^ ]+") do
  local state = first .. " " .. second
  local seen = followers[state]
  if not seen then seen = {}; followers[state] = seen; states = states + 1 end
  seen[#seen + 1] = word
  first, second = second, word
end
local counts, opening, ranking = {}, {}, {}
first, second = "", ""
for i = 1, length do
  local options = followers[first .. " " .. second]
  if options then
    local word = choose(options)
    counts[word] = (counts[word] or 0) + 1
    if i <= 8 then opening[#opening + 1] = word end
    first, second = second, word
  else first, second = "", "" end
end
print(states .. " states\n" .. table.concat(opening, " "))
for word in pairs(counts) do ranking[#ranking + 1] = word end
table.sort(ranking, function(a, b) if counts[a] ~= counts[b] then return counts[a] > counts[b] end return a < b end)
for i = 1, math.min(5, #ranking) do print(ranking[i] .. " " .. counts[ranking[i]]) end
