local WORDS = [[account balance calendar delivery estimate forecast guarantee headline invoice journal keyboard ledger
manager network overdraft payment quarter receipt schedule transfer upgrade voucher warehouse yield]]
local LEXICON = {}
for word in WORDS:gmatch("%S+") do LEXICON[#LEXICON + 1] = word end

local seed = 11
local function below(limit)
  seed = seed * 48271 % 2147483647
  return seed % limit
end

local function misspelt()
  local word, letters = LEXICON[below(24) + 1], {}
  for i = 1, #word do
    local slip = string.char(97 + below(26))
    letters[i] = below(4) == 0 and slip or word:sub(i, i)
  end
  table.remove(letters, below(#letters) + 1)
  return table.concat(letters)
end

local function distance(typed, target)
  local above = {}
  for column = 0, #target do above[column + 1] = column end
  for i = 1, #typed do
    local letter, row = typed:byte(i), { above[1] + 1 }
    for column = 1, #target do
      local cost = letter == target:byte(column) and 0 or 1
      row[column + 1] = math.min(above[column + 1] + 1, row[column] + 1, above[column] + cost)
    end
    above = row
  end
  return above[#above]
end

local function main(n)
  local checksum, edits = 0, 0
  for _ = 1, n do
    local typed, least, nearest = misspelt(), math.huge, 0
    for i, target in ipairs(LEXICON) do
      local d = distance(typed, target)
      if d < least then least, nearest = d, i - 1 end
    end
    checksum = (checksum * 31 + nearest) % 1000003
    edits = edits + least
  end
  return checksum, edits
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
