-- Uses each feature of the language server as a person would, and checks what the editor then shows. neovim.sh runs it.

local function lines()
  return vim.api.nvim_buf_get_lines(0, 0, -1, true)
end

local function expect(what, is_so)
  assert(vim.wait(10000, is_so), what .. " did not come about; the buffer holds " .. vim.inspect(lines()))
  print("ok  " .. what .. "\n")
end

local function open(name, text)
  vim.fn.writefile(text, name)
  vim.cmd.edit(name)
  expect("attaching to " .. name, function() return #vim.lsp.get_clients({ bufnr = 0 }) == 1 end)
end

local function go_to(word)
  vim.fn.cursor(1, 1)
  assert(vim.fn.search([[\V]] .. word, "c") > 0)
end

local function ask(method)
  local client = vim.lsp.get_clients({ bufnr = 0 })[1]
  local parameters = vim.lsp.util.make_position_params(0, client.offset_encoding)
  parameters.context = { includeDeclaration = true }
  return assert(client:request_sync("textDocument/" .. method, parameters, 10000, 0)).result
end

vim.o.hidden = true
vim.fn.writefile({ "# The area of a rectangle.", "{/width,height/ width height ! times = return;} * area;" }, "shapes.enigma")
open("main.enigma", { '"shapes" ! import;', "3 4 ! area = size;" })

vim.api.nvim_buf_set_lines(0, -1, -1, true, { 'stdout   "🌍 é"   size ! wrte;' })
expect("a diagnostic on unsaved text", function()
  local found = vim.diagnostic.get(0)[1]
  return found and lines()[found.lnum + 1]:sub(found.col + 1, found.end_col) == "wrte"
end)

go_to("wrte")
vim.lsp.buf.code_action({ apply = true })
expect("a quick fix", function() return lines()[3]:find("! write;", 1, true) and #vim.diagnostic.get(0) == 0 end)

vim.lsp.buf.format()
expect("formatting", function() return lines()[3] == 'stdout "🌍 é" size ! write;' end)

go_to("area")
expect("hover", function() return ask("hover").contents.value:find("The area of a rectangle.", 1, true) end)
expect("references", function() return #ask("references") == 2 end)
expect("symbols", function() return ask("documentSymbol")[1].name == "size" end)
expect("completion", function() return vim.iter(ask("completion")):any(function(item) return item.label == "area" end) end)
go_to("4")
expect("signature help", function()
  local help = ask("signatureHelp")
  return help.signatures[1].label == "area(width, height)" and help.activeParameter == 1
end)

go_to("area")
vim.lsp.buf.rename("surface")
expect("renaming", function() return lines()[2] == "3 4 ! surface = size;" end)
vim.cmd.wall()
vim.lsp.buf.definition()
expect("a definition in another file, which was renamed too", function()
  return vim.fn.expand("%:t") == "shapes.enigma" and vim.fn.expand("<cword>") == "surface"
end)

open("broken.sigma", { "}}" })
expect("a diagnostic in Sigma", function() return #vim.diagnostic.get(0) > 0 end)
