local JOBS = 1000

local function sift_up(heap, item, index)
  while index > 1 and item.time < heap[math.floor(index / 2)].time do
    local parent = math.floor(index / 2)
    heap[index] = heap[parent]
    index = parent
  end
  heap[index] = item
end

local function sift_down(heap, item, index, size)
  while 2 * index <= size do
    local child = 2 * index
    if child < size and heap[child + 1].time < heap[child].time then child = child + 1 end
    if heap[child].time >= item.time then break end
    heap[index] = heap[child]
    index = child
  end
  heap[index] = item
end

local function delay(time, job) return (time * 31 + job * 17) % 997 + job + 1 end

local function main(n)
  local heap, checksum = {}, 0
  for job = 0, JOBS - 1 do sift_up(heap, { time = delay(0, job), job = job }, job + 1) end
  for _ = 1, n do
    local time, job = heap[1].time, heap[1].job
    checksum = (checksum * 31 + job) % 1000003
    sift_down(heap, { time = time + delay(time, job), job = job }, 1, JOBS)
  end
  return checksum, heap[1].time
end

local result = { main(tonumber(arg[1])) }
for i, value in ipairs(result) do result[i] = string.format("%d", value) end
print("[" .. table.concat(result, ", ") .. "]")
