-- The start of every script.
--
-- Redis wants a script to be told each key that it uses, but some keys are known only from what
-- others hold. So a command first asks `has` for those. If one is missing, the script answers with
-- their names, and is called again with them.

local declared, undeclared = {}, { 'undeclared' }
for _, key in ipairs(KEYS) do declared[key] = true end

local function has(key)
  if not key or declared[key] then return true end
  table.insert(undeclared, key)
  return false
end

local commands = {}

-- Runs the command that the first argument names. Any arguments past its eighth stay in ARGV.
local function run_command()
  local reply = commands[ARGV[1]](unpack(ARGV, 2, math.min(#ARGV, 9)))
  return #undeclared > 1 and undeclared or reply
end
