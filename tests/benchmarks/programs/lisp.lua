local source = [[( define limit 12 )
 ( define fib ( lambda ( n ) ( if ( < n 2 ) n ( + ( fib ( - n 1 ) ) ( fib ( - n 2 ) ) ) ) ) )
 ( define gcd ( lambda ( a b ) ( if ( < b 1 ) a ( gcd b ( % a b ) ) ) ) )
 ( define sum ( lambda ( n k ) ( if ( < n 1 ) 0 ( + ( gcd ( * n 91 ) k ) ( sum ( - n 1 ) k ) ) ) ) )
 ( + ( fib limit ) ( sum 40 round ) )]]
local words, at = {}, 1
for word in source:gmatch("%S+") do words[#words + 1] = word end
local function read_form()
  local word = words[at]
  at = at + 1
  if word ~= "(" then return tonumber(word) or word end
  local items = {}
  while words[at] ~= ")" do items[#items + 1] = read_form() end
  at = at + 1
  return items
end
local globals = {
  ["+"] = function(a, b) return a + b end, ["-"] = function(a, b) return a - b end,
  ["*"] = function(a, b) return a * b end, ["%"] = function(a, b) return a % b end,
  ["<"] = function(a, b) return a < b end,
}
local evaluate
local function apply(form, locals)
  local callee, values = evaluate(form[1], locals), {}
  for i = 2, #form do values[i - 1] = evaluate(form[i], locals) end
  if type(callee) == "function" then return callee(values[1], values[2]) end
  local frame = {}
  for i, value in ipairs(values) do frame[callee[2][i]] = value end
  return evaluate(callee[3], frame)
end
local special = {
  ["if"] = function(form, locals) return evaluate(form[evaluate(form[2], locals) and 3 or 4], locals) end,
  lambda = function(form) return form end,
  define = function(form, locals) globals[form[2]] = evaluate(form[3], locals); return 0 end,
}
function evaluate(form, locals)
  if type(form) == "table" then return (special[form[1]] or apply)(form, locals) end
  if type(form) == "string" then return locals[form] or globals[form] end
  return form
end
local program, total = {}, 0
while at <= #words do program[#program + 1] = read_form() end
for round = 0, tonumber(arg[1]) - 1 do
  globals.round = round
  for _, form in ipairs(program) do total = total + evaluate(form, {}) end
end
print(total)
