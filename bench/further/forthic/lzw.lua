local ALPHABET = " abcdefghijklmnopqrstuvwxyz"
local WORDS = {}
for word in ("the quick brown fox jumps over a lazy dog and then runs back to its den"):gmatch("%S+") do
  WORDS[#WORDS + 1] = word
end

local function pack(message)
  local known, size, phrase, codes = {}, #ALPHABET, "", {}
  for i = 1, size do known[ALPHABET:sub(i, i)] = i - 1 end
  for i = 1, #message do
    local char = message:sub(i, i)
    local longer = phrase .. char
    if known[longer] then
      phrase = longer
    else
      codes[#codes + 1] = known[phrase]
      known[longer], size = size, size + 1
      phrase = char
    end
  end
  codes[#codes + 1] = known[phrase]
  return codes
end

local function restore(codes)
  local phrases = {}
  for i = 1, #ALPHABET do phrases[i] = ALPHABET:sub(i, i) end
  local previous = phrases[codes[1] + 1]
  local parts = { previous }
  for i = 2, #codes do
    local entry = phrases[codes[i] + 1] or previous .. previous:sub(1, 1)
    phrases[#phrases + 1] = previous .. entry:sub(1, 1)
    parts[i], previous = entry, entry
  end
  return table.concat(parts)
end

local function main(n)
  local seed, checksum, packed, intact = 5, 0, 0, 0
  for _ = 1, n do
    local words, sum = {}, 0
    for i = 1, 400 do
      seed = seed * 48271 % 2147483647
      words[i] = WORDS[seed % 16 + 1]
    end
    local message = table.concat(words, " ")
    local codes = pack(message)
    packed = packed + #codes
    if restore(codes) == message then intact = intact + 1 end
    for _, code in ipairs(codes) do sum = sum + code end
    checksum = (checksum * 31 + sum) % 1000003
  end
  return checksum, packed, intact
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
