local function bookings(seed)
  local items = {}
  for i = 1, 300 do
    seed = seed * 48271 % 2147483647
    local start = seed % 10000
    items[i] = { start = start, finish = start + seed % 47 + 1, guests = seed % 7 + 1 }
  end
  return items
end

local function merge(xs, ys)
  local done, i, j = {}, 1, 1
  while i <= #xs and j <= #ys do
    if ys[j].start < xs[i].start then
      done[#done + 1], j = ys[j], j + 1
    else
      done[#done + 1], i = xs[i], i + 1
    end
  end
  for k = i, #xs do done[#done + 1] = xs[k] end
  for k = j, #ys do done[#done + 1] = ys[k] end
  return done
end

local function by_start(items)
  if #items < 2 then return items end
  local half = math.floor(#items / 2)
  return merge(by_start({ unpack(items, 1, half) }), by_start({ unpack(items, half + 1) }))
end

local function joined(a, b)
  return { start = a.start, finish = math.max(a.finish, b.finish), guests = a.guests + b.guests }
end

local function sweep(items)
  local spans = {}
  for _, item in ipairs(items) do
    if #spans > 0 and item.start <= spans[#spans].finish then
      spans[#spans] = joined(spans[#spans], item)
    else
      spans[#spans + 1] = item
    end
  end
  return spans
end

local function main(n)
  local checksum = 0
  for day = 1, n do
    local load = 0
    for _, span in ipairs(sweep(by_start(bookings(day)))) do load = load + (span.finish - span.start) * span.guests end
    checksum = (checksum * 31 + load) % 1000003
  end
  return checksum
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
