local seed = 11
local function roll(limit) seed = seed * 16807 % 2147483647; return seed % limit end
local signs = {"+", "-", "*"}
local function invent(depth)
  if roll(5) == 0 or depth == 0 then return tostring(roll(1000)) end
  local first = invent(depth - 1)
  local sign = signs[roll(3) + 1]
  return "(" .. first .. " " .. sign .. " " .. invent(depth - 1) .. ")"
end
local function tokenize(text)
  local found, digits = {}, ""
  for i = 1, #text + 1 do
    local character = i <= #text and text:sub(i, i) or " "
    if ("0123456789"):find(character, 1, true) then digits = digits .. character else
      if digits ~= "" then found[#found + 1] = {kind = "number", value = tonumber(digits)}; digits = "" end
      if character ~= " " then found[#found + 1] = {kind = character, value = 0} end
    end
  end
  found[#found + 1] = {kind = "end", value = 0}
  return found
end
local function parse(tokens)
  local at, sum = 1, nil
  local function take() at = at + 1; return tokens[at - 1] end
  local function expect(wanted) if take().kind ~= wanted then error("expected " .. wanted) end end
  local function factor()
    if tokens[at].kind == "number" then return take() end
    expect("(")
    local tree = sum()
    expect(")")
    return tree
  end
  local function product()
    local tree = factor()
    while tokens[at].kind == "*" do tree = {kind = take().kind, left = tree, right = factor()} end
    return tree
  end
  function sum()
    local tree = product()
    while tokens[at].kind == "+" or tokens[at].kind == "-" do
      tree = {kind = take().kind, left = tree, right = product()}
    end
    return tree
  end
  local tree = sum()
  expect("end")
  return tree
end
local function evaluate(node)
  if node.kind == "number" then return node.value end
  local a, b = evaluate(node.left), evaluate(node.right)
  return math.fmod(node.kind == "+" and a + b or node.kind == "-" and a - b or a * b, 1000003)
end
local total, rejected = 0, 0
for n = 0, tonumber(arg[1]) - 1 do
  local formula = invent(4) .. " * 3 - " .. invent(3)
  if n % 50 == 0 then formula = formula .. " +" end
  local is_fine, result = pcall(function() return evaluate(parse(tokenize(formula))) end)
  if is_fine then total = total + result else rejected = rejected + 1 end
end
print("total " .. total .. ", rejected " .. rejected)
