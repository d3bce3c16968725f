-- Runs the fenced examples of README.md and docs/*.md.
--
-- Each page gets an empty folder, with `examples` linked into it and `bellman` on the PATH. What
-- happens to a block depends on the words after its opening fence:
--
--   lua            All of a page's blocks, in order, are one script, so a local carries on into the
--                  next block. Each `--> text` comment is a line that the script must print, in that
--                  order; lines that no comment mentions are not checked.
--   console        A line that starts with `$ ` is a command (`\` continues it); the lines after it
--                  are all that it prints, standard error included. It must exit with 0, unless it
--                  ends with the comment `# exits N`.
--   sh             Run by `sh -e`; what it prints is not checked.
--   ANY file=NAME  Written to NAME before anything runs, and not itself run.
--   ANY skip       Not run: a signature, or a command that builds the project.
--   anything else  Not run (text, yaml, c).
--
-- The script runs first, then the console and sh blocks in order. In expected output, runs of white
-- space are alike, `...` stands for any text, and in a console block `...` alone for any lines.
local helpers = require "spec.support.helpers"
local lfs = require "lfs"

local function blocks_of(path)
  local blocks, open, number = {}, nil, 0
  for line in io.lines(path) do
    number = number + 1
    local indent, info = line:match "^(%s*)```(.*)"
    if open and info == "" then
      open = nil
    elseif open then
      open[#open + 1] = line:sub(#open.indent + 1)
    elseif info then
      open = { indent = indent, line = number, file = info:match "file=(%S+)" }
      open.kind = not (open.file or info:find "%sskip") and info:match "^%S*"
      blocks[#blocks + 1] = open
    end
  end
  assert(not open, path .. ": a fence is not closed")
  return blocks
end

local function squeezed(line)
  return (line:gsub("%s+", " "):match "^ ?(.-) ?$")
end

local function lines_of(text)
  local lines = {}
  for line in text:gmatch "[^\n]+" do
    if line:find "%S" then lines[#lines + 1] = line end
  end
  return lines
end

local function line_matches(expected, actual)
  local pattern = squeezed(expected):gsub("%p", "%%%0"):gsub("%%%.%%%.%%%.", ".*")
  return squeezed(actual):find("^" .. pattern .. "$") ~= nil
end

local function lines_match(expected, actual, i, k)
  if not expected[i] then return not actual[k] end
  if squeezed(expected[i]) == "..." then
    return lines_match(expected, actual, i + 1, k) or actual[k] ~= nil and lines_match(expected, actual, i, k + 1)
  end
  return actual[k] ~= nil and line_matches(expected[i], actual[k]) and lines_match(expected, actual, i + 1, k + 1)
end

local function shell(command, folder)
  return helpers.shell(("export PATH=%s:$PATH; %s"):format(helpers.quote(helpers.build .. "/bin"), command), folder)
end

-- The script keeps the page's line numbers, so that an error names the page's line.
local function run_script(page, blocks, folder)
  local source, expected = {}, {}
  for _, block in ipairs(blocks) do
    for i, line in ipairs(block.kind == "lua" and block or {}) do
      while #source < block.line + i - 1 do source[#source + 1] = "" end
      source[#source + 1] = line
      local text = line:match "%-%-> (.*)"
      expected[#expected + 1] = text and { text = text, line = #source }
    end
  end
  if not source[1] then return end
  helpers.write(folder .. "/page.lua", table.concat(source, "\n"))
  local run = shell("bellman run page.lua", folder)
  assert(run.code == 0, (run.err:gsub("page%.lua", page)))
  local printed, at = lines_of(run.out), 0
  for _, comment in ipairs(expected) do
    repeat
      at = at + 1
      assert(printed[at], ("%s:%d: '%s' was not printed in:\n%s"):format(page, comment.line, comment.text, run.out))
    until line_matches(comment.text, printed[at])
  end
end

local function run_console(place, block, folder)
  local text = "\n" .. table.concat(block, "\n"):gsub("\\\n", " ")
  assert(text:find "^\n%$ ", place .. ": a console block starts with '$ '")
  for entry in (text:gsub("\n%$ ", "\0")):gmatch "[^\0]+" do
    local expected = lines_of(entry)
    local command = table.remove(expected, 1)
    local run = shell("exec 2>&1; " .. command, folder)
    local report = ("%s: $ %s\nexited with %d and printed:\n%s"):format(place, command, run.code, run.out)
    assert(run.code == tonumber(command:match "# exits (%d+)$" or 0), report)
    assert(lines_match(expected, lines_of(run.out), 1, 1), report)
  end
end

local function run_page(page)
  local blocks, folder = blocks_of(page), helpers.folder()
  assert(lfs.link(helpers.root .. "/examples", folder .. "/examples", true))
  for _, block in ipairs(blocks) do
    if block.file then helpers.write(folder .. "/" .. block.file, table.concat(block, "\n") .. "\n") end
  end
  run_script(page, blocks, folder)
  for _, block in ipairs(blocks) do
    local place = page .. ":" .. block.line
    if block.kind == "console" then
      run_console(place, block, folder)
    elseif block.kind == "sh" then
      local run = shell("sh -e -c " .. helpers.quote(table.concat(block, "\n")), folder)
      assert(run.code == 0, place .. ": " .. run.err)
    end
  end
end

local PAGES = lines_of(helpers.shell("ls *.md docs/*.md").out)

local function has_heading(page, anchor)
  for heading in ("\n" .. helpers.read(page)):gmatch "\n#+ ([^\n]+)" do
    if heading:lower():gsub("[^%w _-]", ""):gsub(" ", "-") == anchor then return true end
  end
  return false
end

it("every link in the docs leads somewhere", function()
  local broken = {}
  for _, page in ipairs(PAGES) do
    local prose = helpers.read(page):gsub("```.-```", ""):gsub("`[^`\n]*`", "")
    for file, anchor in prose:gmatch "%]%(([^)#:]*)#?([^):]*)%)" do
      local path = file == "" and page or page:match "^(.-)[^/]*$" .. file
      if not helpers.exists(path) or anchor ~= "" and not has_heading(path, anchor) then
        broken[#broken + 1] = ("%s: %s#%s"):format(page, file, anchor)
      end
    end
  end
  assert.equal("", table.concat(broken, "\n"))
end)

describe("the examples of", function()
  for _, page in ipairs(PAGES) do
    local it = (page ~= "docs/cluster.md" or helpers.has_mpi) and it or pending
    it(page, function() run_page(page) end)
  end

  it("a page that is wrong fail", function()
    local function wrong(text, part)
      helpers.raises(function() run_page(helpers.write(helpers.folder() .. "/wrong.md", text)) end, part)
    end
    wrong("```lua\nprint(1) --> 2\n```\n", "wrong.md:2: '2' was not printed")
    wrong("text\n```lua\nerror 'no'\n```\n", "wrong.md:3: no")
    wrong("```console\n$ echo a; echo b\na\n```\n", "exited with 0 and printed")
    wrong("```console\n$ false\n```\n", "exited with 1")
  end)
end)
