import json
import sys

Entry = tuple[int, int]
JOBS = 1000


def sift_up(heap: list[Entry], item: Entry, index: int) -> None:
    while index > 0 and item[0] < heap[(index - 1) // 2][0]:
        heap[index] = heap[(index - 1) // 2]
        index = (index - 1) // 2
    heap[index] = item


def sift_down(heap: list[Entry], item: Entry, index: int, size: int) -> None:
    while (child := 2 * index + 1) < size:
        if child + 1 < size and heap[child + 1][0] < heap[child][0]:
            child += 1
        if heap[child][0] >= item[0]:
            break
        heap[index] = heap[child]
        index = child
    heap[index] = item


def delay(time: int, job: int) -> int:
    return (time * 31 + job * 17) % 997 + job + 1


def main(n: int) -> list[int]:
    heap = [(0, 0)] * JOBS
    for job in range(JOBS):
        sift_up(heap, (delay(0, job), job), job)
    checksum = 0
    for _ in range(n):
        time, job = heap[0]
        checksum = (checksum * 31 + job) % 1000003
        sift_down(heap, (time + delay(time, job), job), 0, JOBS)
    return [checksum, heap[0][0]]


if __name__ == "__main__":
    print(json.dumps(main(int(sys.argv[1]))))
