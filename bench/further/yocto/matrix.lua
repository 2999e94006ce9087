local SIZE = 16

local function multiply(rows, columns)
  local product = {}
  for i, row in ipairs(rows) do
    local cells = {}
    for j, column in ipairs(columns) do
      local sum = 0
      for k = 1, #row do sum = sum + row[k] * column[k] end
      cells[j] = sum % 1009
    end
    product[i] = cells
  end
  return product
end

local function main(n)
  local rows, columns, checksum = {}, {}, 0
  for j = 0, SIZE - 1 do
    rows[j + 1], columns[j + 1] = {}, {}
    for i = 0, SIZE - 1 do
      rows[j + 1][i + 1] = i == j and 1 or 0
      columns[j + 1][i + 1] = ((i + j) ^ 2 + 7 * j + (i * j) ^ 3) % 101
    end
  end
  for _ = 1, n do rows = multiply(rows, columns) end
  for _, row in ipairs(rows) do
    for _, cell in ipairs(row) do checksum = (checksum * 31 + cell) % 1000003 end
  end
  return checksum
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
