local LETTERS = "aeilnrst"

local function spell(seed)
  local letters = {}
  for place = 1, seed % 3 + 3 do
    local at = math.floor(seed / 8 ^ place) % 8 + 1
    letters[place] = LETTERS:sub(at, at)
  end
  return table.concat(letters)
end

local function make_text(seed)
  local words = {}
  for i = 1, 500 do
    seed = seed * 48271 % 2147483647
    words[i] = spell(seed)
  end
  return table.concat(words, " ")
end

local function sorted(word)
  local letters = {}
  for i = 1, #word do letters[i] = word:sub(i, i) end
  table.sort(letters)
  return table.concat(letters)
end

local function contains(list, item)
  for _, other in ipairs(list) do
    if other == item then return true end
  end
  return false
end

local function families(text)
  local groups, found = {}, {}
  for word in text:gmatch("%S+") do
    local key = sorted(word)
    local known = groups[key] or {}
    if not contains(known, word) then known[#known + 1] = word end
    groups[key] = known
  end
  for _, group in pairs(groups) do
    if #group > 1 then found[#found + 1] = group end
  end
  return found
end

local function score(groups)
  local largest, letters = 0, 0
  for _, group in ipairs(groups) do
    largest = math.max(largest, #group)
    letters = letters + #group[1]
  end
  return #groups + largest + letters
end

local function main(n)
  local checksum = 0
  for seed = 1, n do checksum = (checksum * 31 + score(families(make_text(seed)))) % 1000003 end
  return checksum
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
