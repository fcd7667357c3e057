-- Money is in cents.
local seed, accounts, names = 5, {}, {}
local function roll(limit) seed = seed * 48271 % 2147483647; return seed % limit end
local function post(name, amount)
  local account = accounts[name]
  account.balance, account.entries = account.balance + amount, account.entries + 1
end
local function transfer(from, to, amount)
  local fee = math.max(25, math.floor((amount * 15 + 500) / 1000))
  if accounts[from].balance < amount + fee then error(from .. " lacks the funds", 0) end
  post(from, -amount - fee)
  post(to, amount)
  return fee
end
for i = 1, 500 do names[i] = "AC-" .. 999 + i; accounts[names[i]] = {balance = 100000, entries = 0} end
local fees, refused = 0, 0
for n = 1, tonumber(arg[1]) do
  local customer = names[roll(500) + 1]
  local sum = roll(50000)
  if roll(100) < 3 then post(customer, sum) else
    local is_done, fee = pcall(transfer, customer, names[roll(500) + 1], sum)
    if is_done then fees = fees + fee else refused = refused + 1 end
  end
  if n % 20000 == 0 then
    for _, name in ipairs(names) do post(name, math.floor((accounts[name].balance * 25 + 5000) / 10000)) end
  end
end
print(("fees %.2f, refused %d"):format(fees / 100, refused))
table.sort(names, function(a, b)
  if accounts[a].balance ~= accounts[b].balance then return accounts[a].balance > accounts[b].balance end
  return a < b
end)
for i = 1, 3 do
  local account = accounts[names[i]]
  print(("%s%12.2f in %d entries"):format(names[i], account.balance / 100, account.entries))
end
