local PRECEDENCE = { ["("] = 0, ["+"] = 1, ["-"] = 1, ["*"] = 2 }
local SIGNS = { " * ", " - ", " + " }

local function advance(seed) return seed * 48271 % 2147483647 end

local function formula(seed, depth)
  if depth == 0 or seed % 11 == 0 then return advance(seed), tostring(seed % 1000) end
  local middle, left = formula(advance(seed), depth - 1)
  local after, right = formula(middle, depth - 1)
  local text = left .. SIGNS[seed % 3 + 1] .. right
  return after, seed % 7 < 3 and "(" .. text .. ")" or text
end

local function tokenize(text)
  local tokens, digits = {}, ""
  for i = 1, #text do
    local ch = text:sub(i, i)
    if ch >= "0" and ch <= "9" then
      digits = digits .. ch
    else
      if digits ~= "" then tokens[#tokens + 1], digits = tonumber(digits), "" end
      if ch ~= " " then tokens[#tokens + 1] = ch end
    end
  end
  if digits ~= "" then tokens[#tokens + 1] = tonumber(digits) end
  return tokens
end

local function operate(left, right, op)
  if op == "+" then return (left + right) % 10007 end
  if op == "-" then return (left - right) % 10007 end
  return left * right % 10007
end

local function unwind(values, operators, level)
  while #operators > 0 and PRECEDENCE[operators[#operators]] >= level do
    local right = table.remove(values)
    values[#values] = operate(values[#values], right, table.remove(operators))
  end
end

local function evaluate(tokens)
  local values, operators = {}, {}
  for _, token in ipairs(tokens) do
    if type(token) == "number" then
      values[#values + 1] = token
    elseif token == "(" then
      operators[#operators + 1] = token
    elseif token == ")" then
      unwind(values, operators, 1)
      table.remove(operators)
    else
      unwind(values, operators, PRECEDENCE[token])
      operators[#operators + 1] = token
    end
  end
  unwind(values, operators, 1)
  return values[#values]
end

local function main(n)
  local checksum, total, seed = 0, 0, 42
  for _ = 1, n do
    local text
    seed, text = formula(seed, 5)
    local tokens = tokenize(text)
    total = total + #tokens
    checksum = (checksum * 31 + evaluate(tokens)) % 1000003
  end
  return checksum, total
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
