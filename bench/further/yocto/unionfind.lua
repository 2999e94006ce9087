local NODES, LINKS = 2000, 1500

local function find(parents, node)
  while parents[node] ~= node do
    parents[node] = parents[parents[node]]
    node = parents[node]
  end
  return node
end

local function unite(parents, sizes, a, b)
  if a == b then return end
  local small, large = b, a
  if sizes[a] < sizes[b] then small, large = a, b end
  parents[small] = large
  sizes[large] = sizes[large] + sizes[small]
end

local function main(n)
  local seed, checksum = 1, 0
  for _ = 1, n do
    local parents, sizes, parts = {}, {}, 0
    for node = 1, NODES do parents[node], sizes[node] = node, 1 end
    for _ = 1, LINKS do
      seed = seed * 48271 % 2147483647
      local a = find(parents, seed % NODES + 1)
      seed = seed * 48271 % 2147483647
      unite(parents, sizes, a, find(parents, seed % NODES + 1))
    end
    for node, parent in ipairs(parents) do
      if parent == node then parts = parts + 1 end
    end
    checksum = (checksum * 31 + parts + sizes[find(parents, 1)]) % 1000003
  end
  return checksum
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
